package expansion

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/schur"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// twoMode returns the reference cycles that a grammar admits, up to length 8.
func twoMode(t *testing.T, g symbolic.Grammar, cut bool) Set {
	t.Helper()
	words, err := g.Cycles(8, 100)
	if err != nil {
		t.Fatal(err)
	}
	set := Set{MaxLength: 8, Cut: cut}
	for _, row := range reference(t, "two-mode-cycles.csv") {
		if w := symbolic.Word(row[0]); slices.Contains(words, w) {
			multiplier := parse(t, row[3])
			angle := math.Atan2(0, multiplier)
			set.Cycles = append(set.Cycles, Cycle{Word: w, Period: parse(t, row[1]), Phase: parse(t, row[2]), Accuracy: 1e-9,
				Multipliers: []schur.Multiplier{{Log: math.Log(math.Abs(multiplier)), Angle: angle}, {Log: parse(t, row[4]), Angle: angle}}})
		}
	}
	return set
}

// published returns a row's averages in the order of the reference table.
func published(r Row) []Estimate {
	variance := r.Variances[Phase]
	return []Estimate{r.EscapeRate, r.MeanPeriod, r.Means[Stretching], r.Means[Phase], {variance.Value / 2, variance.Error / 2}}
}

// twoModeAverages returns the five columns of a variant's reference table.
func twoModeAverages(t *testing.T, variant string) (columns [5][]float64) {
	t.Helper()
	for _, row := range reference(t, "two-mode-averages.csv") {
		for j := 0; j < len(columns) && row[0] == variant; j++ {
			columns[j] = append(columns[j], parse(t, row[3+j]))
		}
	}
	return columns
}

var twoModeVariants = map[string]symbolic.Grammar{
	"golden-mean": binary.Without("00"),
	"paper-all":   binary.Tip("001001010111"),
	"complete":    binary,
}

func TestTwoModeReference(t *testing.T) {
	for variant, grammar := range twoModeVariants {
		want := twoModeAverages(t, variant)
		set := twoMode(t, grammar, variant != "complete")
		rows := byLength(t, set, Determinant, 8).Averages()
		for i, row := range rows {
			if variant == "complete" && row.Order > 6 {
				break // from length 7 on, the table of cycles lacks some with |Λ| > 10⁹
			}
			for j, got := range published(row) {
				near(t, fmt.Sprintf("%s, order %d, column %d", variant, row.Order, j), got.Value, want[j][i], 1e-8)
			}
		}
		if got := last(rows).Cycles; got != len(set.Cycles) || rows[1].Cycles != 2 {
			t.Errorf("%s: %d cycles at order 2 and %d at order 8, want 2 and %d", variant, rows[1].Cycles, got, len(set.Cycles))
		}
	}
}

// coin returns the mean and the variance, per unit time, of what skewTent(p) adds
// up, when it adds a for a 0 and b for a 1.
func coin(p, a, b float64) (mean, variance float64) {
	time := p + 1.5*(1-p)
	mean = (p*a + (1-p)*b) / time
	return mean, (p*(a-mean)*(a-mean) + (1-p)*(b-1.5*mean)*(b-1.5*mean)) / time
}

func TestSkewTent(t *testing.T) {
	const p, rounding = 0.4, 1e-13
	set := skewTent(p).set(t, 13)
	byStability, err := ByStability(set, Zeta, 8)
	if err != nil {
		t.Fatal(err)
	}
	for name, e := range map[string]*Expansion{
		"determinant": byLength(t, set, Determinant, 13), "zeta": byLength(t, set, Zeta, 2), "by stability": byStability,
	} {
		row := last(e.Averages())
		lyapunov, _ := coin(p, -math.Log(p), -math.Log(1-p))
		drift, variance := coin(p, -2, 0.5)
		near(t, name+": escape rate", row.EscapeRate.Value, 0, rounding)
		near(t, name+": Lyapunov exponent", row.Means[Stretching].Value, lyapunov, rounding)
		near(t, name+": drift", row.Means[Phase].Value, drift, rounding)
		near(t, name+": variance", row.Variances[Phase].Value, variance, rounding)
	}
	// The invariant density is uniform.
	near(t, "mean of x", last(byLength(t, set, Determinant, 13).Averages()).Means[FirstIntegral].Value, 0.5/(p+1.5*(1-p)), rounding)
}

// When every symbol stretches by just under 2, the two orderings keep the same terms.
func TestOrderingsAgree(t *testing.T) {
	const orders = 10
	set := bentTent(0.3).set(t, orders)
	for _, c := range set.Cycles {
		c.Multipliers[0].Log = 0.69 * float64(len(c.Word))
	}
	for _, f := range []Function{Determinant, Zeta} {
		e, err := ByStability(set, f, orders)
		if err != nil {
			t.Fatal(err)
		}
		want := byLength(t, set, f, orders).Averages()
		for i, row := range e.Averages() {
			for j, got := range row.estimates() {
				near(t, fmt.Sprint("order ", row.Order, ", average ", j), got.Value, want[i].estimates()[j].Value, 1e-12)
			}
			if row.Cycles != want[i].Cycles {
				t.Errorf("order %d has %d cycles, want %d", row.Order, row.Cycles, want[i].Cycles)
			}
		}
	}
}

func TestPseudocycleLimit(t *testing.T) {
	if _, err := ByStability(bentTent(0.3).set(t, 10), Determinant, 40); err == nil || !strings.Contains(err.Error(), "limit of 2000000") {
		t.Errorf("got the error %v", err)
	}
}

func TestCompleteUpTo(t *testing.T) {
	short := bentTent(0.6).set(t, 7)
	limit := short.CompleteUpTo()
	for _, c := range bentTent(0.6).set(t, 11).Cycles[len(short.Cycles):] {
		if math.Exp(c.logStability()) < limit {
			t.Errorf("cycle %s is missing below the limit %g", c.Word, limit)
		}
	}
	short.Omitted = []Omission{{"0001", 0.25}, {"0011", 0}}
	if got := short.CompleteUpTo(); limit < 5 || got != 4 {
		t.Errorf("limits %g and, with a cycle of weight 1/4 left out, %g", limit, got)
	}
}

func TestLogDeterminant(t *testing.T) {
	c := Cycle{Multipliers: []schur.Multiplier{{Log: math.Log(3), Angle: math.Pi}, {Log: -math.Ln2, Angle: math.Pi / 2}, {Log: -math.Ln2, Angle: -math.Pi / 2}, {Log: -5000}}}
	near(t, "one round", c.logDeterminant(1), math.Log(4*1.25), 1e-15)
	near(t, "two rounds", c.logDeterminant(2), math.Log(8*1.25*1.25), 1e-15)
	near(t, "a thousand rounds", c.logDeterminant(1000), 1000*math.Log(3), 1e-12)
	c.Multipliers = []schur.Multiplier{{Log: 1e-12}}
	near(t, "near 1", c.logDeterminant(1), math.Log(1e-12), 1e-12)
}

func TestOrdersWithoutZero(t *testing.T) {
	lone := Cycle{Word: "01", Period: 1, Multipliers: []schur.Multiplier{{Log: math.Log(2), Angle: math.Pi}}}
	rows := byLength(t, Set{Cycles: []Cycle{lone}, MaxLength: 2}, Determinant, 2).Averages()
	if rows[0].HasZero() || !rows[1].HasZero() {
		t.Errorf("a zero should come with the first cycle: %+v", rows)
	}
	// F_2 = 1 − a t + (a² − b) t²/2 has no real zero when a² > 2b, which holds for
	// a = 1/|1 − Λ| and b = 1/|1 − Λ²| with Λ = 2.
	lone = Cycle{Word: "1", Period: 1, Multipliers: []schur.Multiplier{{Log: math.Log(2)}}}
	rows = byLength(t, Set{Cycles: []Cycle{lone}, MaxLength: 12}, Determinant, 12).Averages()
	for _, estimate := range rows[1].estimates() {
		if !math.IsNaN(estimate.Value) || !math.IsNaN(estimate.Error) {
			t.Errorf("order 2 has the value %v", *estimate)
		}
	}
	near(t, "escape from one cycle", last(rows).EscapeRate.Value, math.Log(2), 1e-13)
}

func TestUnusableSets(t *testing.T) {
	unstable := []schur.Multiplier{{Log: 1}}
	for fault, cycles := range map[string][]Cycle{
		"no cycles":           nil,
		"011 is not unstable": {{Word: "011", Period: 1, Multipliers: []schur.Multiplier{{Log: -0.1}}}},
		"no finite weight":    {{Word: "1", Period: 1, Multipliers: unstable, Integrals: []float64{math.NaN()}}},
	} {
		for _, order := range []func(Set, Function, int) (*Expansion, error){ByLength, ByStability} {
			if _, err := order(Set{Cycles: cycles, MaxLength: 3}, Determinant, 3); err == nil || !strings.Contains(err.Error(), fault) {
				t.Errorf("error %v, want one with %q", err, fault)
			}
		}
	}
}

func TestZetaTerms(t *testing.T) {
	// On straight branches nothing is left of the golden mean's 1/ζ but 1 − t_1 − t_01.
	golden := binary.Without("00")
	for n, term := range ZetaTerms(skewTent(0.4).pruned(golden).set(t, 9), 9, 0) {
		near(t, "fundamental", term.Fundamental, append([]float64{0.6, 0.24}, make([]float64, 7)...)[n], 1e-15)
		near(t, "curvature", term.Curvature, 0, 1e-15)
	}
	set := bentTent(0.5).pruned(golden).set(t, 9)
	s := -last(byLength(t, set, Zeta, 9).Averages()).EscapeRate.Value
	weight := func(i int) float64 { return math.Exp(-set.Cycles[i].logStability() - s*set.Cycles[i].Period) }
	terms, total := ZetaTerms(set, 9, s), 0.0
	near(t, "t_011 − t_1 t_01", terms[2].Curvature, weight(2)-weight(0)*weight(1), 1e-15)
	for _, term := range terms {
		total += term.Fundamental + term.Curvature
	}
	near(t, "sum of the terms at the zero", total, 1, 1e-14)
}

func BenchmarkAverages(b *testing.B) {
	for _, length := range []int{9, 20} {
		set := bentTent(0.5).set(b, length)
		b.Run(fmt.Sprint(len(set.Cycles), " cycles"), func(b *testing.B) {
			for b.Loop() {
				byLength(b, set, Determinant, length).Averages()
			}
		})
		b.Run(fmt.Sprint(len(set.Cycles), " cycles, m = 1"), func(b *testing.B) {
			for b.Loop() {
				byLength(b, set, Determinant, length).LeadingZeros(Representation{M: 1})
			}
		})
	}
}
