// Package sweep reduces the points of a sweep to one table and a few figures.
package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/compare"
	"github.com/orbitrun/orbitrun/runner/internal/graph"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A Digest keeps a few numbers of each case, and none of its tables.
type Digest struct {
	axes   []string
	points []point
}

// A point is what is kept of one case.
type point struct {
	variant string
	// values holds the value of each axis.
	values []string
	// cause is empty unless a stage did not finish.
	cause    string
	warnings []string
	// finals lists the final stages, deepest first.
	finals  []final
	spreads []spread
}

type final struct {
	stage string
	depth int
	// lastRow holds the last row of the first table, one value to a column.
	lastRow   []view.Column
	estimates []compare.Estimate
}

type spread struct {
	stage string
	view.Spread
}

// NewDigest returns an empty digest of a sweep over the axes with these paths.
func NewDigest(axes []string) *Digest { return &Digest{axes: slices.Clone(axes)} }

// Add takes in the next case.
func (d *Digest) Add(c outcome.Result) error {
	p := point{variant: c.Variant, cause: cause(c)}
	for _, axis := range d.axes {
		at := slices.IndexFunc(c.Point, func(s outcome.Setting) bool { return s.Path == axis })
		if at < 0 {
			return fmt.Errorf("a point of variant %q has no value for the axis %s", c.Variant, axis)
		}
		p.values = append(p.values, c.Point[at].Value)
	}
	finals, err := graph.Finals(c)
	if err != nil {
		return err
	}
	for _, f := range finals {
		p.finals = append(p.finals, final{f.ID, f.Depth, lastRow(f.Tables), compare.Estimates(f.ID, f.Tables)})
	}
	for _, stage := range c.Stages {
		tables, err := graph.Tables(stage)
		if err != nil {
			return err
		}
		for _, t := range tables {
			if len(t.Spread.Values) > 0 {
				p.spreads = append(p.spreads, spread{stage.ID, view.Spread{Quantity: t.Spread.Quantity, Values: slices.Clone(t.Spread.Values)}})
			}
			for _, warning := range t.Warnings {
				p.warnings = append(p.warnings, stage.ID+": "+warning)
			}
		}
	}
	d.points = append(d.points, p)
	return nil
}

// cause gives the reasons of the failed stages, or else of the first one that
// did not finish.
func cause(c outcome.Result) string {
	var reasons []string
	for _, s := range c.Stages {
		if s.Status == outcome.Failed {
			reasons = append(reasons, s.ID+": "+strings.Join(strings.Fields(s.Reason), " "))
		}
	}
	for _, s := range c.Stages {
		if len(reasons) == 0 && !graph.Finished(s) {
			return strings.TrimSuffix(fmt.Sprintf("%s: %s: %s", s.ID, s.Status, s.Reason), ": ")
		}
	}
	return strings.Join(reasons, "; ")
}

// lastRow copies the values, so that the table can be freed.
func lastRow(tables []view.Table) []view.Column {
	if len(tables) == 0 || tables[0].Len() == 0 {
		return nil
	}
	row := tabular.Rows(tables[0], tables[0].Len()-1, tables[0].Len()).Columns
	for i := range row {
		c := &row[i]
		c.Numbers, c.Integers, c.Texts = slices.Clone(c.Numbers), slices.Clone(c.Integers), slices.Clone(c.Texts)
		for k, text := range c.Texts {
			c.Texts[k] = strings.Clone(text)
		}
	}
	return row
}
