package cli

import (
	"os"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// A warningLog repeats the warnings of results, new or old. Those that variants
// share at one point of a sweep are logged once.
type warningLog struct {
	*program
	point   string
	pending outcome.Remarks
}

func (w *warningLog) add(c manifest.Record) {
	if c.Place() != w.point {
		w.flush("")
		w.point = c.Place()
	}
	for _, s := range c.Stages {
		w.pending.Add(s.ID, c.Variant, s.Warnings...)
	}
}

// flush logs what is pending, but for what the reader is about to see in printout.
func (w *warningLog) flush(printout string) {
	for _, r := range w.pending {
		if strings.Contains(printout, r.Text) && w.logsBesideResults() {
			continue
		}
		line := w.Log.Warn().Str("stage", r.Stage).Str("variant", strings.Join(r.Cases, ","))
		if w.point != "" {
			line = line.Str("point", w.point)
		}
		line.Msg(r.Text)
	}
	w.pending = nil
}

// logsBesideResults reports whether both go to one terminal or file, as text.
func (p *program) logsBesideResults() bool {
	results, resultsErr := os.Stdout.Stat()
	log, logErr := os.Stderr.Stat()
	return !p.logJSON && resultsErr == nil && logErr == nil && os.SameFile(results, log)
}

// evaluate runs an engine under a progress bar, and logs the warnings of its results.
func (p *program) evaluate(e *engine.Engine, indices []int, hooks engine.Hooks) error {
	warnings := warningLog{program: p}
	defer warnings.flush("")
	return warnings.evaluate(e, indices, hooks)
}

// evaluate leaves the warnings of the last point pending.
func (w *warningLog) evaluate(e *engine.Engine, indices []int, hooks engine.Hooks) error {
	defer w.Follow("stages", e.Progress)()
	return e.Evaluate(indices, engine.Hooks{Stage: hooks.Stage, Case: func(c *engine.Evaluation) error {
		w.add(c.Record())
		return hooks.Case(c)
	}})
}
