package symbolic

import (
	"flag"
	"fmt"
	"math"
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

func words(shortest, longest int) *rapid.Generator[Word] {
	return rapid.Map(rapid.StringOfN(rapid.RuneFrom([]rune("01")), shortest, longest, -1), func(s string) Word { return Word(s) })
}

func kneadings() *rapid.Generator[Kneading] {
	return rapid.OneOf(
		rapid.Map(words(1, 12), Tip),
		rapid.Map(words(0, 30), func(w Word) Kneading { return Full + Kneading(w) }))
}

func allPrimes(maxLength int) []Word {
	var primes []Word
	for n := 1; n <= maxLength; n++ {
		for bits := 1; bits < 1<<n; bits++ {
			if w := Word(fmt.Sprintf("%0*b", n, bits)); w.Canonical() == w {
				primes = append(primes, w)
			}
		}
	}
	return primes
}

func TestCyclesAgainstBruteForce(t *testing.T) {
	primes := allPrimes(11)
	check(t, func(t *rapid.T) {
		g := Grammar{kneadings().Draw(t, "kneading"), rapid.SliceOfN(words(2, 14), 0, 4).Draw(t, "forbid")}
		want := slices.DeleteFunc(slices.Clone(primes), func(w Word) bool {
			return !g.Kneading.Admits(w) || slices.ContainsFunc(g.Forbid, func(block Word) bool {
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

func TestCycleCounts(t *testing.T) {
	for _, c := range []struct {
		name            string
		grammar         Grammar
		maxLength, want int
	}{
		{"golden mean", Grammar{Full, []Word{"00"}}, 12, 79},
		{"cut peak", Grammar{Kneading: Tip("001001010111")}, 12, 133},
		{"complete", Grammar{Kneading: Full}, 20, 111012},
		{"period doubling", Grammar{Kneading: Tip("01010111")}, 40, 4},
		{"one-way passage", Grammar{Full, []Word{"100", "11"}}, 40, 1},
		{"nothing", Grammar{Full, []Word{"1"}}, 40, 0},
	} {
		got, err := c.grammar.Cycles(c.maxLength, 200_000)
		if err != nil || len(got) != c.want || !slices.IsSortedFunc(got, Compare) {
			t.Errorf("%s: %d cycles, %v; want %d in order", c.name, len(got), err, c.want)
		}
	}
}

func TestCyclesNameTheirLimits(t *testing.T) {
	if _, err := (Grammar{}).Cycles(40, 200_000); err == nil || !strings.Contains(err.Error(), "limit of 200000; those up to length 20") {
		t.Errorf("too many cycles: %v", err)
	}
	if _, err := (Grammar{}).Cycles(60, 200_000); err == nil || !strings.Contains(err.Error(), "length 40") {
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
	primes := allPrimes(8)
	for _, tip := range primes {
		for _, w := range primes {
			if got, want := Tip(tip).Admits(w), highest(w) <= highest(tip); got != want {
				t.Errorf("tip %s admits %s: got %v", tip, w, got)
			}
		}
	}
}

func TestLowerAdmitsWhatBothAdmit(t *testing.T) {
	primes := allPrimes(8)
	check(t, func(t *rapid.T) {
		a, b := kneadings().Draw(t, "a"), kneadings().Draw(t, "b")
		for _, w := range primes {
			if Lower(a, b).Admits(w) != (a.Admits(w) && b.Admits(w)) {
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
		{Grammar{Kneading: Full}, math.Ln2},
		{Grammar{Full, []Word{"00"}}, golden},
		{Grammar{Kneading: Tip("001")}, golden},
		{Grammar{Kneading: Tip("011")}, golden},
		{Grammar{Kneading: Tip("011111")}, golden / 2},
		{Grammar{Full, []Word{"000"}}, math.Log(1.839286755214161)},
		{Grammar{Kneading: Kneading("10" + strings.Repeat("1", 200))}, math.Ln2 / 2},
		{Grammar{Kneading: Tip("01010111")}, 0},
		{Grammar{Full, []Word{"0", "1"}}, 0},
	} {
		if got := c.grammar.Entropy(); !(math.Abs(got-c.want) <= rounding) {
			t.Errorf("%v: got %v, want %v", c.grammar, got, c.want)
		}
	}
}

func BenchmarkCycles(b *testing.B) {
	for b.Loop() {
		if _, err := (Grammar{Kneading: Full}).Cycles(20, 200_000); err != nil {
			b.Fatal(err)
		}
	}
}
