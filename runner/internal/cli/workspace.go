package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// withCache opens the cache for the length of use. If there is none and it is
// not to be created, use gets nil.
func (p *program) withCache(ctx context.Context, options cache.Options, use func(*cache.Cache) error) error {
	if p.cachePath == "" {
		return refusef("--cache needs a path")
	}
	options.Waiting = func() { p.Log.Info().Str("cache", p.cachePath).Msg("waiting for another process") }
	c, err := cache.Open(ctx, p.cachePath, options)
	if errors.Is(err, cache.ErrAbsent) {
		return use(nil)
	} else if err != nil {
		return refuse(err)
	}
	return errors.Join(use(c), c.Close())
}

// withExistingCache is withCache for the commands that have no use without one.
func (p *program) withExistingCache(ctx context.Context, options cache.Options, use func(*cache.Cache) error) error {
	return p.withCache(ctx, options, func(c *cache.Cache) error {
		if c == nil {
			return p.noCache()
		}
		return use(c)
	})
}

func (p *program) noCache() error {
	return refusef("there is no cache at %s; run an experiment first, or name another with --cache", p.cachePath)
}

// withEngine opens the cache, and passes on the configuration of an engine that uses it.
func (p *program) withEngine(ctx context.Context, options cache.Options, jobs int, use func(engine.Config) error) error {
	code, err := p.code()
	if err != nil {
		return err
	}
	return p.withCache(ctx, options, func(c *cache.Cache) error {
		return use(engine.Config{Cache: c, Code: code, Jobs: jobs, Log: p.Log})
	})
}

// persevere repeats an attempt for as long as it ends in [engine.ErrChanged],
// which mends some damage each time.
func (p *program) persevere(attempt func() error) error {
	const mostAttempts = 100
	for n := 1; ; n++ {
		err := attempt()
		if !errors.Is(err, engine.ErrChanged) || n == mostAttempts {
			return err
		}
		p.Log.Warn().Msg(engine.ErrChanged.Error() + "; starting again, so that all that follows from it is checked")
	}
}

// A tally counts the stages of the cases that it has seen.
type tally cache.Tally

func (t *tally) add(c manifest.Record) error {
	for _, s := range c.Stages {
		switch s.Status {
		case outcome.Ran:
			t.Ran++
		case outcome.Cached:
			t.Cached++
		case outcome.Failed:
			t.Failed++
		case outcome.Skipped:
			t.Skipped++
		}
	}
	return nil
}

// err reports the failures, if there were any.
func (t *tally) err() error {
	if t.Failed == 0 {
		return nil
	}
	return stageFailures(*t)
}

// stageFailures is the error of a run in which stages failed. The causes are in the log.
type stageFailures tally

func (f stageFailures) Error() string {
	if f.Skipped == 0 {
		return count(f.Failed, "stage") + " failed"
	}
	return fmt.Sprintf("%s failed, and %d could not run for that reason", count(f.Failed, "stage"), f.Skipped)
}

func isStageFailure(err error) bool { return errors.As(err, new(stageFailures)) }

// span returns the indices of the cases from first on.
func span(first, n int) []int {
	indices := make([]int, n)
	for i := range indices {
		indices[i] = first + i
	}
	return indices
}

func everyCase(x *experiment.Experiment) []int { return span(0, x.Len()) }
