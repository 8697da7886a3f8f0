package symmetry

import "math"

// An Angle is a coordinate that counts only modulo a period: 2π for the user's
// angles, and the forcing period for the time.
type Angle struct {
	Index  int
	Period float64
}

// Turns returns the whole number of periods nearest to a value.
func (a Angle) Turns(value float64) float64 { return math.Round(value / a.Period) }

// Wrap brings every angle of a point, or of a difference, within half a period of 0.
func (g Group) Wrap(x []float64) {
	for _, a := range g.Angles {
		x[a.Index] -= a.Period * a.Turns(x[a.Index])
	}
}

// Unwind brings every angle of x within half a period of the reference's.
func (g Group) Unwind(x, reference []float64) {
	for _, a := range g.Angles {
		x[a.Index] -= a.Period * a.Turns(x[a.Index]-reference[a.Index])
	}
}
