package stages

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

// farBeyond returns a size that a variable reaches only by escaping, and not by
// drifting for a time as a clock or an angle does, given some ordinary values.
func farBeyond(ordinary []float64, time float64) float64 {
	return 1e6 * max(1, floats.Norm(ordinary, math.Inf(1)), time)
}

// nameEscape adds to the failure of a trajectory the variable that has grown
// without bound, if one has. start is where the trajectory began.
func nameEscape(sys *model.System, start []float64, err error) error {
	var escape *flow.Escape
	var breakdown *flow.Breakdown
	switch {
	case errors.As(err, &escape) && escape.Coordinate < len(sys.Variables):
		return fmt.Errorf("%s grows without bound: %w", sys.Variables[escape.Coordinate], err)
	case errors.As(err, &breakdown):
		largest, size := 0, 0.0
		for i := range sys.Variables {
			if x := math.Abs(breakdown.State[i]); x > size {
				largest, size = i, x
			}
		}
		// A stiff system may be large and yet bounded, though not near overflow.
		if breakdown.Abrupt && size > farBeyond(start, breakdown.Time) || size > 1e100 {
			return fmt.Errorf("%s grows without bound: %w", sys.Variables[largest], err)
		}
	}
	return err
}

// growthWarnings names the largest variable that is running away as a trajectory
// ends: it is far beyond its start, and has grown a hundredfold in the last quarter.
func growthWarnings(sys *model.System, s *reduction.Samples) (warnings []string) {
	if s.Len() < 2 {
		return nil
	}
	end := s.Times[s.Len()-1]
	early, late := make([]float64, len(sys.Variables)), make([]float64, len(sys.Variables))
	for i, time := range s.Times {
		sizes := late
		if time < 0.75*end {
			sizes = early
		}
		for j, x := range s.Point(i)[:len(sizes)] {
			if size := math.Abs(x); size > sizes[j] {
				sizes[j] = size
			}
		}
	}
	// A few long steps do not show when the growth took place.
	if j := floats.MaxIdx(late); late[j] > farBeyond(s.Point(0), end) && late[j] > 100*early[j] && s.Len() > 8 {
		return []string{fmt.Sprintf("%s seems to grow without bound: it reaches a size of %.3g, from %.3g in the first three quarters of the time",
			sys.Variables[j], late[j], early[j])}
	}
	return nil
}
