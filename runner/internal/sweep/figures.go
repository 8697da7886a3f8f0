package sweep

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/compare"
	"github.com/orbitrun/orbitrun/runner/view"
)

// mostPanels bounds the bifurcation diagrams in one figure. Beyond it they are
// laid over each other.
const mostPanels = 9

// A curve is the points of one variant along the plotted axis, at one value of
// each other axis.
type curve struct {
	label  string
	x      []float64
	points []point
}

// Figures plots each estimated quantity, and each spread as a bifurcation
// diagram, against the first numeric axis that takes more than one value.
// Without such an axis there are none.
func (d *Digest) Figures() []view.Figure {
	for axis, path := range d.axes {
		if x, numeric := d.numericAxis(axis); numeric && len(x) > 0 && slices.Min(x) < slices.Max(x) {
			curves := d.curves(axis, x)
			// Every figure spans the whole axis, so that failed ends show as such.
			margin := (slices.Max(x) - slices.Min(x)) / 25
			across := view.Axis{Label: shortPath(path), Min: slices.Min(x) - margin, Max: slices.Max(x) + margin}
			return append(d.estimateFigures(curves, across), d.spreadFigures(curves, across)...)
		}
	}
	return nil
}

func shortPath(path string) string { return strings.TrimPrefix(path, "system.parameters.") }

func (d *Digest) curves(axis int, x []float64) []curve {
	order := make([]int, len(x))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(x[i], x[j]) })
	variants := slices.ContainsFunc(d.points, func(p point) bool { return p.variant != d.points[0].variant })
	var curves []curve
	for _, i := range order {
		p := d.points[i]
		var parts []string
		if variants {
			parts = append(parts, p.variant)
		}
		for other, path := range d.axes {
			if other != axis {
				parts = append(parts, shortPath(path)+" = "+p.values[other])
			}
		}
		label := strings.Join(parts, ", ")
		at := slices.IndexFunc(curves, func(c curve) bool { return c.label == label })
		if at < 0 {
			at, curves = len(curves), append(curves, curve{label: label})
		}
		curves[at].x, curves[at].points = append(curves[at].x, x[i]), append(curves[at].points, p)
	}
	return curves
}

func (p point) estimates() []compare.Estimate {
	var all []compare.Estimate
	for _, f := range p.finals {
		all = append(all, f.estimates...)
	}
	return all
}

func (d *Digest) estimateFigures(curves []curve, across view.Axis) []view.Figure {
	var kinds []compare.Estimate
	for _, p := range d.points {
		for _, e := range p.estimates() {
			if !slices.ContainsFunc(kinds, sameKind(e)) {
				kinds = append(kinds, e)
			}
		}
	}
	var figures []view.Figure
	for _, group := range compare.ByQuantity(kinds) {
		quantity := group[0].Quantity
		panel := view.Panel{X: across, Y: view.Axis{Label: quantity}}
		for _, kind := range group {
			var all []view.Series
			for _, c := range curves {
				all = append(all, c.estimateSeries(kind))
			}
			for _, s := range distinct(all) {
				s.Label = strings.TrimSuffix(kind.Source(kinds)+", "+s.Label, ", ")
				panel.Series = append(panel.Series, s)
			}
		}
		figures = append(figures, view.Figure{Name: quantity, Title: quantity + " against " + across.Label, Panels: []view.Panel{panel}})
	}
	return figures
}

func sameKind(a compare.Estimate) func(compare.Estimate) bool {
	return func(b compare.Estimate) bool {
		return a.Stage == b.Stage && a.Quantity == b.Quantity && a.Method == b.Method
	}
}

// estimateSeries breaks the line at a point that has no estimate.
func (c curve) estimateSeries(kind compare.Estimate) view.Series {
	s := view.Series{Label: c.label, Mark: view.LinePoints, X: c.x}
	for _, p := range c.points {
		value, err := math.NaN(), math.NaN()
		all := p.estimates()
		if at := slices.IndexFunc(all, sameKind(kind)); at >= 0 {
			value, err = all[at].Value, all[at].Error
		}
		s.Y, s.Errors = append(s.Y, value), append(s.Errors, err)
	}
	return s
}

func (d *Digest) spreadFigures(curves []curve, across view.Axis) []view.Figure {
	var figures []view.Figure
	for _, p := range d.points {
		for _, kind := range p.spreads {
			name := "bifurcation-" + kind.stage + "-" + kind.Quantity
			if slices.ContainsFunc(figures, func(f view.Figure) bool { return f.Name == name }) {
				continue
			}
			var all []view.Series
			for _, c := range curves {
				all = append(all, c.spreadSeries(kind))
			}
			all = distinct(all)
			figure := view.Figure{Name: name, Title: "Bifurcation diagram from " + kind.stage}
			panel := view.Panel{X: across, Y: view.Axis{Label: kind.Quantity}, Series: all}
			if figure.Panels = []view.Panel{panel}; len(all) <= mostPanels {
				figure.Panels, figure.Columns = nil, int(math.Ceil(math.Sqrt(float64(len(all)))))
				for _, s := range all {
					panel.Title, s.Label = s.Label, ""
					panel.Series = []view.Series{s}
					figure.Panels = append(figure.Panels, panel)
				}
			}
			figures = append(figures, figure)
		}
	}
	return figures
}

func (c curve) spreadSeries(kind spread) view.Series {
	s := view.Series{Label: c.label, Mark: view.Dots}
	for i, p := range c.points {
		for _, own := range p.spreads {
			if own.stage == kind.stage && own.Quantity == kind.Quantity {
				s.X, s.Y = append(s.X, slices.Repeat(c.x[i:i+1], len(own.Values))...), append(s.Y, own.Values...)
			}
		}
	}
	return s
}

// distinct returns one unlabelled series if all are the same, as they are for a
// stage that the variants share.
func distinct(all []view.Series) []view.Series {
	same := func(a, b []float64) bool { return slices.Compare(a, b) == 0 }
	for _, s := range all {
		if !same(s.X, all[0].X) || !same(s.Y, all[0].Y) || !same(s.Errors, all[0].Errors) {
			return all
		}
	}
	all[0].Label = ""
	return all[:1]
}
