package stages

import (
	"fmt"

	"github.com/orbitrun/orbitrun/stages/internal/poincare"
)

// mergeNoise applies the section's noise setting to ordered crossings. Its warning
// counts all that were merged, by that setting or by the noise that measured
// samples show. It fails if the section was crossed and no crossing is left.
func mergeNoise(scanner *poincare.Scanner, found []poincare.Crossing, noise float64, measured bool) (kept []poincare.Crossing, warnings []string, err error) {
	seen, kept := len(found), found
	if measured {
		seen = scanner.Rises()
	}
	band, advice := "the noise that the samples show", "move the surface to where the trajectory passes it widely"
	if noise > 0 {
		kept = scanner.Debounce(found, noise)
	}
	if len(kept) < len(found) {
		band, advice = fmt.Sprintf("the band of noise, ±%g", noise), "lower noise, or "+advice
	}
	switch {
	case len(kept) >= seen:
		return kept, nil, nil
	case len(kept) == 0:
		return nil, nil, fmt.Errorf("all %d crossings of the section were merged as noise, for none passes right through %s; %s", seen, band, advice)
	}
	return kept, []string{fmt.Sprintf("%d of %d crossings were merged as noise, which leaves one for each of the %d passages right through %s; "+
		"if the trajectory has more loops than that, %s", seen-len(kept), seen, len(kept), band, advice)}, nil
}
