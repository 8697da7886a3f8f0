package publish

import (
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// carryOver keeps the files of each variant that the run left out, if it would
// have written the same ones, and adds the variant to the list.
func (p *Publisher) carryOver(run manifest.Run, listed *manifest.Spool) error {
	if p.Whole == nil {
		return nil
	}
	left := slices.DeleteFunc(p.folder.Previous().Cases, func(old manifest.Record) bool {
		return old.Number > 0 || slices.ContainsFunc(p.shown, func(c *engine.Evaluation) bool { return c.Heading().Variant == old.Variant })
	})
	if len(left) == 0 {
		return nil
	}
	whole, err := p.Whole()
	if err != nil || whole.Source != run.Source {
		return nil // Nothing then vouches for their files.
	}
	for _, old := range left {
		c, err := whole.Case(slices.Index(whole.Variants, old.Variant))
		if err != nil || !engine.Current(p.engine.Code, c, old) || !p.folder.KeepAll(Dir(old)+"/") {
			continue
		}
		old.Carried = true
		for i := range old.Stages {
			s := &old.Stages[i]
			s.Status, s.Reason, s.Computed, s.Reused = outcome.Cached, "", 0, s.Computed+s.Reused
		}
		if err := listed.Add(old); err != nil {
			return err
		}
	}
	return nil
}
