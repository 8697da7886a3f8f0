package verify

import (
	"github.com/orbitrun/orbitrun/runner/internal/build"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
)

// Cached recomputes a stage from its cached inputs, so that a difference shows in
// the stage that makes it, and in no other.
func Cached(s *engine.Stage, tolerance float64) (Finding, error) {
	if !s.HasResult() {
		return Findingf(Missing, "it has no result"), nil
	}
	if s.Ran() {
		return Findingf(Missing, "it was not in the cache, and is now"), nil
	}
	again, err := s.Recompute()
	switch cached := s.Result(); {
	case err != nil:
		return Finding{}, err
	case again.Failure != nil:
		return Findingf(Different, "it now fails: %v", again.Failure), nil
	case again.Result.Output == cached.Output && again.Result.Tables == cached.Tables:
		return Finding{}, nil
	}
	standard := Standard{Tolerance: tolerance, Foreign: s.Result().Processor != build.Processor()}
	tables, err := s.Tables()
	if err != nil {
		return Finding{}, err
	}
	if len(tables) != len(again.Tables) {
		return Findingf(Different, "%d tables, recorded as %d", len(again.Tables), len(tables)), nil
	}
	var finding Finding
	for i := range tables {
		finding = finding.Worse(standard.Table(again.Tables[i], tables[i]))
	}
	if finding.Verdict > Rounding {
		return finding, nil
	}
	output, err := s.Output()
	if err != nil {
		return Finding{}, err
	}
	return finding.Worse(standard.Output(again.Output, output)).Worse(Findingf(Rounding, "in no number's value")), nil
}
