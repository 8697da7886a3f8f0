package stages

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// expandable returns the cycles that an expansion may use, and notes in a what the
// rest of it should know. Of a searched set, those are the ones on the attractor, up to
// the length at which the set looks complete.
func expandable(sys *model.System, s result.Spectra, a *result.Averages) (result.Spectra, error) {
	set := s.Set
	a.Searched = set.Census != nil
	// A multiplier that is left out changes a cycle's weight in the determinant by its own size.
	doubtful := func(own result.Spectrum) bool {
		last := own.Transverse[len(own.Transverse)-1].Log
		return last > 0 || !a.Zeta && last > math.Log(1e-10)
	}
	switch {
	case s.Partial(sys) && slices.ContainsFunc(s.Spectra, doubtful):
		return s, errors.New("the cycles' weights may depend on multipliers that the floquet stage has left out; raise its exponents, " +
			"until the last is stable for the zeta function, or below 1e-10 for the determinant")
	case set.Cycles[0].Itinerary != "":
		return s, nil
	case !a.Searched:
		return s, errors.New("an expansion needs every cycle up to some length, which guesses do not give; use find_cycles or enumerate_cycles, or a weigh stage")
	case sys.Group.Continuous() && len(sys.Group.Flip) > 0:
		return s, errors.New("cycles that close by a reflection have no one phase to expand in; declare the rotation alone, or use a weigh stage")
	case !slices.ContainsFunc(set.Cycles, func(c result.Cycle) bool { return c.Length > 0 }):
		return s, errors.New("an expansion orders cycles by length, which these lack; name a section under the needs of find_cycles, or use a weigh stage")
	}
	s.Set.Cycles, s.Spectra = nil, slices.Clone(s.Spectra)
	kept := s.Spectra[:0]
	for i, cycle := range set.Cycles {
		switch {
		case cycle.Outside:
			a.Outside = append(a.Outside, cycle.Name())
		case cycle.Mirrored:
			return s, fmt.Errorf("the flip leaves cycle %s in place, so its weight is not that of the others; expand without declaring the flip", cycle.Name())
		case cycle.Length == 0:
			return s, fmt.Errorf("cycle %s never crosses the section, so it has no length; choose a section that every loop crosses", cycle.Name())
		case cycle.Length <= set.Coverage.MaxLength:
			s.Set.Cycles, kept = append(s.Set.Cycles, cycle), append(kept, s.Spectra[i])
		}
	}
	if s.Spectra = kept; len(kept) == 0 {
		return s, errors.New("the search looks complete at no length that has a cycle; raise its effort or max_period, or use a weigh stage")
	}
	return s, nil
}
