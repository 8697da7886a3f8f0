package sweep

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/compare"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// Table returns a row for each case: its variant, point and status, the last
// row of the final table, the estimates of the other final stages, and its
// warnings if any case has some.
func (d *Digest) Table() view.Table {
	t := view.Table{Title: "The sweep, point by point"}
	t.Columns = append(t.Columns, d.texts("variant", func(p point) string { return p.variant }))
	for axis, path := range d.axes {
		if numbers, numeric := d.numericAxis(axis); numeric {
			t.Columns = append(t.Columns, view.Column{Name: path, Numbers: numbers})
		} else {
			t.Columns = append(t.Columns, d.texts(path, func(p point) string { return p.values[axis] }))
		}
	}
	causes := d.texts("cause", func(p point) string { return p.cause })
	causes.Detail = true
	t.Columns, t.Notes = append(t.Columns, d.texts("status", point.status), causes), d.failures()
	warnings := d.texts("warnings", func(p point) string { return strings.Join(p.warnings, "; ") })
	warnings.Detail = true
	t.Columns = append(t.Columns, d.results(append(slices.Clone(t.Columns), warnings))...)
	if warned := len(slices.DeleteFunc(slices.Clone(warnings.Texts), func(w string) bool { return w == "" })); warned > 0 {
		t.Columns = append(t.Columns, warnings)
		t.Warnings = []string{fmt.Sprintf("%d of the %d rows have warnings; see the column warnings of sweep.csv.", warned, t.Len())}
	}
	return t
}

// failures spells out the first few causes, which are too long for a printed column.
func (d *Digest) failures() []string {
	const mostListed = 10
	var notes []string
	for _, p := range d.points {
		if p.cause == "" {
			continue
		}
		if len(notes) == mostListed {
			return append(notes, "The column cause of sweep.csv has the other failures.")
		}
		place := p.variant
		for axis, path := range d.axes {
			place += ", " + shortPath(path) + " = " + p.values[axis]
		}
		notes = append(notes, "Failed at "+place+": "+p.cause)
	}
	return notes
}

func (p point) status() string {
	if p.cause != "" {
		return "failed"
	}
	return "ok"
}

func (d *Digest) texts(name string, of func(point) string) view.Column {
	c := view.Column{Name: name}
	for _, p := range d.points {
		c.Texts = append(c.Texts, of(p))
	}
	return c
}

// numericAxis returns an axis's value at each point, if they are all numbers.
// A word such as 011 is not one.
func (d *Digest) numericAxis(axis int) (numbers []float64, numeric bool) {
	for _, p := range d.points {
		text := p.values[axis]
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) || len(text) > 1 && text[0] == '0' && text[1] != '.' {
			return nil, false
		}
		numbers = append(numbers, v)
	}
	return numbers, true
}

// finalStage returns the deepest final stage of the whole sweep, so that a
// column means one thing. A stage that never finished still counts: its columns
// are then absent, not taken from another stage.
func (d *Digest) finalStage() string {
	stage, deepest := "", -1
	for _, p := range d.points {
		for _, f := range p.finals {
			if f.depth > deepest {
				stage, deepest = f.stage, f.depth
			}
		}
	}
	return stage
}

// results returns the columns of results. One whose name is taken gets its
// stage's id in front.
func (d *Digest) results(taken []view.Column) []view.Column {
	stage := d.finalStage()
	main, others := sparse{rows: len(d.points)}, sparse{rows: len(d.points)}
	for row, p := range d.points {
		for _, f := range p.finals {
			if f.stage == stage {
				for _, cell := range f.lastRow {
					if slices.ContainsFunc(taken, func(c view.Column) bool { return c.Name == cell.Name }) {
						cell.Name = stage + "." + cell.Name
					}
					main.set(row, cell)
				}
			}
			for i, e := range f.estimates {
				if _, inRow := tabular.Column(view.Table{Columns: f.lastRow}, e.Quantity); inRow && f.stage == stage {
					continue
				}
				name := f.stage + "." + e.Quantity
				if slices.ContainsFunc(f.estimates[:i], func(o compare.Estimate) bool { return o.Quantity == e.Quantity }) {
					name += "." + e.Method
				}
				others.set(row, view.Column{Name: name, Numbers: []float64{e.Value}})
				others.set(row, view.Column{Name: name + "_error", Numbers: []float64{e.Error}, Detail: true})
			}
		}
	}
	return append(main.columns, others.columns...)
}

// A sparse table gains a column when a cell of it is first set. Its integers are
// kept as numbers, which can be missing.
type sparse struct {
	rows    int
	columns []view.Column
}

func (s *sparse) set(row int, cell view.Column) {
	at := slices.IndexFunc(s.columns, func(c view.Column) bool { return c.Name == cell.Name })
	if at < 0 {
		at = len(s.columns)
		s.columns = append(s.columns, view.Column{Name: cell.Name, Detail: cell.Detail, Numbers: slices.Repeat([]float64{math.NaN()}, s.rows)})
	}
	c := &s.columns[at]
	if len(cell.Texts) > 0 && len(c.Texts) == 0 {
		texts := make([]string, s.rows)
		for i, v := range c.Numbers {
			if !math.IsNaN(v) {
				texts[i] = tabular.Exact(*c, i)
			}
		}
		c.Numbers, c.Texts = nil, texts
	}
	switch {
	case len(c.Texts) > 0:
		c.Texts[row] = tabular.Exact(cell, 0)
	case len(cell.Integers) > 0:
		c.Numbers[row] = float64(cell.Integers[0])
	default:
		c.Numbers[row] = cell.Numbers[0]
	}
}
