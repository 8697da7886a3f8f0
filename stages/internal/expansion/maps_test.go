package expansion

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/schur"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

var binary = symbolic.Unimodal("")

// A testMap is a unimodal map of [0, 1], suspended to a flow by a flight time.
type testMap struct {
	// inverse returns the preimage of y on a branch, and the map's |slope| there.
	inverse func(symbol byte, y float64) (x, slope float64)
	// flight returns the time and the phase of the passage that starts at x.
	flight  func(symbol byte, x float64) (time, phase float64)
	grammar symbolic.Grammar
	cut     bool
	// withZero adds the fixed point 0, where it belongs to the attractor.
	withZero bool
}

// skewTent has the slopes 1/p and −1/(1 − p), so its symbols are independent
// tosses of a coin that gives 0 with probability p.
func skewTent(p float64) testMap {
	return testMap{grammar: binary, withZero: true,
		inverse: func(symbol byte, y float64) (float64, float64) {
			if symbol == '0' {
				return p * y, 1 / p
			}
			return 1 - (1-p)*y, 1 / (1 - p)
		},
		flight: func(symbol byte, _ float64) (float64, float64) {
			if symbol == '0' {
				return 1, -2
			}
			return 1.5, 0.5
		}}
}

func smoothFlight(_ byte, x float64) (time, phase float64) { return 1 + x/2, math.Cos(4 * x) }

// bentTent is a full tent map whose branches are bent by b, with |b| < 1.
func bentTent(b float64) testMap {
	return testMap{grammar: binary, withZero: true, flight: smoothFlight,
		inverse: func(symbol byte, y float64) (float64, float64) {
			x, slope := (y+b*y*(1-y))/2, 2/(1+b*(1-2*y))
			if symbol == '1' {
				x = 1 - x
			}
			return x, slope
		}}
}

// logistic is the map a x (1 − x), with its own pruning.
func logistic(a float64) testMap {
	var kneading []byte
	for x := a / 4; len(kneading) < 50; x = a * x * (1 - x) {
		kneading = append(kneading, '0'+byte(min(1, 2*x)))
	}
	return testMap{flight: smoothFlight, grammar: symbolic.Unimodal(symbolic.Kneading(kneading)), withZero: a == 4,
		inverse: func(symbol byte, y float64) (float64, float64) {
			root := math.Sqrt(max(0, 1-4*y/a))
			if symbol == '0' {
				return 2 * y / a / (1 + root), a * root
			}
			return (1 + root) / 2, a * root
		}}
}

// pruned cuts the map by a grammar, which also leaves the fixed point 0 out.
func (m testMap) pruned(g symbolic.Grammar) testMap {
	m.grammar, m.cut, m.withZero = g, true, false
	return m
}

// cycle finds a cycle by running backward along its word. Its one integral is
// the sum of x over its points.
func (m testMap) cycle(w symbolic.Word) Cycle {
	x := 0.6
	for round := 0; ; round++ {
		c := Cycle{Word: w, Multipliers: make([]schur.Multiplier, 1), Integrals: make([]float64, 1), Accuracy: 1e-14}
		start, stretch := x, 1.0
		for i := len(w) - 1; i >= 0; i-- {
			var slope float64
			x, slope = m.inverse(w[i], x)
			time, phase := m.flight(w[i], x)
			c.Period, c.Phase, c.Integrals[0], stretch = c.Period+time, c.Phase+phase, c.Integrals[0]+x, stretch*slope
			if w[i] == '1' {
				c.Multipliers[0].Angle = math.Pi - c.Multipliers[0].Angle
			}
		}
		if math.Abs(x-start) < 3e-16 || round == 2000 {
			c.Multipliers[0].Log = math.Log(stretch)
			return c
		}
	}
}

func (m testMap) set(t testing.TB, maxLength int) Set {
	t.Helper()
	words, err := m.grammar.Cycles(maxLength, 200_000)
	if err != nil {
		t.Fatal(err)
	}
	if m.withZero {
		words = slices.Insert(words, 0, "0")
	}
	set := Set{MaxLength: maxLength, Cut: m.cut}
	for _, w := range words {
		set.Cycles = append(set.Cycles, m.cycle(w))
	}
	return set
}

func byLength(t testing.TB, set Set, f Function, orders int) *Expansion {
	t.Helper()
	e, err := ByLength(set, f, orders)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// reference returns the rows of a reference table, without its header.
func reference(t *testing.T, name string) [][]string {
	t.Helper()
	file, err := os.Open("../../../testdata/reference/" + name)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(file).ReadAll()
	if closed := file.Close(); err != nil || closed != nil {
		t.Fatal(err, closed)
	}
	return rows[1:]
}

func parse(t *testing.T, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.15g, want %.15g within %.2g", name, got, want, tolerance)
	}
}
