package graph

import (
	"fmt"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A Final is a stage at the end of a chain, with its tables. It has none if it
// did not finish.
type Final struct {
	outcome.Stage
	Tables []view.Table
	Depth  int
	// Drawn is set if plots need this one.
	Drawn bool
}

// Finals returns the stages that no other needs, deepest first. A plot is passed
// over, so that drawing a result does not hide it. Any other stage counts even if
// it did not finish: what it needs is no substitute for its result.
func Finals(c outcome.Result) ([]Final, error) {
	var finals []Final
	depth := depthByID(c)
	needed, drawn := make(map[string]bool), make(map[string]bool)
	for _, stage := range DeepestFirst(c) {
		mark := needed
		if !needed[stage.ID] && stage.Drawing {
			mark = drawn
		} else if !needed[stage.ID] {
			tables, err := Tables(stage)
			if err != nil {
				return nil, err
			}
			finals = append(finals, Final{stage, tables, depth[stage.ID], drawn[stage.ID]})
		}
		for _, need := range stage.Needs {
			mark[need] = true
		}
	}
	return finals, nil
}

// Finished reports whether the stage has a result.
func Finished(s outcome.Stage) bool {
	return s.Status != outcome.Failed && s.Status != outcome.Skipped && s.Status != outcome.Pending
}

// Tables loads the tables of a stage. One that did not finish has none.
func Tables(s outcome.Stage) ([]view.Table, error) {
	if s.Views == nil || !Finished(s) {
		return nil, nil
	}
	tables, err := s.Views.Tables()
	for i := 0; err == nil && i < len(tables); i++ {
		err = tabular.Check(tables[i])
	}
	if err != nil {
		return nil, fmt.Errorf("loading the tables of stage %q: %w", s.ID, err)
	}
	return tables, nil
}
