package stages

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/ensemble"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
)

// A temperament is what the Lyapunov exponents along a trajectory say of its return map.
type temperament struct {
	// exponents are the leading ones, without those that time and a rotation make 0.
	exponents []float64
	// doubt is the size up to which an exponent cannot be told from 0.
	doubt float64
	// flight is the mean time between crossings.
	flight float64
	// conservative says that the exponents add up to 0.
	conservative bool
}

// temperament follows eight trajectories from the later crossings, for some flights each.
func (o crossingOrbit) temperament(ctx context.Context, flights float64) (t temperament, _ error) {
	const most = 8
	motion, last := o.motion(), len(o.points)-1
	count, random := min(len(motion.Free()), most), rand.New(rand.NewPCG(1, 0))
	t.flight = (o.times[last] - o.times[last/2]) / float64(last-last/2)
	time, transient := flights*t.flight, flights/10*t.flight
	if motion.Discrete {
		time, transient = math.Ceil(time), math.Ceil(transient)
	}
	members := list.Make(flow.Lanes, func(i int) ensemble.Member {
		return ensemble.NewMember(&motion, o.points[last-i*last/(2*flow.Lanes)], count, random)
	})
	runner := ensemble.NewRunner(motion, o.sys.Slice(o.crossings.Section.Template), count, o.sys.StatisticalTolerance())
	if err := runner.Run(ctx, members, transient, time); err != nil {
		return t, nameEscape(o.sys, o.points[0], err)
	}
	means := ensemble.Average(members, time).Exponents
	t.exponents = list.Make(count, func(k int) float64 { return means[k].Value })
	// Neighbours of a regular orbit part in proportion to the time, which looks like this exponent.
	t.doubt = 1.5 * math.Log(flights) / time
	t.conservative = count == len(motion.Free()) && math.Abs(floats.Sum(t.exponents)) < min(t.doubt, 0.01/t.flight)/2 && count > 1
	for range motion.Marginal() {
		nearest := floats.MinIdx(list.Make(len(t.exponents), func(k int) float64 { return math.Abs(t.exponents[k]) }))
		t.exponents = slices.Delete(t.exponents, nearest, nearest+1)
	}
	return t, nil
}

// contraction is the factor by which a flight shrinks the second direction, and 0 if there is none.
func (t temperament) contraction() float64 {
	if len(t.exponents) < 2 {
		return 0
	}
	return math.Exp(t.exponents[1] * t.flight)
}

// loose is the contraction above which separate arcs and jumps are more likely to be the
// sheets of a thick attractor than parts of a thin one.
const loose = 0.1

// hopeless reports whether the attractor, if there is one, is nothing like a curve.
func (t temperament) hopeless() bool {
	return len(t.exponents) == 0 || t.conservative || t.contraction() > 0.5
}

// obstacle says why no section has a return map, or is empty if some may.
func (t temperament) obstacle() string {
	const weak = 0.01
	const search = "find_cycles needs no return map"
	chaotic := len(t.exponents) > 0 && t.exponents[0] > t.doubt
	switch {
	case len(t.exponents) == 0:
		return "The flow has too few variables to be chaotic."
	case t.conservative && chaotic:
		return fmt.Sprintf("The trajectory is chaotic, with the exponent %.2g, but the exponents add up to 0: the system conserves volume, "+
			"as a Hamiltonian one does, and has no thin attractor; %s.", t.exponents[0], search)
	case t.conservative:
		return fmt.Sprintf("The trajectory looks regular, as a quasi-periodic one is: no Lyapunov exponent is above %.1g. They add up to 0, so the system "+
			"conserves volume, as a Hamiltonian one does, and has no attractor; newton refines guesses of its cycles.", t.doubt)
	case t.exponents[0] < -t.doubt:
		return fmt.Sprintf("The trajectory's leading Lyapunov exponent is negative, %.2g, so it may be settling on a cycle; integrate for longer.", t.exponents[0])
	case !chaotic && len(t.exponents) > 1 && t.exponents[len(t.exponents)-1] > -2*t.doubt:
		return fmt.Sprintf("The trajectory looks regular, as a quasi-periodic one is: none of %d Lyapunov exponents differs from 0 by more than %.1g. "+
			"Nothing attracts it, as where there is a conserved quantity; newton refines guesses of cycles.", len(t.exponents), 2*t.doubt)
	case !chaotic:
		return fmt.Sprintf("The trajectory looks regular, as a quasi-periodic one is: no Lyapunov exponent is above %.1g; try other parameters, or another start.", t.doubt)
	case t.contraction() == 0:
		return ""
	case t.exponents[1] > t.doubt:
		return fmt.Sprintf("The trajectory is chaotic with two positive Lyapunov exponents, %.2g and %.2g, so no section is a curve; %s.", t.exponents[0], t.exponents[1], search)
	case t.exponents[1] > -t.doubt:
		return fmt.Sprintf("The trajectory is chaotic, with the exponent %.2g, but one more direction neither grows nor shrinks, to within %.1g. A conserved quantity "+
			"does that, and so does a continuous symmetry that is not declared; eliminate the one, or declare the other. Otherwise, %s.", t.exponents[0], t.doubt, search)
	case t.contraction() > weak:
		return fmt.Sprintf("The trajectory is chaotic, with the exponent %.2g, but it contracts weakly, by a factor of only %.2g from one crossing to the next, "+
			"so its sheets stay apart; %s.", t.exponents[0], t.contraction(), search)
	}
	return ""
}

// diagnose says what is known of why the crossings give no return map, and what to try.
func (o crossingOrbit) diagnose(ctx context.Context) string {
	advice := "Leave out the section's surface, so that one is chosen; or use find_cycles, which needs no return map."
	if o.crossings.Choice != "" || o.crossings.Section.Strobe {
		advice = "Use find_cycles, which needs no return map."
	}
	if o.crossings.Measured {
		advice = "Noise, too few variables or another section may be the cause; if it is noise, raise max_thickness."
		return o.unevenness() + advice
	}
	t, err := o.temperament(ctx, 1000)
	if err != nil {
		return fmt.Sprintf("A neighbouring trajectory fails, so this one may be a transient: %v", err)
	}
	if obstacle := t.obstacle(); obstacle != "" {
		return obstacle
	}
	return fmt.Sprintf("The trajectory is chaotic, with the exponent %.2g. %s%s", t.exponents[0], o.unevenness(), advice)
}

// unevenness is a sentence on the times between crossings, if they differ widely.
func (o crossingOrbit) unevenness() string {
	times := o.times[len(o.times)/10:]
	flights := list.Make(len(times)-1, func(i int) float64 { return times[i+1] - times[i] })
	slices.Sort(flights)
	shortest, longest := flights[len(flights)/100], flights[len(flights)-1-len(flights)/100]
	if longest < 2*shortest {
		return ""
	}
	return fmt.Sprintf("The time between crossings ranges from %.3g to %.3g, as it does when some loops cross the section twice, or miss it. ", shortest, longest)
}
