package symmetry

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var threeModes = Group{Planes: []Plane{{0, 1, 1}, {2, 3, 2}, {4, 5, -3}}}

func TestFramesFollowAGroupOrbit(t *testing.T) {
	for _, template := range [][]float64{nil, {0, 0, 1, 1, 0, 0}, {0, 0, 0, 0, 2, 1}, {1, 0.5, 0.2, 0, 0, 0.1}} {
		s, point := NewSlice(threeModes, 6, template), []float64{0.9, -0.2, 0.1, 0.4, -0.3, 0.2}
		first, err := s.Fix(point)
		if err != nil {
			t.Fatal(err)
		}
		want := slices.Clone(point)
		s.Reduce(want, first)
		if math.Abs(floats.Dot(want, s.Normal)) > 1e-16 || s.BorderDistance(want) <= 0 {
			t.Errorf("%v: %v is not in the slice", template, want)
		}
		for _, speed := range []float64{1, -1} {
			orbit := func(time float64) []float64 {
				x := slices.Clone(point)
				threeModes.Act(x, 6, speed*time)
				return x
			}
			frame := first
			for step := range 40 {
				frame, _, err = s.Track(frame, orbit, float64(step)/2, float64(step+1)/2)
			}
			got := orbit(20)
			s.Reduce(got, frame)
			if err != nil || math.Abs(frame.Phase()-first.Phase()-20*speed) > 1e-13 || !floats.EqualApprox(got, want, 1e-14) {
				t.Errorf("%v: after a turn by %v the phase is %v and the point %v (%v)", template, 20*speed, frame.Phase()-first.Phase(), got, err)
			}
		}
	}
}

func TestPassingTheBorder(t *testing.T) {
	s := NewSlice(threeModes, 6, nil)
	for _, miss := range []float64{1e-9, -1e-9, 0} {
		frame, time, err := s.Track(Identity, func(t float64) []float64 { return []float64{0.3 - t, miss * t, 1, 0, 0, 0} }, 0, 1)
		switch {
		case miss == 0 && (!errors.Is(err, ErrBorder) || math.Abs(time-0.3) > 1e-9):
			t.Errorf("a crossing gives %v at time %v", err, time)
		case miss != 0 && (err != nil || math.Abs(frame.Phase()-math.Copysign(math.Pi, miss)) > 1e-8):
			t.Errorf("a miss by %v gives the phase %v, %v", miss, frame.Phase(), err)
		}
	}
}

func TestFrameAt(t *testing.T) {
	for _, phase := range []float64{0, 1, -math.Pi, 7, -1000} {
		if got := FrameAt(phase).Phase(); math.Abs(got-phase) > 1e-12 {
			t.Errorf("got %v, want %v", got, phase)
		}
	}
}
