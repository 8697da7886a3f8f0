package render

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// A ruler is the marks along one axis, and its name.
type ruler struct {
	ticks []tick
	// minor holds the places of the unlabelled marks.
	minor []float64
	// name says what the numbers are. If they would be long, it takes an offset
	// and a power of ten out of them: (λ − 0.12) / 10⁻⁹.
	name string
}

type tick struct {
	// at is the place in the unit interval.
	at    float64
	label label
}

// newRuler returns as many ticks as have room along an axis of this length,
// which runs along direction on the page.
func newRuler(s *scale, length float64, direction point) ruler {
	const gap = 7
	var r ruler
	for most := min(9, 3+length/30); most >= 1.5; most *= 0.8 {
		next := s.ruler(most)
		if len(next.ticks) < 2 && len(r.ticks) > 0 {
			break
		}
		r = next
		crowded := false
		for i := 1; i < len(r.ticks); i++ {
			a, b := r.ticks[i-1], r.ticks[i]
			step := direction.times((b.at - a.at) * length)
			crowded = crowded || math.Abs(step.x) < (a.label.width+b.label.width)/2+gap && math.Abs(step.y) < tickSize
		}
		if !crowded {
			break
		}
	}
	return r
}

func (r ruler) widest() float64 {
	widest := 0.0
	for _, t := range r.ticks {
		widest = max(widest, t.label.width)
	}
	return widest
}

// ruler divides the axis in at most so many parts.
func (s *scale) ruler(most float64) ruler {
	if s.Log && s.high-s.low >= 1 {
		return s.logRuler(most)
	}
	low, high := max(s.value(0), -largest), min(s.value(1), largest)
	step, power := roundStep(max((high-low)/most, 1e-300), s.integers && high-low >= 1)
	first, last := math.Ceil(low/step-1e-9), math.Floor(high/step+1e-9)
	if last <= first && most < 8 && (!s.integers || step > 1) {
		return s.ruler(most + 1)
	}

	// Ticks are counted in units of 10^power, which keeps their labels exact.
	multiple := math.Round(step / math.Pow10(power))
	r, offset := ruler{name: s.Label}, 0.0
	if max(math.Abs(first), math.Abs(last))*multiple >= 1e5 {
		offset = math.Trunc(first*multiple/100) * 100
		sign := " − "
		if offset < 0 {
			sign = " + "
		}
		shift, _ := strconv.ParseFloat(strconv.FormatFloat(math.Abs(offset), 'f', 0, 64)+"e"+strconv.Itoa(power), 64) // a number by construction
		r.name = cmp.Or(r.name, "value") + sign + strings.Replace(strconv.FormatFloat(shift, 'g', -1, 64), "-", "−", 1)
	}
	top := max(math.Abs(first*multiple-offset), math.Abs(last*multiple-offset), 1)
	factor := power + int(math.Log10(top)+1e-9)
	if -3 <= factor && factor <= 4 {
		factor = 0
	} else if r.name = cmp.Or(r.name, "value"); strings.Contains(r.name, " ") {
		r.name = "(" + r.name + ") / " + powerOfTen(factor)
	} else {
		r.name += " / " + powerOfTen(factor)
	}
	for i := range int(last-first) + 1 {
		n := (first + float64(i)) * multiple
		shown := n - offset
		if shown == 0 {
			shown = 0 // not −0
		}
		text := strconv.FormatFloat(shown*math.Pow10(power-factor), 'f', max(0, factor-power), 64)
		if at := s.unit(n * math.Pow10(power)); finite(at) {
			r.ticks = append(r.ticks, tick{at, typeset(strings.Replace(text, "-", "−", 1), tickSize)})
		}
	}
	return r
}

// roundStep returns the smallest of 1, 2 and 5 times 10^power that reaches least.
func roundStep(least float64, integers bool) (step float64, power int) {
	if integers {
		least = max(least, 1)
	}
	for power = int(math.Floor(math.Log10(least))); ; power++ {
		for _, multiple := range []float64{1, 2, 5} {
			if step = multiple * math.Pow10(power); step >= least {
				return step, power
			}
		}
	}
}

func (s *scale) logRuler(most float64) ruler {
	r := ruler{name: s.Label}
	span := s.high - s.low
	stride, _ := roundStep(span/most, true)
	plain := -3.5 < s.low && s.high < 4.5
	for decade := int(math.Floor(s.low)); float64(decade) <= s.high; decade++ {
		for digit := 1; digit <= 9; digit++ {
			at := (float64(decade) + math.Log10(float64(digit)) - s.low) / span
			if at < -1e-9 || at > 1+1e-9 {
				continue
			}
			text := powerOfTen(decade)
			switch {
			case span < 2 && (digit == 1 || digit == 2 || digit == 5):
				if plain {
					text = strconv.FormatFloat(float64(digit)*math.Pow10(decade), 'f', max(0, -decade), 64)
				} else if digit > 1 {
					text = strconv.Itoa(digit) + "×" + text
				}
				fallthrough
			case digit == 1 && decade%int(stride) == 0:
				r.ticks = append(r.ticks, tick{at, typeset(text, tickSize)})
			case stride == 1 || digit == 1 && stride <= 5:
				r.minor = append(r.minor, at)
			}
		}
	}
	return r
}

func powerOfTen(power int) string {
	return "10" + strings.Map(func(r rune) rune {
		if r == '-' {
			return '⁻'
		}
		return superscripts[0][r-'0']
	}, strconv.Itoa(power))
}
