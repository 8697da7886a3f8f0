package flow

import (
	"math"
	"slices"
)

// Scales holds a unit for each coordinate. They are powers of two, so a change to
// them and back rounds nothing.
type Scales []float64

// NewScales returns units near the sizes of a system's coordinates. Coordinates of
// one set of Units get the largest of their sizes. Angles, and coordinates of size
// 0, keep the unit 1.
func (s *System) NewScales(sizes []float64) Scales {
	scales := slices.Clone(sizes)
	// A set may overlap the next, and the second pass carries sizes back.
	for _, set := range slices.Concat(s.Units, s.Units) {
		largest := 0.0
		for _, i := range set {
			largest = max(largest, scales[i])
		}
		for _, i := range set {
			scales[i] = largest
		}
	}
	for i, size := range scales {
		scales[i] = 1
		if size > 1e-100 && size < 1e100 {
			scales[i] = math.Exp2(math.Round(math.Log2(size)))
		}
	}
	for _, a := range s.Group.Angles {
		scales[a.Index] = 1
	}
	if s.Clocked {
		scales[len(scales)-1] = 1
	}
	return scales
}

// Shrink divides consecutive vectors by the units, in place.
func (s Scales) Shrink(vectors []float64) {
	for ; len(vectors) > 0; vectors = vectors[len(s):] {
		for i, unit := range s {
			vectors[i] /= unit
		}
	}
}

// Restore undoes Shrink.
func (s Scales) Restore(vectors []float64) {
	for ; len(vectors) > 0; vectors = vectors[len(s):] {
		for i, unit := range s {
			vectors[i] *= unit
		}
	}
}

// Rescaled returns the system with its coordinates measured in the given units.
func (s System) Rescaled(scales Scales) System {
	s.Flow, s.Size = scaledFlow{s.Flow, scales}, 1
	if s.Rival != nil {
		s.Rival = scaledFlow{s.Rival, scales}
	}
	if c := s.Coarse; c != nil {
		s.Coarse = &Coarse{c.Rescaled(c.Restrict(scales, len(scales))), c.Kept}
	}
	return s
}

type scaledFlow struct {
	Flow
	scales Scales
}

func (f scaledFlow) NewStepper(o Options) Stepper {
	inverses := make(Scales, len(f.scales))
	for i, unit := range f.scales {
		inverses[i] = 1 / unit
	}
	return &scaledStepper{f.Flow.NewStepper(o), f.scales, inverses, o.Tangents * f.Dim(), make([]float64, max(o.Tangents, 1)*f.Dim())}
}

type scaledStepper struct {
	Stepper
	scales, inverses Scales
	// tangents is the length of a lane's tangent vectors, all together.
	tangents int
	buffer   []float64
}

func (s *scaledStepper) restored(vectors []float64) []float64 {
	restored := s.buffer[:copy(s.buffer, vectors)]
	s.scales.Restore(restored)
	return restored
}

func (s *scaledStepper) Velocity(dst, x []float64) {
	s.Stepper.Velocity(dst, s.restored(x[:len(s.scales)]))
	s.inverses.Restore(dst[:len(s.scales)])
}

func (s *scaledStepper) SetState(lane int, x []float64) {
	s.Stepper.SetState(lane, s.restored(x[:len(s.scales)]))
}

func (s *scaledStepper) SetTangents(lane int, vectors []float64) {
	s.Stepper.SetTangents(lane, s.restored(vectors[:s.tangents]))
}

func (s *scaledStepper) State(lane int, dst []float64) {
	s.Stepper.State(lane, dst)
	s.inverses.Restore(dst[:len(s.scales)])
}

func (s *scaledStepper) Tangents(lane int, dst []float64) {
	s.Stepper.Tangents(lane, dst)
	s.inverses.Restore(dst[:s.tangents])
}

func (s *scaledStepper) Within(lane int, t float64, x, v []float64) {
	s.Stepper.Within(lane, t, x, v)
	s.inverses.Restore(x[:len(s.scales)])
	s.inverses.Restore(v[:len(s.scales)])
}

func (s *scaledStepper) Obstacle(lane int) Obstacle { return obstacle(s.Stepper, lane) }
