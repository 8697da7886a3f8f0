// Package compare sets cases side by side, and prints the summary of a run. The
// cases may come from different files or runs, so they need not share stages,
// columns or rows.
package compare

import (
	"fmt"
	"io"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/graph"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
)

// The most rows that a reader is shown of one table.
const (
	textRows     = 30
	documentRows = 200
)

// A comparison has a value for each case wherever it has a list of values.
type comparison struct {
	labels   []string
	settings []setting
	stages   []*alignment
	// members is the table whose rows the cases may not share, if there is one.
	members  *alignment
	warnings []string
}

// Write compares one stage of the cases, or their final stages if stage is empty.
func Write(w io.Writer, cases []outcome.Result, stage string, format tabular.Format) error {
	c, err := newComparison(cases, stage)
	if err != nil {
		return err
	}
	switch format {
	case tabular.CSV:
		return tabular.WriteCSV(w, c.longTable())
	case tabular.JSON:
		return c.writeJSON(w)
	case tabular.Text:
		return writeTables(w, c.tables(textRows), format)
	}
	return writeTables(w, c.tables(documentRows), format)
}

// Views compares the final stages of the cases, in figures and in tables of at
// most mostRows.
func Views(cases []outcome.Result, mostRows int) ([]view.Table, []view.Figure, error) {
	c, err := newComparison(cases, "")
	if err != nil {
		return nil, nil, err
	}
	return c.tables(mostRows), c.figures(), nil
}

func newComparison(cases []outcome.Result, stage string) (*comparison, error) {
	c := &comparison{labels: Labels(cases), settings: differences(cases)}
	ids, err := chosenStages(cases, stage)
	if err != nil {
		return nil, err
	}
	for i, one := range cases {
		for _, s := range one.Stages {
			if s.Status == outcome.Failed {
				c.warnings = append(c.warnings, fmt.Sprintf("%s: stage %s failed: %s", c.labels[i], s.ID, s.Reason))
			}
		}
	}
	for _, id := range ids {
		a, err := align(cases, id)
		if err != nil {
			return nil, err
		}
		c.warnings = append(c.warnings, a.warnings(c.labels)...)
		if len(a.present) > 0 {
			c.stages = append(c.stages, a)
		}
	}
	if stage == "" {
		c.members, err = deepestMembers(cases)
	} else if len(c.stages) == 1 && c.stages[0].shape == view.Members {
		c.members = c.stages[0]
	}
	if c.members != nil && len(c.members.present) < 2 {
		c.members = nil
	}
	if c.members != nil && !slices.Contains(ids, c.members.stage) {
		c.warnings = append(c.warnings, c.members.warnings(c.labels)...)
	}
	return c, err
}

func chosenStages(cases []outcome.Result, stage string) ([]string, error) {
	var ids []string
	if stage != "" {
		if ids = stageIDs(cases); !slices.Contains(ids, stage) {
			return nil, fmt.Errorf("there is no stage %q%s", stage, param.Suggest(stage, ids))
		}
		return []string{stage}, nil
	}
	for _, c := range cases {
		finals, err := graph.Finals(c)
		if err != nil {
			return nil, err
		}
		for _, f := range finals {
			if !onlyDrawn(f) {
				ids = appendNew(ids, f.ID)
			}
		}
	}
	return ids, nil
}

// onlyDrawn reports whether a final stage is just the raw data of a figure.
func onlyDrawn(f graph.Final) bool {
	return f.Drawn && len(f.Tables) > 0 && f.Tables[0].Shape == view.Records && f.Tables[0].Len() > summaryRows
}

// deepestMembers aligns the deepest stage whose first table is a set that two
// cases have. It returns nil if there is none.
func deepestMembers(cases []outcome.Result) (*alignment, error) {
	var tried []string
	for _, c := range cases {
		for _, s := range graph.DeepestFirst(c) {
			if slices.Contains(tried, s.ID) {
				continue
			}
			tables, err := graph.Tables(s)
			if err != nil {
				return nil, err
			}
			if len(tables) == 0 {
				continue
			}
			if tried = append(tried, s.ID); tables[0].Shape == view.Members {
				if a, err := align(cases, s.ID); err != nil || len(a.present) > 1 {
					return a, err
				}
			}
		}
	}
	return nil, nil
}

// Labels returns a distinct name for each case: its variant, with its point in
// a sweep, and with a number if that is not enough.
func Labels(cases []outcome.Result) []string {
	var labels []string
	for _, c := range cases {
		name := c.Variant
		for _, s := range c.Point {
			name += " " + s.Path + "=" + s.Value
		}
		label := name
		for n := 2; slices.Contains(labels, label); n++ {
			label = fmt.Sprintf("%s (%d)", name, n)
		}
		labels = append(labels, label)
	}
	return labels
}

func stageIDs(cases []outcome.Result) []string {
	var ids []string
	for _, c := range cases {
		for _, s := range c.Stages {
			ids = appendNew(ids, s.ID)
		}
	}
	return ids
}

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// writeTables writes the tables with a blank line between them.
func writeTables(w io.Writer, tables []view.Table, format tabular.Format) error {
	for i, t := range tables {
		if i > 0 {
			if _, err := io.WriteString(w, "\n"); err != nil {
				return err
			}
		}
		if err := tabular.Write(w, t, format); err != nil {
			return err
		}
	}
	return nil
}
