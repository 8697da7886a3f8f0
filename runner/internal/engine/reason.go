package engine

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

const damaged = "damaged"

// reason says why the stage is not served from the cache, by comparing it with
// the last stage of its id that had a result.
func (s *Stage) reason() string {
	if s.computation != nil && s.computation.damaged {
		return damaged
	}
	for _, precedent := range s.Case.precedents() {
		if before, _ := precedent.Stage(s.ID); before.Hash != "" {
			return cmp.Or(abridge(s.changes(precedent, before)), "no longer in the cache")
		}
	}
	return "never computed"
}

func (s *Stage) changes(precedent cache.Precedent, before manifest.Stage) (changes []string) {
	if before.Kind != s.Kind.Name {
		return []string{fmt.Sprintf("%s.kind: %s → %s", s.ID, before.Kind, s.Kind.Name)}
	}
	if precedent.Code != s.Case.engine.Code.String() || before.Program != s.Kind.Program {
		changes = append(changes, "code changed")
	}
	changes = append(changes, Differences("", precedent.System, s.Case.spec.Settings)...)
	changes = append(changes, Differences(s.ID+".", before.Settings, s.Settings)...)
	if len(before.Needs) != len(s.needs) {
		var needs []string
		for _, need := range s.needs {
			needs = append(needs, need.ID)
		}
		return append(changes, fmt.Sprintf("%s.needs: [%s] → [%s]", s.ID, strings.Join(before.Needs, ", "), strings.Join(needs, ", ")))
	}
	for i, need := range s.needs {
		if was, _ := precedent.Stage(before.Needs[i]); !need.HasResult() {
			changes = append(changes, "input "+need.ID+" may change")
		} else if was.Hash != need.Result().Output.String() {
			changes = append(changes, "input "+need.ID+" changed")
		}
	}
	return changes
}

// Differences spells each setting that is not the same in both lists, in the form
// PREFIX+PATH: OLD → NEW.
func Differences(prefix string, before, after []outcome.Setting) (changes []string) {
	const absent = "(none)"
	value := func(settings []outcome.Setting, path string) string {
		if i := slices.IndexFunc(settings, func(s outcome.Setting) bool { return s.Path == path }); i >= 0 {
			return settings[i].Value
		}
		return absent
	}
	var paths []string
	for _, s := range slices.Concat(before, after) {
		paths = append(paths, s.Path)
	}
	slices.Sort(paths)
	for _, path := range slices.Compact(paths) {
		const longest = 80
		switch was, is := value(before, path), value(after, path); {
		case was == is:
		case len(was)+len(is) > longest:
			changes = append(changes, prefix+path+" changed")
		default:
			changes = append(changes, fmt.Sprintf("%s%s: %s → %s", prefix, path, outcome.Readable(was), outcome.Readable(is)))
		}
	}
	return changes
}

func abridge(changes []string) string {
	const most = 6
	if len(changes) > most {
		changes = append(changes[:most-1:most-1], fmt.Sprintf("and %d more", len(changes)-most+1))
	}
	return strings.Join(changes, "; ")
}
