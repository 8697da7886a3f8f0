package engine

import (
	"errors"
	"time"

	"github.com/rs/zerolog"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// Describe adds the stage's place to a line of the log.
func (s *Stage) Describe(line *zerolog.Event) *zerolog.Event {
	heading := s.Case.Heading()
	if line = line.Str("stage", s.ID).Str("variant", heading.Variant); heading.Number > 0 {
		line = line.Str("point", heading.Place())
	}
	return line
}

// report logs what became of the stage. It is called in the order of the cases, so
// that the log agrees with the record.
func (s *Stage) report() {
	log, f := s.Case.engine.Log, s.computation
	if f == nil || f.pending {
		return
	}
	r := s.record()
	f.mu.Lock()
	news, took := f.owner == s && !f.reported, f.took
	f.reported = f.reported || news
	f.mu.Unlock()
	var line *zerolog.Event
	message := "ran"
	switch {
	case s.rejection != nil || news && r.Status == outcome.Failed:
		line, message = s.Describe(log.Error()), "failed: "+r.Reason
		if p := (*panicError)(nil); errors.As(f.failure, &p) {
			line = line.Str("stack", p.stack)
		}
	case news:
		line = s.Describe(log.Info()).Str("why", r.Reason)
	default:
		s.Describe(log.Debug()).Msg(string(r.Status))
		return
	}
	if r.Computed+r.Reused > 0 {
		line = line.Int("computed", r.Computed).Int("reused", r.Reused)
	}
	if took > 0 {
		line = line.Str("took", max(took.Round(time.Millisecond), time.Millisecond).String())
	}
	line.Msg(message)
}

func (s *Stage) reportDamage(err error) {
	s.Describe(s.Case.engine.Log.Warn()).Msg(err.Error() + "; it must be computed again")
}
