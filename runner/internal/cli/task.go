package cli

import (
	"context"
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/slurm"
)

func (p *program) taskCommand() *cobra.Command {
	var jobs int
	command := &cobra.Command{
		Use:    slurm.TaskCommand + " DIR NUMBER",
		Short:  "Run one task of a Slurm batch",
		Hidden: true,
		Args:   operands(2, "the batch's folder", "the task's number"),
		RunE:   action(func(ctx context.Context, args []string) error { return p.task(ctx, args[0], args[1], max(jobs, 1)) }),
	}
	command.Flags().IntVar(&jobs, "jobs", 1, "use at most `N` processors")
	return command
}

func (p *program) task(ctx context.Context, dir, number string, jobs int) error {
	b, err := slurm.Open(dir)
	if err != nil {
		return refuse(err)
	}
	task, err := strconv.Atoi(number)
	if err != nil || task < 0 || task >= len(b.Tasks) {
		return refusef("the batch has no task %q", number)
	}
	x, err := p.restore(b)
	if err != nil {
		return err
	}
	seed, err := cache.Open(ctx, b.SeedPath(), cache.Options{ReadOnly: true, Frozen: true})
	if err != nil {
		return err
	}
	p.cachePath = b.CachePath(task)
	var report slurm.Report
	var stages tally
	err = p.withEngine(ctx, cache.Options{Create: true, Base: seed}, jobs, func(config engine.Config) error {
		return p.persevere(func() error {
			return p.evaluate(engine.New(ctx, x, config), b.Tasks[task], engine.Hooks{
				Stage: drawFailure,
				Case: func(c *engine.Evaluation) error {
					report.Add(c.Record())
					return stages.add(c.Record())
				},
			})
		})
	})
	report.Finished = err == nil
	return errors.Join(err, seed.Close(), b.WriteReport(task, report), stages.err())
}

// drawFailure puts the figures of a failure in the cache, for whoever collects it.
func drawFailure(s *engine.Stage) error {
	if s.HasFailed() {
		if _, err := s.Drawings(); !errors.Is(err, engine.ErrNotDrawn) {
			return err
		}
	}
	return nil
}
