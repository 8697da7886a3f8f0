package dynamics

import (
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Trajectory is the result of integrate, read_trajectory, slice or trace_cycle.
type Trajectory struct{ result result.Trajectory }

// Samples returns the times of the samples, and the point at each.
func (t Trajectory) Samples(s System) (times []float64, points [][]float64) {
	return slices.Clone(t.result.Samples.Times), s.points(t.result.Samples.Full(s.model.Group))
}

// Crossings are the result of section.
type Crossings struct{ result result.Crossings }

// Samples returns the times of the crossings, and the point at each.
func (c Crossings) Samples(s System) (times []float64, points [][]float64) {
	return slices.Clone(c.result.Samples.Times), s.points(c.result.Samples.Full(s.model.Group))
}

// Cycles are the result of find_cycles or newton.
type Cycles struct{ result result.Cycles }

// A Cycle is a prime orbit, with the values of its row in a table of cycles.
type Cycle struct {
	Name          string
	Length        int
	Period, Phase float64
	Reflected     bool
	// Times and Points hold points of the orbit, from time 0 to before the period.
	// An unstable orbit is followed accurately only from each to the next.
	Times  []float64
	Points [][]float64
}

// All returns the cycles, in the order of their table.
func (c Cycles) All(s System) []Cycle {
	return list.Make(len(c.result.Cycles), func(i int) Cycle {
		own, group := &c.result.Cycles[i], s.model.Group
		orbit := own.Orbit.Clone()
		cycle := Cycle{Name: own.Name(), Length: own.Length, Period: orbit.Period(), Phase: own.Phase(group), Reflected: orbit.Closure().Flipped}
		var element symmetry.Element
		time := 0.0
		for k := range orbit.Len() {
			group.Apply(element, orbit.Point(k), s.model.Dim())
			cycle.Times, time, element = append(cycle.Times, time), time+orbit.Times[k], element.Times(orbit.Element(k))
		}
		cycle.Points = s.points(orbit.Points)
		return cycle
	})
}

// Spectra are the result of floquet.
type Spectra struct{ result result.Spectra }

// Cycles returns the cycles whose spectra these are.
func (s Spectra) Cycles() Cycles { return Cycles{s.result.Set} }

// LogMultipliers returns the complex logarithms of cycle i's multipliers that are
// not marginal, by falling modulus.
func (s Spectra) LogMultipliers(i int) []complex128 {
	multipliers := s.result.Spectra[i].Transverse
	return list.Make(len(multipliers), func(k int) complex128 { return complex(multipliers[k].Log, multipliers[k].Angle) })
}
