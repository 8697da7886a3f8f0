package symbolic

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

var binary = Unimodal("")

func words(size, shortest, longest int) *rapid.Generator[Word] {
	return rapid.Map(rapid.StringOfN(rapid.RuneFrom([]rune(symbols[:size])), shortest, longest, -1), func(s string) Word { return Word(s) })
}

func unimodals() *rapid.Generator[Grammar] {
	return rapid.OneOf(
		rapid.Map(words(2, 1, 12), binary.Tip),
		rapid.Map(words(2, 0, 30), func(w Word) Grammar { return Unimodal("10" + Kneading(w)) }))
}

func allPrimes(size, maxLength int) (primes []Word) {
	level := []Word{""}
	for range maxLength {
		var longer []Word
		for _, w := range level {
			for k := range size {
				longer = append(longer, w+Word(Symbol(k)))
			}
		}
		level = longer
		primes = append(primes, slices.DeleteFunc(slices.Clone(level), func(w Word) bool { return w.Canonical() != w })...)
	}
	return primes
}

func TestCyclesAgainstBruteForce(t *testing.T) {
	primes := allPrimes(2, 11)
	check(t, func(t *rapid.T) {
		g := unimodals().Draw(t, "map").Without(rapid.SliceOfN(words(2, 2, 14), 0, 4).Draw(t, "forbid")...)
		want := slices.DeleteFunc(slices.Clone(primes), func(w Word) bool {
			return !g.Admits(w) || slices.ContainsFunc(g.Forbid, func(block Word) bool {
				return strings.Contains(strings.Repeat(string(w), len(block)+1), string(block))
			})
		})
		if got, err := g.Cycles(11, len(want)); err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
		if _, err := g.Cycles(11, len(want)-1); err == nil {
			t.Fatalf("%d cycles passed a limit of one less", len(want))
		}
	})
}

// A straight map takes each of the intervals [k, k+1] linearly onto the interval
// between two heights. Its cycles can be computed, and so can its kneadings.
type straight [][2]float64

func (m straight) grammar() (g Grammar) {
	for k, heights := range m {
		b := Branch{Falls: heights[0] > heights[1]}
		for side, x := range heights {
			var k []byte
			for range 25 {
				on := int(x)
				k, x = append(k, Symbol(on)), m[on][0]+(x-float64(on))*(m[on][1]-m[on][0])
			}
			b.Limits[side] = Limit{Jump, Kneading(k)}
		}
		for side, end := range []int{0, len(m) - 1} {
			if k == end {
				b.Limits[side] = Limit{Open, Kneading(Symbol((b.Outward(side) + 1) / 2 * (len(m) - 1)))}
			}
		}
		g.Branches = append(g.Branches, b)
	}
	return g
}

func (m straight) has(w Word) bool {
	x := 0.0
	for i := 200*len(w) - 1; i >= 0; i-- {
		k := Number(w[i%len(w)])
		within := (x - m[k][0]) / (m[k][1] - m[k][0])
		if x = float64(k) + within; i < len(w) && (within < 0 || within > 1) {
			return false
		}
	}
	return true
}

func TestCyclesOfMapsWithJumps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 60 {
		m := make(straight, 2+trial%3)
		for k := range m {
			for math.Abs(m[k][0]-m[k][1]) < 1.2 {
				m[k] = [2]float64{random.Float64() * float64(len(m)), random.Float64() * float64(len(m))}
			}
		}
		g := m.grammar()
		want := slices.DeleteFunc(allPrimes(len(m), 6), func(w Word) bool { return !m.has(w) })
		got, err := g.Cycles(6, len(want))
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("%v: got %v, %v; want %v", m, got, err, want)
		}
		for _, tip := range want[:min(len(want), 5)] {
			if cut := g.Tip(tip); !g.Admits(tip) || !cut.Admits(tip) || cut.Entropy() > g.Entropy()+1e-12 {
				t.Errorf("%v: the tip %s cuts itself, or adds cycles", m, tip)
			}
		}
	}
}

func TestElevenSymbols(t *testing.T) {
	g := Grammar{Branches: make([]Branch, 11)}
	got, err := g.Cycles(2, 100)
	if err != nil || len(got) != 11+55 || got[len(got)-1] != "9a" || math.Abs(g.Entropy()-math.Log(11)) > 1e-14 {
		t.Errorf("%v, %v, with entropy %v", got, err, g.Entropy())
	}
}

func TestCycleCounts(t *testing.T) {
	for _, c := range []struct {
		name            string
		grammar         Grammar
		maxLength, want int
	}{
		{"golden mean", binary.Without("00"), 12, 79},
		{"cut peak", binary.Tip("001001010111"), 12, 133},
		{"complete", binary, 20, 111012},
		{"period doubling", binary.Tip("01010111"), 40, 4},
		{"one-way passage", binary.Without("100", "11"), 40, 1},
		{"nothing", binary.Without("1"), 40, 0},
	} {
		got, err := c.grammar.Cycles(c.maxLength, 200_000)
		if err != nil || len(got) != c.want || !slices.IsSortedFunc(got, Compare) {
			t.Errorf("%s: %d cycles, %v; want %d in order", c.name, len(got), err, c.want)
		}
	}
}

func TestCyclesNameTheirLimits(t *testing.T) {
	if _, err := binary.Cycles(40, 200_000); err == nil || !strings.Contains(err.Error(), "limit of 200000; those up to length 20") {
		t.Errorf("too many cycles: %v", err)
	}
	if _, err := binary.Cycles(60, 200_000); err == nil || !strings.Contains(err.Error(), "length 40") {
		t.Errorf("too long: %v", err)
	}
}

// The full tent map has every cycle, in the unimodal order. Cutting its peak at
// a cycle leaves those that climb no higher.
func TestTipAgainstTentMap(t *testing.T) {
	highest := func(w Word) float64 {
		x, top := 0.5, 0.0
		for i := 80*len(w) - 1; i >= 0; i-- {
			x /= 2
			if w[i%len(w)] == '1' {
				x = 1 - x
			}
			if i < len(w) {
				top = max(top, x)
			}
		}
		return top
	}
	primes := allPrimes(2, 8)[1:]
	for _, tip := range primes {
		for _, w := range primes {
			if got, want := binary.Tip(tip).Admits(w), highest(w) <= highest(tip); got != want {
				t.Errorf("tip %s admits %s: got %v", tip, w, got)
			}
		}
	}
}

func TestMeetAdmitsWhatBothAdmit(t *testing.T) {
	primes := allPrimes(2, 8)[1:]
	check(t, func(t *rapid.T) {
		a, b := unimodals().Draw(t, "a"), unimodals().Draw(t, "b")
		for _, w := range primes {
			if a.Meet(b).Admits(w) != (a.Admits(w) && b.Admits(w)) {
				t.Fatalf("wrong about %s", w)
			}
		}
	})
}

func TestEntropy(t *testing.T) {
	const rounding = 1e-14
	golden := math.Log(math.Phi)
	for _, c := range []struct {
		grammar Grammar
		want    float64
	}{
		{binary, math.Ln2},
		{binary.Without("00"), golden},
		{binary.Tip("001"), golden},
		{binary.Tip("011"), golden},
		{binary.Tip("011111"), golden / 2},
		{binary.Without("000"), math.Log(1.839286755214161)},
		{Unimodal(Kneading("10" + strings.Repeat("1", 200))), math.Ln2 / 2},
		{binary.Tip("01010111"), 0},
		{binary.Without("0", "1"), 0},
	} {
		if got := c.grammar.Entropy(); !(math.Abs(got-c.want) <= rounding) {
			t.Errorf("%v: got %v, want %v", c.grammar, got, c.want)
		}
	}
}

func BenchmarkCycles(b *testing.B) {
	for b.Loop() {
		if _, err := binary.Cycles(20, 200_000); err != nil {
			b.Fatal(err)
		}
	}
}
