package spectral

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
)

const (
	// Finest is the least tolerance of a step. Below it, the rounding errors of the
	// further steps outweigh what a method of order 4 gains.
	Finest = 1e-14
	// Usual is the tolerance if none is asked for, and cheap the number of steps up to
	// which a trajectory then gets a finer one.
	Usual, cheap = 1e-12, 1e5
	// rough is the tolerance of the coarse step, and of a survey.
	rough = 5e-5
	// faint is the size, relative to its field, of a mode that the coarse system can do without.
	faint = 1e-5
	// stride is how far a state moves from one sample to the next, relative to its size.
	stride = 0.1
)

// A Survey is a first, rough look at a trajectory, from which its step is chosen.
type Survey struct {
	*Equation
	// states are spread evenly over the survey's steps, and so crowd where it is hard going.
	states [][]float64
	times  []float64
	judge  *judge
	// stepping is that of the survey itself, and pace its usual step at the end. time is
	// that of the whole trajectory.
	stepping   flow.Stepping
	pace, time float64
}

// Survey follows a trajectory for a time, or for as long as some thousands of steps take.
func (e *Equation) Survey(ctx context.Context, start []float64, time, maxStep float64) (*Survey, error) {
	return e.survey(ctx, e.Modes, start, time, maxStep)
}

func (e *Equation) survey(ctx context.Context, modes int, start []float64, time, maxStep float64) (_ *Survey, err error) {
	const kept, mostSteps, fewestSteps = 64, 8192, 16
	s := &Survey{Equation: e, states: [][]float64{e.Resample(start, modes)}, times: []float64{0}, time: time}
	s.stepping = flow.Stepping{MaxStep: maxStep, Grid: flow.Grid{Step: time / fewestSteps, Stiffness: e.stiffness([][]float64{start})}}
	c := cautious{discretisation{e, modes, modes, s.stepping, 1}, rough, 40, 0}
	stepper, every := c.NewStepper(flow.Options{}).(*cautiousStepper), 1
	flow.Drive(stepper, flow.Tasks{
		Count: 1, MaxSteps: math.MaxInt,
		Begin: func(_, lane int) float64 {
			stepper.SetState(lane, s.states[0])
			return time
		},
		Stepped: func(step flow.Step) bool {
			if step.Count%every == 0 {
				x := make([]float64, stepper.Dim())
				stepper.State(step.Lane, x)
				s.states, s.times, err = append(s.states, x), append(s.times, step.Time), ctx.Err()
			}
			if len(s.states) > 2*kept {
				for i := range kept + 1 {
					s.states[i], s.times[i] = s.states[2*i], s.times[2*i]
				}
				s.states, s.times, every = s.states[:kept+1], s.times[:kept+1], 2*every
			}
			return err == nil && step.Count < mostSteps
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	n := len(s.times)
	s.judge, s.pace = stepper.judge, (s.times[n-1]-s.times[n/2])/float64(every*max(n-1-n/2, 1))
	return s, err
}

// late returns the states of the second half, by when the trajectory has presumably settled.
func (s *Survey) late() [][]float64 { return s.states[len(s.states)/2:] }

// Stepping chooses the steps for a tolerance, or around a step that is dictated. Either may be 0.
func (s *Survey) Stepping(tolerance, step float64) flow.Stepping {
	stepping := s.stepping
	g := &stepping.Grid
	g.Stiffness = s.stiffness(s.late())
	b := discretisation{s.Equation, s.Modes, s.Modes, stepping, 1}.build(flow.Options{})
	j := s.newJudge(b)
	copy(j.peaks, s.judge.peaks)

	// Any step is exact at an equilibrium, but not beside it, where tangent vectors are.
	random, shaken := rand.New(rand.NewPCG(1, 4)), slices.Clone(s.late())
	for i, x := range shaken {
		shaken[i] = slices.Clone(x)
		for k := range s.Coefficients() {
			shaken[i][k] *= 1 + 0.01*random.NormFloat64()
		}
	}
	coarse := j.step(rough, min(s.pace/64, b.longest), b.longest, shaken)
	g.CoarseModes, g.CoarseStep = s.coarseModes(j.growths), short(coarse)
	if step > 0 {
		*g = g.WithStep(step)
		g.CoarseStep = max(g.CoarseStep, step)
		return stepping
	}
	// A step's error goes as the fifth power of its length if the equations are
	// smooth. If they are not, the tolerance may be out of reach.
	stepFor := func(tolerance float64) float64 {
		if j.error(coarse, slices.Concat(shaken, s.states)...) <= tolerance {
			return coarse
		}
		expected := coarse * math.Pow(min(tolerance/rough, 1), 0.2)
		return j.step(tolerance, expected/4, min(2*expected, coarse), s.late())
	}
	step = stepFor(max(cmp.Or(tolerance, Usual), Finest))
	if tolerance == 0 && s.time/cheap < step {
		step = max(stepFor(Finest), s.time/cheap)
	}
	g.Step = short(step)
	g.Tolerance = max(tolerance, Finest, j.error(g.Step, s.late()...))
	return stepping
}

// Longest returns the step beyond which the trajectory is not even roughly followed.
func (s *Survey) Longest() float64 {
	const gross = 1e-2
	if longest := s.judge.stepper.forward; s.judge.error(longest, s.late()...) > gross {
		return s.judge.step(gross, min(s.pace/64, longest), longest, s.late())
	}
	return math.Inf(1)
}

// short rounds down to four bits, so that sums of steps are exact.
func short(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(math.Floor(16*fraction), exponent-4)
}

// rate returns the usual speed of some states, relative to their size.
func (s *Survey) rate(states [][]float64) float64 {
	rates := list.Make(len(states), func(i int) float64 { return s.judge.rate(states[i]) })
	slices.Sort(rates)
	return rates[len(rates)*3/4]
}

// Interval returns a time between samples that follows the motion. Unless that makes
// too few, it is a whole number of steps.
func (s *Survey) Interval(step float64) float64 {
	const fewest, mostNumbers = 256, 1e7
	interval := max(min(stride/s.rate(s.states[1:]), s.time/fewest), s.time*float64(len(s.states[0]))/mostNumbers)
	if interval < step {
		return short(interval)
	}
	return step * math.Round(interval/step)
}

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
	// The first moments may only be those of a rough start.
	settled := func(s *Survey) []float64 {
		first, _ := slices.BinarySearchFunc(s.times, s.times[len(s.times)-1]/20, cmp.Compare)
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
