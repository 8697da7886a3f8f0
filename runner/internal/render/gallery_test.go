package render

import (
	"math"
	"math/rand/v2"

	"github.com/orbitrun/orbitrun/runner/view"
)

// curve samples f at n evenly spaced points from a to b.
func curve(label string, mark view.Mark, n int, a, b float64, f func(float64) float64) view.Series {
	s := view.Series{Label: label, Mark: mark}
	for i := range n {
		x := a + (b-a)*float64(i)/float64(n-1)
		s.X, s.Y = append(s.X, x), append(s.Y, f(x))
	}
	return s
}

// butterfly returns n midpoint steps of the Lorenz flow.
func butterfly(n int) view.Series {
	s := view.Series{Mark: view.Hairline}
	x, y, z := 1.0, 1.0, 20.0
	for range n {
		const h = 0.015
		u, v, w := x+h/2*10*(y-x), y+h/2*(x*(28-z)-y), z+h/2*(x*y-8*z/3)
		x, y, z = x+h*10*(v-u), y+h*(u*(28-w)-v), z+h*(u*v-8*w/3)
		s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, z)
	}
	return s
}

func wave(offset float64) view.Panel {
	f := view.Field{Label: "û(x, τ)", X: curve("", 0, 64, -math.Pi, math.Pi, math.Sin).X, Y: curve("", 0, 120, 0, 20, math.Sin).X}
	for _, t := range f.Y {
		for _, x := range f.X {
			f.Values = append(f.Values, offset+math.Sin(x-t/3)+math.Cos(2*x)*math.Sin(t)/2)
		}
	}
	return view.Panel{X: view.Axis{Label: "x"}, Y: view.Axis{Label: "τ"}, Field: f}
}

func single(p view.Panel) view.Figure { return view.Figure{Panels: []view.Panel{p}} }

// gallery has a figure for each thing that a stage can draw.
func gallery() map[string]view.Figure {
	random := rand.New(rand.NewPCG(1, 2))
	box := view.Panel{X: view.Axis{Label: "x̂₁"}, Y: view.Axis{Label: "x̂₂"}, Z: view.Axis{Label: "ŷ₂"}, Series: []view.Series{
		butterfly(12000),
		{Label: "section", Mark: view.Patch, Color: view.Gray, X: []float64{-18, 18, 18, -18}, Y: []float64{-22, -22, 22, 22}, Z: []float64{27, 27, 27, 27}},
		{Label: "Im vᵤ", Mark: view.Arrows, Color: view.Green, X: []float64{8.5, 18}, Y: []float64{8.5, -10}, Z: []float64{27, 40}},
		{Label: "wave", Mark: view.Points, X: []float64{8.5}, Y: []float64{8.5}, Z: []float64{27}},
	}}
	turned, below := box, box
	turned.Azimuth, turned.Elevation, turned.X.Label = 130, 40, "a long name"
	below.Azimuth, below.Elevation = 20, -20
	bars := curve("direct", view.Points, 9, -2.7, -2.6, func(x float64) float64 { return 0.12 + math.Sin(90*x)/300 })
	bars.Errors = curve("", 0, 9, 0.001, 0.002, math.Abs).Y
	return map[string]view.Figure{
		"box":    single(box),
		"boxes":  {Panels: []view.Panel{box, turned, below}},
		"fields": {Panels: []view.Panel{wave(0), wave(2), wave(0.5)}},
		"axes": {Columns: 3, Panels: []view.Panel{
			{Title: "Convergence", X: view.Axis{Label: "order"}, Y: view.Axis{Label: "|γ|", Log: true}, Series: []view.Series{
				curve("golden-mean", view.LinePoints, 12, 1, 12, func(n float64) float64 { return math.Exp(-n) }),
				curve("complete", view.LinePoints, 12, 1, 12, func(n float64) float64 { return math.Exp(-n * n / 6) }),
			}},
			{X: view.Axis{Label: "a₂"}, Y: view.Axis{Label: "⟨θ̇⟩"}, Series: []view.Series{bars, curve("cycles", view.Dashes, 2, -2.7, -2.6, func(float64) float64 { return 0.12 })}},
			{X: view.Axis{Label: "s"}, Y: view.Axis{Label: "λ"}, Series: []view.Series{curve("", view.Line, 50, 0, 3e-7, func(x float64) float64 { return 0.1207053 + x*x*1e4 })}},
			{X: view.Axis{Label: "|Λ|", Log: true}, Y: view.Axis{Log: true}, Series: []view.Series{curve("", view.Line, 200, 1, 1000, math.Cbrt)}},
			{X: view.Axis{Label: "sₙ"}, Y: view.Axis{Label: "sₙ₊₁"}, Series: []view.Series{curve("noise", view.Dots, 3000, 0, 1, func(float64) float64 { return random.Float64() })}},
			{Title: "Nothing"},
		}},
	}
}
