package cli

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/orbitrun/orbitrun/runner/internal/slurm"
)

// await waits for the batches, and takes them in. It merges none before all are
// over, since gc could remove results that no run has yet claimed.
func (d *dispatch) await(ctx context.Context, batches []*slurm.Batch) error {
	for _, b := range batches {
		if err := d.watch(ctx, b); err != nil {
			d.cancelOnCtrlC(err, batches)
			return err
		}
	}
	unlock, err := slurm.Lock(ctx, slurm.Root(d.cachePath))
	if err != nil {
		return err
	}
	defer unlock()
	for _, b := range batches {
		err = errors.Join(err, d.takeIn(ctx, b))
	}
	return err
}

// watch waits for a batch under a progress bar.
func (d *dispatch) watch(ctx context.Context, b *slurm.Batch) error {
	var latest atomic.Pointer[slurm.Progress]
	latest.Store(&slurm.Progress{Total: len(b.Tasks)})
	defer d.Follow("tasks", func() (int, int, string) {
		progress := latest.Load()
		return progress.Done, progress.Total, progress.String()
	})()
	var told time.Time
	return b.Wait(ctx, func(progress slurm.Progress) {
		if before := latest.Swap(&progress); progress.Done != before.Done || time.Since(told) > time.Minute {
			told = time.Now()
			d.Log.Info().Msgf("tasks: %d over, %s", progress.Done, progress)
		}
	}, func(err error) {
		d.Log.Warn().Msg(err.Error() + "; still waiting, as the controller may be restarting")
	})
}

// cancelOnCtrlC spares the jobs that were submitted for another file.
func (d *dispatch) cancelOnCtrlC(cause error, batches []*slurm.Batch) {
	for _, b := range batches {
		if !errors.Is(cause, errCtrlC) || b.Path != d.order.Path {
			continue
		}
		if err := b.Cancel(); err != nil {
			d.Log.Error().Strs("jobs", b.Jobs).Msg("cannot cancel the jobs: " + err.Error())
		} else {
			d.Log.Info().Strs("jobs", b.Jobs).Msg("cancelled the jobs")
		}
	}
}

// takeIn merges a batch that is over, under the lock, and tells of its troubles.
func (d *dispatch) takeIn(ctx context.Context, b *slurm.Batch) error {
	const mostTold = 20
	d.harvest.Troubles = nil
	kept, err := b.Merge(ctx, d.config.Cache, &d.harvest)
	if err != nil || d.handingOver {
		return err
	}
	troubles := d.harvest.Troubles
	for _, trouble := range troubles[:min(mostTold, len(troubles))] {
		d.Log.Warn().Msg(trouble)
	}
	if more := len(troubles) - mostTold; more > 0 {
		d.Log.Warn().Msgf("%d more tasks failed or did not finish; their logs are in %s", more, slurm.Root(d.cachePath))
	}
	if !d.finishes(b) {
		return nil
	}
	return b.Remove(kept)
}
