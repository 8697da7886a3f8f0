package views

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/stages/internal/expansion"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// converged is the relative error below which a result has two good digits.
const converged = 0.01

// AverageWarnings lists the reasons to doubt the averages.
func AverageWarnings(a result.Averages) (warnings []string) {
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	c, best := a.Coverage, a.Best()
	escape, lyapunov := best.EscapeRate, best.Means[expansion.Stretching]
	longer := moreCycles(a)

	if !c.Pruned && math.Abs(escape.Value) > escape.Error {
		cause := "cycles are missing, or the expansion has not converged; " + longer
		if c.MaxMultiplier > 0 {
			cause = "the cycles that max_multiplier leaves out still matter, or the expansion has not converged"
		}
		warn("the escape rate of an attractor is 0, but here it is %.2g ± %.1g: %s", escape.Value, escape.Error, cause)
	}
	if c.Pruned && c.MaxMultiplier > 0 && !a.ByStability {
		warn("the errors do not allow for the cycles with |Λ| > %g that max_multiplier leaves out", c.MaxMultiplier)
	}

	if math.IsNaN(lyapunov.Error) {
		warn("the averages have no error estimates, which take %d orders that have a zero and new cycles; %s, or max_order", expansion.MinOrders, longer)
	} else if lyapunov.Error > converged*math.Abs(lyapunov.Value) {
		warn("the expansion has not converged: at order %d, lyapunov is %.3g ± %.1g; %s, or compare with the direct average of a lyapunov stage",
			best.Order, lyapunov.Value, lyapunov.Error, longer)
	}

	var without []string
	for _, row := range a.Rows {
		if !row.HasZero() {
			without = append(without, strconv.Itoa(row.Order))
		}
	}
	if len(without) > 0 {
		warn("the %s has no real zero near 0, and so gives no values, at order %s", a.FunctionName(), strings.Join(without, ", "))
	}

	if a.Asked > a.Supported && a.ByStability {
		warn("the set is likely to lack cycles with |Λ| > %g, so the rows past order %d are incomplete; %s",
			expansion.Cutoff(a.Supported), a.Supported, longer)
	} else if a.Asked > a.Supported {
		warn("max_order is %d, but the table ends at order %d, the last for which the set has every cycle; %s", a.Asked, a.Supported, longer)
	}
	return warnings
}

// moreCycles is the advice for a set that is too small.
func moreCycles(a result.Averages) string {
	switch {
	case a.Searched:
		return "raise the search's effort or max_period"
	case a.ByStability && a.Coverage.MaxMultiplier > 0:
		return "raise max_length or max_multiplier"
	}
	return "raise max_length"
}

func averageNotes(a result.Averages) (notes []string) {
	if a.Coverage.Pruned {
		// The words are the same for every cut, so that variants side by side say them once.
		notes = append(notes, "The grammar has cut part of the attractor away: the averages, and their errors, are those of the remaining set, "+
			"from which orbits escape, and not those of the flow.")
	}
	if a.Searched && !a.ByStability && a.Asked == a.Supported {
		notes = append(notes, fmt.Sprintf("The table ends at length %d, the last at which the search looks complete.", a.Supported))
	}
	if len(a.Outside) > 0 {
		notes = append(notes, "Left out, since they lie off the attractor: "+strings.Join(a.Outside, ", ")+".")
	}
	// The errors are not printed with the table, and a variance often converges far
	// more slowly than the Lyapunov exponent that the warnings go by. The escape
	// rate is left out, since it ought to be 0.
	var vague []string
	for _, q := range allAverages(a)[1:] {
		if e := q.of(a.Best()); e.Error > math.Abs(e.Value)/10 {
			vague = append(vague, fmt.Sprintf("%s = %.2g ± %.1g", q.name, e.Value, e.Error))
		}
	}
	if len(vague) > 0 {
		notes = append(notes, "Not known to one digit: "+strings.Join(vague, ", ")+".")
	}
	if a.ByStability && a.Asked == a.Supported {
		notes = append(notes, fmt.Sprintf("The cutoff stops at %g, since the set is likely to lack cycles below the next.", expansion.Cutoff(a.Supported)))
	}
	if bound := a.Coverage.MaxMultiplier; bound > 0 && !a.ByStability {
		notes = append(notes, fmt.Sprintf("Without the cycles of |Λ| > %g, the highest orders may be worse than lower ones.", bound))
	}
	if n := len(a.Coverage.Unresolved); n > 0 && !a.ByStability {
		notes = append(notes, fmt.Sprintf("The errors allow for %d unresolved cycles, whose weights add up to less than %.1e.", n, a.Coverage.UnresolvedWeight()))
	}
	return notes
}

func zeroWarnings(r result.RepresentationZeros) []string {
	switch z := r.Zeros[len(r.Zeros)-1]; {
	case math.IsNaN(z.Re.Value):
		return []string{fmt.Sprintf("the representation %d has no zero near the imaginary axis at the last order", r.M)}
	case r.M != 0 && !(z.Re.Error <= converged*math.Hypot(z.Re.Value, z.Im.Value)):
		return []string{fmt.Sprintf("the leading zero of the representation %d has not converged, and may come from the truncation alone; it takes longer cycles", r.M)}
	}
	return nil
}
