package stages

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A signal is a function of the state that the symmetry leaves unchanged, with its
// values along a trajectory.
type signal struct {
	formula string
	values  []float64
	// rate is a formula that vanishes at its extremes, if one is known.
	rate string
}

func (s signal) spread() float64 { return stat.PopStdDev(s.values, nil) }

func (s signal) maxima() (count float64) {
	for i := 2; i < len(s.values); i++ {
		if s.values[i-1] > s.values[i-2] && s.values[i-1] >= s.values[i] {
			count++
		}
	}
	return count
}

// signals returns one for each of the few variables that vary most. A variable that the flip
// changes is squared, and an angle gives its cosine.
func signals(sys *model.System, t *result.Trajectory) (all []signal) {
	const most = 4
	for j, name := range sys.Variables {
		s := signal{formula: name, values: list.Make(t.Samples.Len(), func(i int) float64 { return t.Samples.Point(i)[j] })}
		if !t.Measured && j < len(sys.Rates) {
			s.rate = sys.Rates[j].String()
		}
		apply := func(format string, f func(float64) float64) {
			s.formula, s.values = fmt.Sprintf(format, name), list.Make(len(s.values), func(i int) float64 { return f(s.values[i]) })
		}
		if slices.ContainsFunc(sys.Group.Angles, func(a symmetry.Angle) bool { return a.Index == j }) {
			apply("cos(%s)", math.Cos)
		} else if sys.Group.Folds() && slices.Contains(sys.Group.Flip, j) {
			if apply("%s^2", func(x float64) float64 { return x * x }); s.rate != "" {
				s.rate = fmt.Sprintf("%s*(%s)", name, s.rate)
			}
		}
		all = append(all, s)
	}
	widest := slices.MaxFunc(all, func(a, b signal) int { return cmp.Compare(a.spread(), b.spread()) }).spread()
	all = slices.DeleteFunc(all, func(s signal) bool { return !(s.spread() > 1e-12*widest) })
	if len(all) > most {
		slices.SortStableFunc(all, func(a, b signal) int { return cmp.Compare(b.spread(), a.spread()) })
		all = all[:most]
	}
	return all
}

// level returns the surface on which a signal has a given quantile of its values. The
// level is rounded to a few digits of the signal's spread, so that it reads well.
func (s signal) level(p float64) string {
	value := stat.Quantile(p, stat.Empirical, slices.Sorted(slices.Values(s.values)), nil)
	digits := int(math.Floor(math.Log10(math.Abs(value)))-math.Floor(math.Log10(min(s.spread(), math.Abs(value))))) + 2
	if math.Abs(value) < s.spread()/1000 || value == 0 {
		return s.formula
	}
	text := strconv.FormatFloat(round(math.Abs(value), digits), 'g', -1, 64)
	if value < 0 {
		return s.formula + " + " + text
	}
	return s.formula + " - " + text
}

// round keeps some significant digits.
func round(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // What was just formatted parses.
	return x
}

// mix returns a + sign·k·b, where k gives the two an equal say.
func mix(a, b signal, sign float64) signal {
	k := round(a.spread()/b.spread(), 1)
	operator, factor := " + ", fmt.Sprintf("%g*", k)
	if sign < 0 {
		operator = " - "
	}
	if k == 1 {
		factor = ""
	}
	return signal{formula: a.formula + operator + factor + b.formula, values: list.Make(len(a.values), func(i int) float64 { return a.values[i] + sign*k*b.values[i] })}
}

// candidateSurfaces lists the surfaces to try on a trajectory: the extremes of each signal,
// three of its levels, and the middle level of its sum with and difference from each other.
func candidateSurfaces(sys *model.System, t *result.Trajectory) (surfaces []model.Formula) {
	var texts []string
	all := signals(sys, t)
	for _, s := range all {
		if strings.HasPrefix(s.rate, "-") {
			// A table would have to escape this, which a spreadsheet takes for a formula of its own.
			s.rate = "0 " + s.rate
		}
		texts = append(texts, s.rate)
	}
	for i, s := range all {
		texts = append(texts, s.level(0.5), s.level(0.25), s.level(0.75))
		for _, other := range all[:i] {
			texts = append(texts, mix(other, s, -1).level(0.5), mix(other, s, 1).level(0.5))
		}
	}
	for i, text := range texts {
		var f model.Formula
		if !slices.Contains(texts[:i], text) && f.UnmarshalText([]byte(text)) == nil && len(sys.CheckSurface(f)) == 0 && sys.OfState(f) {
			surfaces = append(surfaces, f)
		}
	}
	return surfaces
}

// lastLoops returns the end of a trajectory: up to some loops, and not its first tenth.
func lastLoops(sys *model.System, t *result.Trajectory, loops int) *result.Trajectory {
	first, all := t.Samples.Len()/10, signals(sys, t)
	// The signal that passes its mean least often has the longest loops.
	earliest := t.Samples.Len()
	for _, s := range all {
		mean, passes, i := stat.Mean(s.values[first:], nil), 0, len(s.values)-1
		for ; i > first && passes < loops; i-- {
			if s.values[i-1] < mean && s.values[i] >= mean {
				passes++
			}
		}
		earliest = min(earliest, i)
	}
	if len(all) > 0 {
		first = earliest
	}
	end := *t
	end.Samples = reduction.Samples{Times: t.Samples.Times[first:], Points: t.Samples.Points[first*sys.Dim():], Phases: t.Samples.Phases[first:]}
	return &end
}
