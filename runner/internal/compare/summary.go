package compare

import (
	"io"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/graph"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A summary gathers the tables that a run prints.
type summary struct {
	blocks []*block
	// next is where the present case's next new block goes: after the last one that
	// it joined, so that the blocks stay in the order of the stages.
	next int
	// warned tells, by label, the cases that have a warning.
	warned map[string]bool
}

// Summary writes the brief and final tables, each once for all the cases, and
// then the short form of the comparison if there are several cases.
func Summary(w io.Writer, run outcome.Run) error {
	s := summary{warned: make(map[string]bool)}
	labels := Labels(run.Cases)
	estimates := make([][]Estimate, len(run.Cases))
	for i, c := range run.Cases {
		var err error
		if estimates[i], err = s.addCase(c, labels[i]); err != nil {
			return err
		}
		if t := methodsTable(estimates[i]); t.Len() > 0 {
			t.BriefRows = t.Len()
			s.add(labels[i], t, "")
		}
	}
	var tables []view.Table
	for _, b := range s.blocks {
		tables = append(tables, b.merged(len(run.Cases)))
	}
	if len(run.Cases) > 1 {
		tables = append(tables, settingsTable(differences(run.Cases), labels))
		if t := casesTable(estimates, labels); t.Len() > 0 {
			t.Notes = s.doubted(labels)
			tables = append(tables, t)
		}
	}
	return writeTables(w, tables, tabular.Text)
}

func (s *summary) add(label string, t view.Table, file string) {
	at := slices.IndexFunc(s.blocks, func(b *block) bool { return b.accepts(t, file) && !slices.Contains(b.labels, label) })
	if at < 0 {
		at, s.blocks = s.next, slices.Insert(s.blocks, s.next, &block{file: file})
	}
	b := s.blocks[at]
	b.labels, b.tables, s.next = append(b.labels, label), append(b.tables, t), at+1
}

// doubted points from the final estimates back to the warnings, which may have
// scrolled away.
func (s *summary) doubted(labels []string) []string {
	if labels = slices.DeleteFunc(slices.Clone(labels), func(label string) bool { return !s.warned[label] }); len(labels) == 0 {
		return nil
	}
	return []string{"See the warnings above for " + strings.Join(labels, ", ") + "."}
}

func (s *summary) addCase(c outcome.Result, label string) ([]Estimate, error) {
	finals, err := graph.Finals(c)
	if err != nil {
		return nil, err
	}
	var estimates []Estimate
	s.next = len(s.blocks)
	for _, stage := range c.Stages {
		var tables []view.Table
		final := slices.IndexFunc(finals, func(f graph.Final) bool { return f.ID == stage.ID })
		switch {
		case stage.Status == outcome.Failed:
			s.add(label, view.Table{Title: stage.ID + ": failed", Notes: strings.Split(stage.Reason, "\n")}, "")
		case final >= 0:
			tables = finals[final].Tables
		case worthLoading(stage, c, finals):
			if tables, err = graph.Tables(stage); err != nil {
				return nil, err
			}
		}
		for i, t := range tables {
			s.addTable(label, stage.ID, t, len(t.Estimates) > 0 || i == 0 && final >= 0 && !onlyDrawn(finals[final]))
			s.warned[label] = s.warned[label] || len(t.Warnings) > 0
		}
		estimates = append(estimates, Estimates(stage.ID, tables)...)
	}
	return estimates, nil
}

// worthLoading reports whether only final stages and plots need the stage. That
// takes in the cycles behind an average, and leaves out a trajectory that has a
// section.
func worthLoading(stage outcome.Stage, c outcome.Result, finals []graph.Final) bool {
	return !slices.ContainsFunc(c.Stages, func(s outcome.Stage) bool {
		return slices.Contains(s.Needs, stage.ID) && graph.Needed(c, s.ID) &&
			!slices.ContainsFunc(finals, func(f graph.Final) bool { return f.ID == s.ID })
	})
}

func (s *summary) addTable(label, stage string, t view.Table, final bool) {
	t.Title = strings.TrimSuffix(stage+": "+t.Title, ": ")
	if t.BriefRows > 0 || final {
		s.add(label, tabular.WithoutDetail(tabular.WithoutNoise(t)), strings.TrimSuffix(stage+"."+t.Name, ".")+".csv")
	} else if len(t.Warnings) > 0 {
		s.add(label, view.Table{Title: t.Title, Warnings: t.Warnings}, "")
	}
}
