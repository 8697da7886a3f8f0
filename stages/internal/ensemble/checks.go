package ensemble

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

// A Trial is an ensemble that has run.
type Trial struct {
	System flow.System
	// Variables names the coordinates.
	Variables                  []string
	Members                    []Member
	Transient, Time, Tolerance float64
}

// Judge returns the averages, with what its checks find.
func (t *Trial) Judge() Averages {
	a := Average(t.Members, t.Time)
	order := ranking(t.Members)
	t.coverBias(&a, order)
	if !t.checkAttractors(&a) {
		t.checkZero(&a)
	}
	t.checkSum(&a)
	t.kaplanYorke(&a, order)
	return a
}

func (a *Averages) warn(format string, values ...any) {
	a.Warnings = append(a.Warnings, fmt.Sprintf(format, values...))
}

func (a *Averages) note(format string, values ...any) {
	a.Notes = append(a.Notes, fmt.Sprintf(format, values...))
}

func (a *Averages) sum() (sum float64) {
	for _, e := range a.Exponents {
		sum += e.Value
	}
	return sum
}

func (t *Trial) complete() bool { return len(t.Members[0].Stretches) == len(t.System.Free()) }

// shear returns the stretch, up to a fraction of the measured time, of a vector whose
// length is in proportion to its age, as it is between tori of different frequencies.
func (t *Trial) shear(fraction float64) float64 {
	return math.Log1p(fraction * t.Time / max(t.Transient, t.Time/1000))
}

// regularStretch bounds the stretch of a vector whose exponent is 0. It allows for
// growth as the square of the time, and for a bounded factor of e².
func (t *Trial) regularStretch() float64 { return 2*t.shear(1) + 2 }

// coverBias widens the error of each exponent that differs from 0 by a bias which
// all members share, so that their scatter does not show it. Such an exponent has
// stretched no more than a regular orbit can, and not at a steady rate.
func (t *Trial) coverBias(a *Averages, order []int) {
	slackening := (2*t.shear(0.5) - t.shear(1)) / t.shear(1)
	var biased []int
	for rank, k := range order {
		e := &a.Exponents[rank]
		stretch := e.Value * t.Time
		early := mean(t.Members, func(m *Member) float64 { return m.stretch(k, 0, Windows/2) }).Value
		steady := math.Abs(2*early-stretch) <= slackening*math.Abs(stretch)/4
		if !(math.Abs(stretch) < t.regularStretch() && math.Abs(e.Value) > 3*e.Error) || steady {
			continue
		}
		if rank == 0 && e.Value > 4*e.Error && stretch > min(t.shear(1), 1)/2 {
			a.warn("exponent_1, %.2g, is no sign of chaos: a tangent vector grew only %.2g-fold in the whole time, and not steadily, as on a regular orbit. "+
				"Its standard error is widened to cover this bias of a finite time; if the exponent is 0, ten times the time gives a tenth of the value",
				e.Value, math.Exp(stretch))
		}
		e.Error, biased = math.Hypot(e.Error, e.Value), append(biased, rank+1)
	}
	if len(biased) > 0 {
		a.note("The exponents numbered %v are within a finite time's bias of 0, and their standard errors include that bias.", biased)
	}
}

// checkZero looks for the exponent 0 that an autonomous flow has along its velocity,
// on any bounded orbit that does not end at an equilibrium.
func (t *Trial) checkZero(a *Averages) {
	if !t.System.Autonomous() {
		return
	}
	nearZero := func(e Mean) bool { return math.Abs(e.Value) <= 4*e.Error+t.regularStretch()/t.Time }
	switch {
	case t.resting() == len(t.Members):
		a.note("Every member has settled on an equilibrium, the first at %s, so the exponents are the real parts of its eigenvalues, and none need be 0.",
			flow.Describe(t.Members[0].State))
	case slices.ContainsFunc(a.Exponents, nearZero):
	case t.complete() || a.Exponents[len(a.Exponents)-1].Value < 0:
		a.warn("no exponent is near 0, as one must be on a bounded orbit of an autonomous flow that does not come to rest, and the standard errors do not cover that; %s", t.whyNoZero(a))
	}
}

func (t *Trial) whyNoZero(a *Averages) string {
	m := &t.Members[0]
	for i, name := range t.Variables {
		if m.thirdQuarter.low != nil && m.lastQuarter.width(i) > 4*m.thirdQuarter.width(i) && m.lastQuarter.width(i) > m.whole.width(i)/2 {
			return fmt.Sprintf("%s seems to grow without bound, and has reached %.3g", name, m.State[i])
		}
	}
	if a.Exponents[0].Value < 0 {
		return "the members may be on their way to an equilibrium: try a longer transient, and then a smaller tolerance"
	}
	return "try a longer transient and time, and a smaller tolerance"
}

// checkSum compares the sum of a whole spectrum with the mean divergence, which it
// equals on any orbit (Liouville's formula).
func (t *Trial) checkSum(a *Averages) {
	weight := mean(t.Members, func(m *Member) float64 { return floats.Sum(m.weights[:]) }).Value
	if !t.complete() || weight == 0 {
		return
	}
	divergence := mean(t.Members, func(m *Member) float64 { return floats.Sum(m.volumes[:]) }).Value / weight
	// The windows of all members are independent samples of the divergence.
	var variance, size float64
	samples := 0
	for i := range t.Members {
		for w, volume := range t.Members[i].volumes {
			if miss := volume - divergence*t.Members[i].weights[w]; t.Members[i].weights[w] > 0 {
				variance, samples = variance+miss*miss, samples+1
			}
		}
	}
	for _, e := range a.Exponents {
		size += math.Abs(e.Value)
	}
	sum, sampling := a.sum(), math.Sqrt(variance)/(weight*float64(len(t.Members)))
	name, advice := "divergence", "try a smaller tolerance"
	if t.System.Discrete {
		name, advice = "of ln|det|", "one iteration contracts by more than double precision can follow"
	}
	if samples >= Windows && (math.Abs(sum-divergence) > 6*sampling+1e-4*size+0.01/t.Time || math.IsInf(sum, -1) != math.IsInf(divergence, -1)) {
		a.warn("the exponents add up to %.6g, but must add up to the mean %s, which is %.6g; the standard errors do not cover this, "+
			"and the last exponent is the most in doubt: %s", sum, name, divergence, advice)
	}
}
