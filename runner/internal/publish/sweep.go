package publish

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/outdir"
	"github.com/orbitrun/orbitrun/runner/internal/report"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
)

// SweepTable is the file with a row for each point and variant.
const SweepTable = "sweep.csv"

// printedPoints is the number of rows of sweep.csv that a run prints.
const printedPoints = 60

// forDigest hides the tables that have nothing for a sweep, so that a trajectory
// is not loaded for every point.
func forDigest(c *engine.Evaluation) outcome.Result {
	shown := c.Outcome()
	for i, s := range c.Stages {
		if !s.HasResult() || s.Result().Spread || len(s.Result().Warnings) > 0 {
			continue
		}
		for _, later := range shown.Stages {
			if slices.Contains(later.Needs, s.ID) && !later.Drawing {
				shown.Stages[i].Views = nil
			}
		}
	}
	return shown
}

func (p *Publisher) finishSweep(run manifest.Run, summary io.Writer) error {
	const figuresName = "sweep figures"
	table, source := p.sweep.Table(), p.content.String()
	if !p.folder.Keep(SweepTable, source) {
		file := outdir.File{Path: SweepTable, Write: func(w io.Writer) error { return tabular.WriteCSV(w, table) }}
		if err := p.folder.Put(SweepTable, source, file); err != nil {
			return err
		}
	}
	draw := sync.OnceValues(func() ([]engine.Drawing, error) {
		drawings, err := p.engine.Draw(p.sweep.Figures)
		if errors.Is(err, engine.ErrNotDrawn) {
			p.Log.Warn().Msg("sweep: " + err.Error())
			return nil, nil
		}
		return drawings, err
	})
	if !p.folder.Keep(figuresName, source) && p.Report {
		drawings, err := draw()
		if err != nil {
			return err
		}
		if err := p.folder.Put(figuresName, source, figureFiles("figures/sweep", drawings)...); err != nil {
			return err
		}
	}
	err := p.putReport(func(w io.Writer) error {
		drawings, err := draw()
		if err != nil {
			return err
		}
		return report.WriteSweep(w, p.outcome(run), table, engine.Pictures(drawings))
	})
	if err != nil || summary == nil {
		return err
	}
	brief := tabular.Rows(tabular.WithoutDetail(table), 0, printedPoints)
	if more := table.Len() - brief.Len(); more > 0 {
		brief.Notes = slices.Concat([]string{fmt.Sprintf("… and %d more, in %s.", more, SweepTable)}, brief.Notes)
	}
	return tabular.Write(summary, brief, tabular.Text)
}
