package expansion

import "math"

type number interface{ float64 | complex128 }

// A jet is a function's value with its first two derivatives.
type jet[T number] struct{ value, first, second T }

// exponential returns the coefficients c of exp(Σ_{n≥1} a_n zⁿ), by the
// recurrence n c_n = Σ_k k a_k c_{n−k} that differentiating it gives.
func exponential[T number](a []jet[T]) []jet[T] {
	c := make([]jet[T], len(a))
	c[0].value = 1
	for n := 1; n < len(a); n++ {
		var total jet[T]
		var count T
		for k := 1; k <= n; k++ {
			count++
			x, y := a[k], c[n-k]
			total.value += count * x.value * y.value
			total.first += count * (x.first*y.value + x.value*y.first)
			total.second += count * (x.second*y.value + 2*x.first*y.first + x.value*y.second)
		}
		c[n] = jet[T]{total.value / count, total.first / count, total.second / count}
	}
	return c
}

// truncations turns the sums of the levels into F_0 = 1, F_1, F_2, ….
func truncations[T number](e *Expansion, sums []jet[T]) []jet[T] {
	if e.logarithmic {
		sums = exponential(sums)
	}
	sums[0] = jet[T]{value: 1}
	for n := 1; n < len(sums); n++ {
		before := sums[n-1]
		sums[n] = jet[T]{before.value + sums[n].value, before.first + sums[n].first, before.second + sums[n].second}
	}
	return sums
}

// A sum carries the rounding error of its additions along (Knuth's two-sum).
// A level can hold 10⁵ terms, whose total then cancels against the others' to
// the last few digits.
type sum struct{ high, low float64 }

func (s *sum) add(x float64) {
	total := s.high + x
	part := total - s.high
	s.low += (s.high - (total - part)) + (x - part)
	s.high = total
}

func (s sum) value() float64 { return s.high + s.low }

// A point holds the value of every term at one real s, up to some order.
type point struct {
	e     *Expansion
	s     float64
	terms [][]float64
}

func (e *Expansion) newPoint(order int) *point {
	p := &point{e: e, terms: make([][]float64, order+1)}
	for n := range p.terms {
		p.terms[n] = make([]float64, len(e.levels[n].weight))
	}
	return p
}

func (p *point) moveTo(s float64) {
	p.s = s
	for n, terms := range p.terms {
		l := &p.e.levels[n]
		for i := range terms {
			terms[i] = l.weight[i] * math.Exp(-s*l.period[i])
		}
	}
}

// along returns every truncation, with its derivatives along the line on which
// observable k's β grows at the rate dβ, and s at the rate ds.
func (p *point) along(k int, dβ, ds float64) []jet[float64] {
	sums := make([]jet[float64], len(p.terms))
	for n, terms := range p.terms {
		l := &p.e.levels[n]
		var value, first, second sum
		for i, term := range terms {
			rate := dβ*l.integrals[k][i] - ds*l.period[i]
			value.add(term)
			first.add(term * rate)
			second.add(term * rate * rate)
		}
		sums[n] = jet[float64]{value.value(), first.value(), second.value()}
	}
	return truncations(p.e, sums)
}

// inS returns the point's highest truncation, with its derivatives in s.
func (p *point) inS() jet[float64] { return last(p.along(Stretching, 0, 1)) }

func last[T any](list []T) T { return list[len(list)-1] }
