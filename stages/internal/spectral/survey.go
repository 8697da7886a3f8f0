package spectral

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	// Nothing has bounded the step if the motion is linear. Tangent vectors would underflow in so long a one.
	if coarse == b.longest {
		coarse = min(coarse, max(1/floats.Norm(j.growths[:min(3, len(j.growths))], math.Inf(1)), s.time/cheap))
	}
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
