package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/slurm"
)

// A dispatch gets one experiment computed by Slurm, in its own batches and in any
// others that have some of its work.
type dispatch struct {
	*program
	experiment *experiment.Experiment
	config     engine.Config
	// order is the request, without its tasks.
	order slurm.Order
	// given holds the lineages that are, or were, in a batch that this run waits for.
	given   map[string]bool
	harvest slurm.Harvest
	// collecting is the batch whose run collect is finishing. With handingOver, the
	// run is left to the batches' own program.
	collecting  *slurm.Batch
	handingOver bool
}

// finishes reports whether this run takes the place of the one that submitted a
// batch, which can then be removed. Any other is left for collect.
func (d *dispatch) finishes(b *slurm.Batch) bool {
	if d.collecting != nil || d.handingOver {
		return b == d.collecting
	}
	return b.Path == d.order.Path && b.Out == d.order.Out
}

// submit submits the work that is neither cached nor queued, and returns the batches
// to wait for. It returns some with an error if Slurm took only a part.
func (d *dispatch) submit(ctx context.Context, cluster clusterFlags) ([]*slurm.Batch, error) {
	root := slurm.Root(d.cachePath)
	unlock, err := slurm.Lock(ctx, root)
	if err != nil {
		return nil, err
	}
	defer unlock()
	live, w, err := d.survey(ctx)
	if err != nil {
		return nil, err
	}
	due := slices.DeleteFunc(w.cases, func(c dueCase) bool {
		return !slices.ContainsFunc(c.lineages, func(l string) bool { return !d.given[l] })
	})
	if len(due) == 0 {
		return live, nil
	}
	load, seed := w.load(d.order, due, cluster.casesPerTask)
	load.Snapshot, load.Seed = d.experiment.Snapshot(), func(path string) error {
		c, err := cache.Open(ctx, path, cache.Options{Create: true})
		if err != nil {
			return err
		}
		return errors.Join(c.Seed(d.config.Cache, seed.results, seed.systems), c.Close())
	}
	b, err := slurm.Submit(ctx, root, load, cluster.Options)
	if b == nil || b.Sent() == 0 {
		return live, refuse(err)
	}
	for _, lineage := range slices.Concat(load.Keys.Tasks[:b.Sent()]...) {
		d.given[lineage] = true
	}
	d.Log.Info().Strs("jobs", b.Jobs).Msgf("submitted %s, for %d of %d variants and points",
		count(b.Sent(), "task"), len(slices.Concat(b.Tasks[:b.Sent()]...)), d.experiment.Len())
	return append(live, b), err
}

// survey takes in the batches that are over and may serve, even those from before an
// edit. It returns the work that is left, and the live batches that have some of it.
func (d *dispatch) survey(ctx context.Context) (live []*slurm.Batch, w work, err error) {
	batches, err := slurm.Outstanding(slurm.Root(d.cachePath))
	if err != nil {
		return nil, w, err
	}
	if w, err = findWork(ctx, d.experiment, d.config); err != nil {
		return nil, w, err
	}
	merged := false
	for _, b := range batches {
		keys, err := b.Keys()
		if err != nil {
			return nil, w, err
		}
		if !w.overlaps(keys.Tasks) && b.Path != d.order.Path {
			continue
		}
		progress, err := b.Poll()
		if err != nil {
			return nil, w, err
		}
		sent := keys.Tasks[:min(b.Sent(), len(keys.Tasks))]
		if progress.Over() {
			if err := d.takeIn(ctx, b); err != nil {
				return nil, w, err
			}
			merged = true
		} else if w.overlaps(sent) {
			d.Log.Info().Strs("jobs", b.Jobs).Msg("these jobs were submitted earlier, and are not over")
			live = append(live, b)
			for _, lineage := range slices.Concat(sent...) {
				d.given[lineage] = true
			}
		}
	}
	if merged {
		w, err = findWork(ctx, d.experiment, d.config)
	}
	return live, w, err
}

// needed returns the batch that is being collected, after any others that have
// the rest of its experiment's work.
func (d *dispatch) needed(ctx context.Context) (needed []*slurm.Batch, err error) {
	batches, err := d.outstanding(ctx)
	if err != nil {
		return nil, err
	}
	w, err := findWork(ctx, d.experiment, d.config)
	own, keysErr := d.collecting.Keys()
	if err := errors.Join(err, keysErr); err != nil {
		return nil, err
	}
	for _, lineage := range slices.Concat(own.Tasks[:min(d.collecting.Sent(), len(own.Tasks))]...) {
		delete(w.missing, lineage)
	}
	for _, b := range batches {
		if keys, err := b.Keys(); err != nil {
			return nil, err
		} else if b.JobName != d.collecting.JobName && b.Sent() > 0 && w.overlaps(keys.Tasks) {
			needed = append(needed, b)
		}
	}
	return append(needed, d.collecting), nil
}
