package spectral

import (
	"context"
	"math"
	"slices"
)

// spectrum returns the size of each mode relative to its field's, in the field where
// that is largest: its root mean square over some states, and its peak.
func (s *Survey) spectrum(states [][]float64) (usual, peak []float64) {
	d := s.judge.stepper.domain
	usual, peak = make([]float64, d.Modes+1), make([]float64, d.Modes+1)
	for _, x := range states {
		sizes := s.judge.sizes(x)
		for mode := range usual {
			size := 0.0
			for field := range d.Fields {
				size = max(size, math.Hypot(x[d.Index(field, mode)], x[d.Index(field, mode)+1])/sizes[field])
			}
			usual[mode], peak[mode] = math.Hypot(usual[mode], size/math.Sqrt(float64(len(states)))), max(peak[mode], size)
		}
	}
	return usual, peak
}

// reach returns the last mode that is larger than a level.
func reach(spectrum []float64, level float64) int {
	for mode, size := range slices.Backward(spectrum) {
		if size > level {
			return mode
		}
	}
	return 0
}

// filled returns the most modes that need no larger a grid than some do.
func (e *Equation) filled(modes int) int { return (e.Points(modes) - 1) / (e.degree + 1) }

// coarseModes returns the fewest modes beyond which all are faint, and are damped
// far faster than the state moves or any mode grows.
func (s *Survey) coarseModes(growths []float64) int {
	const separation = 20
	usual, _ := s.spectrum(s.late())
	rate := max(s.rate(s.late()), slices.Max(growths), 1/s.times[len(s.times)-1])
	return min(s.filled(max(reach(usual, faint), reach(growths, -separation*rate), 1)), s.Modes)
}

// resolved is the relative size beyond which a mode must not be left out.
const resolved = 1e-6

// NeededModes returns 0 if a trajectory has enough modes, and otherwise how many it
// needs, which it finds by trying more. If even the most that it tries are too few,
// it returns those, and false. The survey is that of the trajectory, and may have failed.
func (s *Survey) NeededModes(ctx context.Context, failed bool) (modes int, enough bool) {
	top := func(spectrum []float64) float64 {
		return slices.Max(spectrum[len(spectrum)-lastFew(len(spectrum)-1):])
	}
	// While the last modes only die down, they are those of a rough start.
	settled := func(s *Survey) []float64 {
		first, previous := 0, math.Inf(1)
		for ; first < len(s.states)/4; first++ {
			_, peak := s.spectrum(s.states[first : first+1])
			if top(peak) >= previous {
				break
			}
			previous = top(peak)
		}
		_, peak := s.spectrum(s.states[first:])
		return peak
	}
	if !failed && top(settled(s)) <= resolved {
		return 0, true
	}
	most := min(max(8*s.Modes, 256), MaxModes, 2*s.Modes+1024)
	for modes = s.Modes; modes < most; {
		modes = min(max(2*modes, 16), most)
		finer, err := s.survey(ctx, modes, s.states[0], s.time, s.stepping.MaxStep)
		if err != nil {
			if enough = true; ctx.Err() != nil {
				break
			}
			continue
		}
		enough = false
		if peak := settled(finer); top(peak) <= resolved/10 {
			if !failed && reach(peak, resolved) <= s.Modes {
				return 0, true
			}
			return max(s.filled(reach(peak, resolved/10)), s.Modes+1), true
		}
	}
	if enough { // The solution blows up however many modes it has.
		return 0, true
	}
	return modes, false
}
