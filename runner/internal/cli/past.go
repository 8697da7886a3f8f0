package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tableblob"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
)

const runReferences = "a number from history, last, previous, yesterday or a date such as 2026-03-31"

// findRun returns the finished run of an experiment that a user refers to. A day
// stands for the last run before its end.
func findRun(runs []cache.Run, name, reference string, now time.Time) (cache.Run, error) {
	finished := func(r cache.Run) bool { return r.State == manifest.Done || r.State == manifest.Failed }
	if number, err := strconv.Atoi(reference); err == nil {
		switch i := slices.IndexFunc(runs, func(r cache.Run) bool { return r.Number == number }); {
		case i < 0:
			return cache.Run{}, refusef("there is no run %d; orbitrun history lists them", number)
		case runs[i].Name != name:
			return cache.Run{}, refusef("run %d is of the experiment %q, not %q", number, runs[i].Name, name)
		case !finished(runs[i]):
			return cache.Run{}, refusef("run %d did not finish", number)
		default:
			return runs[i], nil
		}
	}
	runs = slices.DeleteFunc(slices.Clone(runs), func(r cache.Run) bool { return r.Name != name || !finished(r) })
	day := reference
	if reference == "yesterday" {
		day = now.AddDate(0, 0, -1).Format(time.DateOnly)
	}
	if start, err := time.ParseInLocation(time.DateOnly, day, now.Location()); err == nil {
		runs = slices.DeleteFunc(runs, func(r cache.Run) bool { return !r.Started.Before(start.AddDate(0, 0, 1)) })
	} else if reference == "previous" {
		runs = runs[:max(0, len(runs)-1)]
	} else if reference != "last" {
		return cache.Run{}, refusef("--run takes %s, not %q", runReferences, reference)
	}
	if len(runs) == 0 {
		return cache.Run{}, refusef("no finished run of %q answers to %q; orbitrun history lists them", name, reference)
	}
	return runs[len(runs)-1], nil
}

// pastCases returns the chosen variants of one point of a past run.
func (p *program) pastCases(c *cache.Cache, x *experiment.Experiment, reference string, f viewFlags) (run cache.Run, cases []outcome.Result, err error) {
	runs, err := c.Runs()
	if err != nil {
		return run, nil, err
	}
	// Only its number calls up a run of another file that has the experiment's name.
	runs = slices.DeleteFunc(runs, func(r cache.Run) bool { return strconv.Itoa(r.Number) != reference && x.IsOtherFile(r.Path) })
	if run, err = findRun(runs, x.Name, reference, time.Now()); err != nil {
		return run, nil, err
	}
	p.Log.Info().Msgf("run %d, of %s, was: %s", run.Number, run.Started.Local().Format(time.DateTime),
		strings.Join(slices.Concat([]string{run.Path}, run.Sets), " --set "))
	for _, variant := range f.Variants {
		if !slices.Contains(run.Variants, variant) {
			return run, nil, refusef("run %d has no variant %q%s", run.Number, variant, param.Suggest(variant, run.Variants))
		}
	}
	points := 1
	var warnings outcome.Remarks
	err = c.Cases(run.Number, func(past manifest.Record) error {
		points = max(points, past.Number)
		if max(past.Number, 1) != max(f.point, 1) || len(f.Variants) > 0 && !slices.Contains(f.Variants, past.Variant) {
			return nil
		}
		cases = append(cases, past.Outcome(func(i int) outcome.Views { return storedViews{c, past.Stages[i].Tables, run.Number} }))
		for _, s := range past.Stages {
			warnings.Add(s.ID, past.Variant, s.Warnings...)
		}
		return nil
	})
	for _, r := range warnings {
		p.Log.Warn().Str("stage", r.Stage).Str("variant", strings.Join(r.Cases, ",")).Int("run", run.Number).Msg(r.Text)
	}
	if err == nil {
		_, err = p.choosePoint(f.point, points)
	}
	return run, cases, err
}

// storedViews shows a stage of a past run, whose output may be of a type that no
// longer exists.
type storedViews struct {
	cache *cache.Cache
	hash  string
	run   int
}

func (v storedViews) Tables() ([]view.Table, error) {
	if v.hash == "" {
		return nil, nil
	}
	hash, err := digest.Parse[digest.Hash](v.hash)
	if err != nil {
		return nil, err
	}
	data, err := v.cache.Load(hash)
	if err != nil {
		return nil, fmt.Errorf("the tables of run %d are lost: %w", v.run, err)
	}
	return tableblob.Decode(data)
}

func (storedViews) Pictures() ([]outcome.Picture, error) { return nil, nil }
