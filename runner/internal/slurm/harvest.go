package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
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
func (r *Report) Add(c manifest.Case) {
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
	// lost says, by case, why its task did not finish.
	lost map[int]string
}

// Fate tells what became of a stage of case i.
func (h *Harvest) Fate(i int, key digest.Key) engine.Fate {
	fate := h.fates[key.String()]
	if fate.Failure == "" {
		fate.Failure = "no task computed it; run again to submit what is missing"
		if why, lost := h.lost[i]; lost {
			fate.Failure = why
		}
	}
	return fate
}

// Collect merges the tasks' caches into c, and removes the batch but for the logs
// of the tasks that had trouble. The batch must be over.
func (b *Batch) Collect(ctx context.Context, c *cache.Cache, h *Harvest) error {
	if _, err := os.Stat(b.path(orderFile)); err != nil {
		return nil // Another process has collected it.
	}
	if h.fates == nil {
		h.fates = map[string]engine.Fate{}
	}
	h.lost = map[int]string{}
	var logs []string
	for task, cases := range b.Tasks {
		if err := merge(ctx, c, b.CachePath(task)); err != nil {
			return err
		}
		var report Report
		_ = readJSON(b.reportPath(task), &report) // A task that was killed leaves none.
		keepLog := !report.Finished
		for _, s := range report.Stages {
			if s.Status == outcome.Failed {
				h.fates[s.Key], keepLog = engine.Fate{Ran: true, Computed: s.Computed, Reused: s.Reused, Failure: s.Reason}, true
			} else if !h.fates[s.Key].Ran || h.fates[s.Key].Failure != "" {
				h.fates[s.Key] = engine.Fate{Ran: true, Computed: s.Computed, Reused: s.Reused}
			}
		}
		if !report.Finished {
			log := tail(b.logPath(task))
			why := fmt.Sprintf("Slurm task %s %s (log: %s)", b.taskID(task), ending(b.states[task], log), b.logPath(task))
			h.Troubles = append(h.Troubles, strings.TrimSpace(why+"\n"+log))
			for _, i := range cases {
				h.lost[i] = why
			}
		} else if keepLog {
			h.Troubles = append(h.Troubles, fmt.Sprintf("Slurm task %s had a stage that failed (log: %s)", b.taskID(task), b.logPath(task)))
		}
		if keepLog {
			logs = append(logs, b.logPath(task))
		}
	}
	return b.removeAllBut(logs)
}

// merge opens a task's cache for writing, so that the journal of one that was
// killed can be played back.
func merge(ctx context.Context, into *cache.Cache, path string) error {
	from, err := cache.Open(ctx, path, cache.Options{})
	if err != nil {
		return ctx.Err() // What is absent or unreadable is missing, and will be submitted again.
	}
	_, err = into.Merge(from)
	return errors.Join(err, from.Close())
}

func (b *Batch) taskID(task int) string {
	if array := task / b.ArraySize; array < len(b.Jobs) {
		return fmt.Sprintf("%s_%d", b.Jobs[array], task%b.ArraySize)
	}
	return fmt.Sprint(task)
}

// ending turns to the log for a task that Slurm has forgotten.
func ending(s state, log string) string {
	switch {
	case s == "TIMEOUT" || strings.Contains(log, "DUE TO TIME LIMIT"):
		return "timed out; run again to resume it, with a longer --time if need be"
	case s == "OUT_OF_MEMORY" || strings.Contains(log, "oom-kill") || strings.Contains(log, "oom_kill"):
		return "ran out of memory; run again with a larger --mem"
	case s == "CANCELLED" || strings.Contains(log, " CANCELLED AT "):
		return "was cancelled"
	case s == "" || s == "COMPLETED":
		return "did not finish"
	}
	return "ended as " + string(s)
}

// tail returns the last lines of a log, indented.
func tail(path string) string {
	const mostBytes, mostLines = 4096, 10
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	_, _ = file.Seek(-mostBytes, io.SeekEnd) // fails if the log is shorter, and then all is read
	end, _ := io.ReadAll(file)
	lines := strings.Split(strings.TrimSpace(string(end)), "\n")
	return "    " + strings.Join(lines[max(0, len(lines)-mostLines):], "\n    ")
}

func (b *Batch) removeAllBut(kept []string) error {
	if err := os.Remove(b.path(orderFile)); err != nil { // first, so that a half-removed batch is not outstanding
		return err
	}
	entries, err := os.ReadDir(b.dir)
	for _, entry := range entries {
		if path := filepath.Join(b.dir, entry.Name()); !slices.Contains(kept, path) {
			err = errors.Join(err, os.Remove(path))
		}
	}
	_ = os.Remove(b.dir) // unless it has logs
	return err
}
