package experiment

import (
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
)

// inOrderOfNeed puts each stage after those that it needs, taking always the
// first in the file that is ready. A cycle is a fault, and is cut so that the
// rest can be checked.
func inOrderOfNeed(waiting []*stageSection, faults *fault.List) []*stageSection {
	var ordered []*stageSection
	placed := map[*stageSection]bool{}
	unmet := func(s *stageSection) int {
		return slices.IndexFunc(s.needs, func(n need) bool { return !placed[n.stage] })
	}
	for len(waiting) > 0 {
		next := slices.IndexFunc(waiting, func(s *stageSection) bool { return unmet(s) < 0 })
		if next < 0 {
			// Every waiting stage needs another, so following them must come round.
			var trail []*stageSection
			s := waiting[0]
			for ; !slices.Contains(trail, s); s = s.needs[unmet(s)].stage {
				trail = append(trail, s)
			}
			cycle := trail[slices.Index(trail, s):]
			refuseCycle(cycle, s.needs[unmet(s)].place, faults)
			next = slices.Index(waiting, s)
		}
		ordered, placed[waiting[next]] = append(ordered, waiting[next]), true
		waiting = slices.Delete(waiting, next, next+1)
	}
	return ordered
}

func refuseCycle(cycle []*stageSection, at fault.Place, faults *fault.List) {
	var ids []string
	for _, s := range cycle {
		ids, s.wired = append(ids, strconv.Quote(s.id)), false
	}
	faults.Addf(at, "the stages need each other in a cycle, %s → %s; remove one of these needs", strings.Join(ids, " → "), ids[0])
}
