package expansion

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A coverage collects the ratios of estimated to true errors.
type coverage []float64

// add requires that an estimate cover the truth, which is known within doubt.
func (c *coverage) add(t *testing.T, name string, got Estimate, truth, doubt float64) {
	t.Helper()
	near(t, name, got.Value, truth, got.Error+doubt)
	if actual := math.Abs(got.Value - truth); actual > 2*doubt {
		*c = append(*c, got.Error/actual)
	}
}

func (c coverage) requireMedianBelow(t *testing.T, name string, limit float64) {
	t.Helper()
	slices.Sort(c)
	if len(c) < 10 || c[len(c)/2] > limit {
		t.Errorf("%s: the median of estimated over true error should be below %g: %.3g", name, limit, c)
	}
}

// A super-exponential sequence gains two or three digits an order, so an estimate
// that lags by one order is that much too large. A finite grammar with long rules
// gains its digits in bursts, several orders apart.
const lagWhenFast, lagInBursts, lagWhenSlow = 3000, 300, 40

func TestRemainderOnTwoMode(t *testing.T) {
	for variant, limit := range map[string]float64{"golden-mean": lagWhenFast, "complete": lagWhenFast, "paper-all": lagWhenSlow} {
		var c coverage
		for j, column := range twoModeAverages(t, variant) {
			doubt := math.Abs(last(column)-column[len(column)-2])/2 + 1e-10
			for n := MinOrders; n < len(column); n++ {
				c.add(t, fmt.Sprintf("%s, order %d, column %d", variant, n, j), Estimate{column[n-1], remainder(column[:n])}, last(column), doubt)
			}
		}
		c.requireMedianBelow(t, variant, limit)
	}
}

func TestRemainderOnSlowSequences(t *testing.T) {
	for name, term := range map[string]func(n float64) float64{
		"geometric":   func(n float64) float64 { return math.Pow(0.9, n) },
		"alternating": func(n float64) float64 { return math.Pow(-0.8, n) },
		"power law":   func(n float64) float64 { return 1 / n },
		"beating":     func(n float64) float64 { return math.Pow(0.8, n) * math.Cos(n) },
	} {
		var c coverage
		var sequence []float64
		for n := 1; n <= 30; n++ {
			sequence = append(sequence, term(float64(n)))
			if n >= MinOrders {
				c.add(t, fmt.Sprint(name, n), Estimate{last(sequence), remainder(sequence)}, 0, 0)
			}
		}
		c.requireMedianBelow(t, name, lagWhenSlow)
	}
}

func TestErrorsCoverTheLimit(t *testing.T) {
	for _, c := range []struct {
		name  string
		m     testMap
		f     Function
		limit float64
	}{
		{"skew tent", skewTent(0.3), Determinant, lagWhenFast},
		{"smooth", bentTent(0.3), Determinant, lagWhenFast},
		{"smooth zeta", bentTent(0.6), Zeta, lagWhenSlow},
		{"golden mean", bentTent(0.4).pruned(binary.Without("00")), Determinant, lagWhenFast},
		{"cut peak", bentTent(0.4).pruned(binary.Tip("0010111")), Determinant, lagInBursts},
		{"two bands", bentTent(-0.3).pruned(binary.Tip("01011111")), Determinant, lagInBursts},
	} {
		length := 16
		if c.m.cut {
			length = 22
		}
		set := c.m.set(t, length)
		truth := published(last(byLength(t, set, Determinant, length).Averages()))
		var covered coverage
		for n := MinOrders; n <= 13; n++ {
			rows := byLength(t, set, c.f, n).Averages()
			if n < 8 && math.IsNaN(last(rows).EscapeRate.Error) {
				continue // too few orders have both a zero and new cycles
			}
			for j, got := range published(last(rows)) {
				// The two functions have different slopes at their common zero.
				if j == 1 && c.f == Zeta {
					continue
				}
				name, first := fmt.Sprintf("%s, %d orders, column %d", c.name, n, j), published(rows[0])[j]
				covered.add(t, name, got, truth[j].Value, truth[j].Error)
				near(t, name+", first row", first.Value, truth[j].Value, first.Error+truth[j].Error)
			}
		}
		covered.requireMedianBelow(t, c.name, c.limit)
	}
}

// The Ulam map's density is 1/(π √(x(1 − x))), with mean 1/2. Its fixed point 0 is
// out of line with the other cycles, which makes convergence only geometric.
func TestErrorsCoverUlam(t *testing.T) {
	const meanFlight = 1.25
	set := logistic(4).set(t, 14)
	var c coverage
	for _, f := range []Function{Determinant, Zeta} {
		for n := MinOrders; n <= 14; n++ {
			row := last(byLength(t, set, f, n).Averages())
			c.add(t, "escape rate", row.EscapeRate, 0, 0)
			c.add(t, "Lyapunov exponent", row.Means[Stretching], math.Ln2/meanFlight, 0)
			c.add(t, "mean of x", row.Means[FirstIntegral], 0.5/meanFlight, 0)
			c.add(t, "mean of cos 4x", row.Means[Phase], math.Cos(2)*math.J0(2)/meanFlight, 0)
		}
	}
	c.requireMedianBelow(t, t.Name(), lagWhenSlow)
}

// A smooth maximum prunes at every length, and leaves cycles that are barely unstable.
func TestErrorsCoverLogistic(t *testing.T) {
	const steps, sampling = 2_000_000, 1e-3
	var c coverage
	for _, a := range []float64{3.8, 3.9, 3.95} {
		var time, stretch, phase float64
		for i, x := 0, 0.3; i < steps; i, x = i+1, a*x*(1-x) {
			dt, dθ := smoothFlight(0, x)
			time, phase, stretch = time+dt, phase+dθ, stretch+math.Log(math.Abs(a*(1-2*x)))
		}
		set := logistic(a).set(t, 15)
		for n := MinOrders + 1; n <= 15; n++ { // a = 3.8 has no cycle of length 3
			row := last(byLength(t, set, Determinant, n).Averages())
			c.add(t, fmt.Sprint("escape rate ", a, n), row.EscapeRate, 0, 0)
			c.add(t, fmt.Sprint("Lyapunov exponent ", a, n), row.Means[Stretching], stretch/time, sampling)
			c.add(t, fmt.Sprint("drift ", a, n), row.Means[Phase], phase/time, sampling)
		}
	}
	c.requireMedianBelow(t, t.Name(), lagWhenSlow)
}

// At order 14 truncation leaves only rounding, so the cycles' faults are all of
// the error. The sets are marked as cut to keep the escape rate from helping.
func TestErrorsCoverFaultyCycles(t *testing.T) {
	const accuracy = 1e-7
	exact := bentTent(0.3).set(t, 14)
	truth := last(byLength(t, exact, Determinant, 14).Averages())
	random := rand.New(rand.NewPCG(1, 1))
	perturbed := func(offset func() float64) Set {
		set := Set{MaxLength: 14, Cut: true}
		for _, c := range exact.Cycles {
			c.Multipliers, c.Accuracy = slices.Clone(c.Multipliers), accuracy
			c.Period, c.Phase, c.Multipliers[0].Log = c.Period+offset(), c.Phase+offset(), c.Multipliers[0].Log+offset()
			set.Cycles = append(set.Cycles, c)
		}
		return set
	}
	// Leaving out a cycle of the last order gives truncation no hint.
	left := last(exact.Cycles)
	short := Set{Cycles: exact.Cycles[:len(exact.Cycles)-1], MaxLength: 14, Cut: true, Omitted: []Omission{{left.Word, 1.1 * math.Exp(-left.logStability())}}}

	for name, set := range map[string]Set{
		"noise":      perturbed(func() float64 { return accuracy * (2*random.Float64() - 1) }),
		"bias":       perturbed(func() float64 { return accuracy }),
		"unresolved": short,
	} {
		e := byLength(t, set, Determinant, 14)
		row, p := last(e.Averages()), e.newPoint(14)
		for _, estimate := range row.estimates() {
			estimate.Error = 0
		}
		p.moveTo(-row.EscapeRate.Value)
		p.addCycleErrors(&row)
		for j, got := range row.estimates() {
			near(t, fmt.Sprint(name, j), got.Value, truth.estimates()[j].Value, got.Error)
		}
		if size := max(accuracy, e.levels[14].omitted); row.Means[Stretching].Error > 100*size {
			t.Errorf("%s: faults of %g give an error of %g", name, size, row.Means[Stretching].Error)
		}
	}
}

// A hole in the attractor, known only by a loose bound or not at all, shows in the
// escape rate, and the errors follow that.
func TestErrorsFollowTheEscapeRate(t *testing.T) {
	exact := bentTent(0.3).set(t, 14)
	truth := published(last(byLength(t, exact, Determinant, 14).Averages()))
	for _, looseness := range []float64{0, 1e6} {
		set := Set{MaxLength: 14}
		for _, c := range exact.Cycles {
			if strings.Contains(string(c.Word), "0010011101") {
				set.Omitted = append(set.Omitted, Omission{c.Word, looseness * math.Exp(-c.logStability())})
			} else {
				set.Cycles = append(set.Cycles, c)
			}
		}
		measured := published(last(byLength(t, set, Determinant, 14).Averages()))
		set.Cut = true
		bounded := published(last(byLength(t, set, Determinant, 14).Averages()))
		for j := 1; j < len(truth); j++ {
			near(t, fmt.Sprint(looseness, j), measured[j].Value, truth[j].Value, measured[j].Error)
			if looseness > 0 && measured[j].Error > bounded[j].Error/1000 {
				t.Errorf("column %d has the error %g, and %g from the loose bound alone", j, measured[j].Error, bounded[j].Error)
			}
		}
	}
}

func TestRepeatedValuesAreNotConvergence(t *testing.T) {
	// Only even lengths: eight orders hold four different values.
	set := bentTent(0.4).pruned(binary.Tip("01011111")).set(t, 8)
	set.Cycles = set.Cycles[1:]
	if row := last(byLength(t, set, Zeta, 8).Averages()); !row.HasZero() || !math.IsNaN(row.EscapeRate.Error) {
		t.Errorf("got %+v, want a value with no error estimate", row.EscapeRate)
	}
}
