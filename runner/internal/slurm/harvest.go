package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// A Report is what a task says of the stages that ran or failed in it.
type Report struct {
	Stages []manifest.Stage `json:"stages"`
	// Finished is set if the task reached the end of its cases.
	Finished bool `json:"finished"`
}

// Add takes in the record of a case.
func (r *Report) Add(c manifest.Record) {
	for _, s := range c.Stages {
		if s.Status == outcome.Ran || s.Status == outcome.Failed {
			r.Stages = append(r.Stages, s)
		}
	}
}

// WriteReport is a task's last act.
func (b *Batch) WriteReport(task int, r Report) error { return writeJSON(b.reportPath(task), &r) }

// A Harvest is what became of the tasks of some batches.
type Harvest struct {
	// Troubles describes each task that failed or did not finish, and names its log.
	Troubles []string
	fates    map[string]engine.Fate
	// lost says, by a stage's lineage, why its task did not finish.
	lost map[string]string
}

// Fate tells what became of the stage with this lineage and key.
func (h *Harvest) Fate(lineage, key digest.Key) engine.Fate {
	fate := h.fates[key.String()]
	fate.Failure = cmp.Or(fate.Failure, h.lost[lineage.String()], "no task computed it; run again to submit what is missing")
	return fate
}

// Merge takes the batch's results into c, and deletes nothing. The batch must be
// over. It returns the files to keep if the batch is now removed: the logs of tasks
// that had trouble, and caches that are damaged.
func (b *Batch) Merge(ctx context.Context, c *cache.Cache, h *Harvest) (kept []string, err error) {
	if _, err := os.Stat(b.path(orderFile)); errors.Is(err, fs.ErrNotExist) {
		return nil, nil // Another process has collected it.
	}
	keys, err := b.Keys()
	if err != nil {
		return nil, err
	}
	if h.fates == nil {
		h.fates, h.lost = map[string]engine.Fate{}, map[string]string{}
	}
	var unread error
	take := func(path string, expected bool) {
		switch err := merge(ctx, c, path); {
		case errors.Is(err, cache.ErrDamaged):
			kept = append(kept, path)
			h.Troubles = append(h.Troubles, path+" is damaged, and is kept; what was whole in it has been taken in")
		case errors.Is(err, cache.ErrAbsent):
			if expected { // A network file system may be slow to show it.
				unread = cmp.Or(unread, fmt.Errorf("cannot take in %s: its task finished, but the file is missing or empty", path))
			}
		case err != nil:
			unread = cmp.Or(unread, fmt.Errorf("cannot take in %s: %w", path, err))
		}
	}
	take(b.SeedPath(), false) // c had all of it once, but may have lost some since.
	for task := range b.Tasks {
		var report Report
		_ = readJSON(b.reportPath(task), &report) // A task that was killed leaves none.
		take(b.CachePath(task), report.Finished)
		var lineages []string
		if task < len(keys.Tasks) {
			lineages = keys.Tasks[task]
		}
		if h.add(b, task, report, lineages) {
			kept = append(kept, b.logPath(task))
		}
	}
	if unread != nil {
		return nil, fmt.Errorf("%w\nnothing was deleted, so try again; to give up what is not yet in the cache, remove %s", unread, b.dir)
	}
	return kept, c.Sync()
}

// add enters the fates of a task's stages, and reports whether it had trouble.
func (h *Harvest) add(b *Batch, task int, report Report, lineages []string) (trouble bool) {
	for _, s := range report.Stages {
		if s.Status == outcome.Failed {
			h.fates[s.Key], trouble = engine.Fate{Ran: true, Computed: s.Computed, Reused: s.Reused, Failure: s.Reason}, true
		} else if !h.fates[s.Key].Ran || h.fates[s.Key].Failure != "" {
			h.fates[s.Key] = engine.Fate{Ran: true, Computed: s.Computed, Reused: s.Reused}
		}
	}
	if report.Finished || task >= b.Sent() {
		if trouble {
			h.Troubles = append(h.Troubles, fmt.Sprintf("Slurm task %s had a stage that failed (log: %s)", b.taskID(task), b.logPath(task)))
		}
		return trouble
	}
	log := tail(b.logPath(task))
	why := fmt.Sprintf("Slurm task %s %s (log: %s)", b.taskID(task), ending(b.states[task], log), b.logPath(task))
	h.Troubles = append(h.Troubles, strings.TrimSpace(why+"\n"+log))
	for _, lineage := range lineages {
		h.lost[lineage] = cmp.Or(h.lost[lineage], why)
	}
	return true
}

// merge takes in one cache. SQLite reports some failures to read as damage, so
// that verdict stands only if the file can be read through and it is then repeated.
func merge(ctx context.Context, into *cache.Cache, path string) error {
	if err := mergeOnce(ctx, into, path); !errors.Is(err, cache.ErrDamaged) {
		return err
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, file)
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return mergeOnce(ctx, into, path)
}

// mergeOnce opens the cache for writing if it has a journal, which a task that was
// killed leaves to be played back. Otherwise its writer is done with it.
func mergeOnce(ctx context.Context, into *cache.Cache, path string) error {
	_, walErr := os.Stat(path + "-wal")
	_, journalErr := os.Stat(path + "-journal")
	closed := errors.Is(walErr, fs.ErrNotExist) && errors.Is(journalErr, fs.ErrNotExist)
	from, err := cache.Open(ctx, path, cache.Options{ReadOnly: closed, Frozen: closed})
	if errors.Is(err, cache.ErrUnusable) {
		return cache.ErrDamaged
	} else if err != nil {
		return err
	}
	merged, err := into.Merge(from)
	if err = errors.Join(err, from.Close()); err == nil && merged.Damaged > 0 {
		return cache.ErrDamaged
	}
	return err
}

// Remove deletes a batch that has been merged, but for the files that Merge named.
func (b *Batch) Remove(kept []string) error {
	// The order goes first, so that a half-removed batch is not outstanding.
	if err := os.Remove(b.path(orderFile)); errors.Is(err, fs.ErrNotExist) {
		return nil // Another process has collected it.
	} else if err != nil {
		return err
	}
	entries, err := os.ReadDir(b.dir)
	for _, entry := range entries {
		path := b.path(entry.Name())
		if owner, _, _ := strings.Cut(entry.Name(), ".db-"); !slices.Contains(kept, path) && !slices.Contains(kept, b.path(owner+".db")) { // with its journal
			err = errors.Join(err, os.Remove(path))
		}
	}
	_ = os.Remove(b.dir) // unless it has logs
	return err
}
