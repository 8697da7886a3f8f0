// Package publish decides which files a run writes, and what it prints.
package publish

import (
	"context"
	"io"
	"strings"
	"sync"

	"github.com/rs/zerolog"

	"github.com/orbitrun/orbitrun/runner/internal/build"
	"github.com/orbitrun/orbitrun/runner/internal/compare"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/outdir"
	"github.com/orbitrun/orbitrun/runner/internal/report"
	"github.com/orbitrun/orbitrun/runner/internal/sweep"
)

// Options say what to publish, and where.
type Options struct {
	Dir string
	// Report asks for report.html and the default figures.
	Report bool
	// Whole, if set, loads the experiment with the variants that the run leaves out.
	Whole func() (*experiment.Experiment, error)
	Log   zerolog.Logger
}

// A Publisher turns an engine's work into an output folder.
type Publisher struct {
	Options
	engine *engine.Engine
	folder *outdir.Folder
	// shown are the cases in the report: all of them, or a sweep's first point.
	shown []*engine.Evaluation
	// sweep is nil unless the experiment is one.
	sweep *sweep.Digest
	// content is a running hash of all that the report shows.
	content digest.Key
	records *manifest.Spool
	// told holds the warnings about figures that have been logged.
	told sync.Map
}

// Open takes hold of the output folder. The record of each case is added to records.
func Open(ctx context.Context, e *engine.Engine, run manifest.Run, records *manifest.Spool, options Options) (*Publisher, error) {
	folder, err := outdir.Open(ctx, options.Dir, options.Log)
	if err != nil {
		return nil, err
	}
	p := &Publisher{Options: options, engine: e, folder: folder, records: records}
	p.content = digest.For(build.Executable(), run.Name, run.File, run.Source, run.Build.Code).Add(run.Sets...).Key()
	if len(run.Axes) > 0 {
		p.sweep = sweep.NewDigest(run.Axes)
	}
	return p, nil
}

// Close lets go of the output folder, which is unchanged unless Finish succeeded.
func (p *Publisher) Close() { p.folder.Close() }

// Case is the engine's hook for a case.
func (p *Publisher) Case(c *engine.Evaluation) error {
	record := c.Record()
	recipe := digest.For(p.content.String(), record.Label())
	for _, s := range record.Stages {
		recipe = recipe.Add(s.ID, strings.Join(s.Needs, "/"), s.Key, s.Hash, s.Tables)
		if s.Hash == "" {
			recipe = recipe.Add(s.Reason)
		}
	}
	p.content = recipe.Key()
	if record.Number <= 1 {
		p.shown = append(p.shown, c)
	}
	if p.sweep == nil {
		return nil
	}
	if err := p.sweep.Add(forDigest(c)); err != nil {
		return err
	}
	return p.records.Add(c.Record())
}

// Finish writes the remaining files and commits the folder. Unless summary is nil,
// it writes there what the run prints.
func (p *Publisher) Finish(run manifest.Run, summary io.Writer) error {
	finish := p.finishVariants
	if p.sweep != nil {
		finish = p.finishSweep
	}
	if err := finish(run, summary); err != nil {
		return err
	}
	if err := p.engine.Err(); err != nil {
		return err
	}
	if p.sweep != nil {
		return p.folder.Commit(run, p.records)
	}
	// Only now are the records final: showing a result may have found it damaged.
	var listed manifest.Spool
	defer listed.Close()
	for _, c := range p.shown {
		if err := p.records.Add(c.Record()); err != nil {
			return err
		}
	}
	if err := p.records.Each(listed.Add); err != nil {
		return err
	}
	if err := p.carryOver(run, &listed); err != nil {
		return err
	}
	return p.folder.Commit(run, &listed)
}

func (p *Publisher) finishVariants(run manifest.Run, summary io.Writer) error {
	if summary != nil {
		if err := compare.Summary(summary, p.outcome(run)); err != nil {
			return err
		}
	}
	return p.putReport(func(w io.Writer) error { return report.Write(w, p.outcome(run), nil) })
}

func (p *Publisher) outcome(run manifest.Run) outcome.Run {
	var cases []outcome.Result
	for _, c := range p.shown {
		cases = append(cases, c.Outcome())
	}
	return run.Outcome(cases)
}

// putReport keeps a report that is current, even if none is asked for.
func (p *Publisher) putReport(write func(io.Writer) error) error {
	const name = "report.html"
	if p.folder.Keep(name, p.content.String()) || !p.Report {
		return nil
	}
	return p.folder.Put(name, p.content.String(), outdir.File{Path: name, Write: write})
}
