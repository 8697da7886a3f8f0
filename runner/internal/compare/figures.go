package compare

import (
	"math"

	"github.com/orbitrun/orbitrun/runner/view"
)

// figures lays the cases' approximations over each other, with a panel for each
// quantity. The first third of the rows is left out: its swings would hide the
// differences between the limits.
func (c *comparison) figures() []view.Figure {
	const columns = 3
	var figures []view.Figure
	for _, a := range c.stages {
		keys := count(a.key.Len())[a.key.Len()/3:]
		key := pick(a.key, keys)
		x := key.Numbers
		for _, n := range key.Integers {
			x = append(x, float64(n))
		}
		if len(a.present) < 2 || len(x) == 0 {
			continue
		}
		f := view.Figure{Name: a.stage, Title: a.stage + ": the variants by " + key.Name, Columns: columns}
		for _, q := range a.convergences() {
			panel := view.Panel{X: view.Axis{Label: key.Name}, Y: view.Axis{Label: q.Quantity}}
			for i, column := range a.columns(q.Quantity) {
				y := gather(column.Numbers, gather(a.rows[i], keys, -1), math.NaN())
				panel.Series = append(panel.Series, view.Series{Label: c.labels[i], Mark: view.LinePoints, X: x, Y: y})
			}
			f.Panels = append(f.Panels, panel)
		}
		if len(f.Panels) > 0 {
			figures = append(figures, f)
		}
	}
	return figures
}
