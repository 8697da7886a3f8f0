package slurm

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"
)

// doubtLasts is how long after an unanswered sbatch its job may still turn up.
const doubtLasts = patience + 3*time.Minute

// Progress counts a batch's tasks.
type Progress struct {
	Done, Running, Total int
	// Waiting is Slurm's reason for holding back a task, if it is holding one.
	Waiting string
}

// Over reports whether no task is queued or running.
func (p Progress) Over() bool { return p.Done == p.Total }

func (p Progress) String() string {
	text := fmt.Sprintf("%d running, %d queued", p.Running, p.Total-p.Done-p.Running)
	if p.Waiting != "" && p.Waiting != "None" {
		text += " (" + p.Waiting + ")"
	}
	return text
}

// Poll asks Slurm how far the batch is. Slurm forgets a job some minutes after it
// ends, so a task that is not listed counts as over, but only if sbatch has
// answered for it and the listing is one that would show it.
func (b *Batch) Poll() (Progress, error) {
	// The folder is read first: what had run by then, and is not listed later, is over.
	files := b.files()
	switch saved, err := Open(b.dir); {
	case errors.Is(err, fs.ErrNotExist):
		return Progress{}, nil // Another process has collected it.
	case err != nil:
		return Progress{}, err
	case len(saved.Jobs) >= len(b.Jobs):
		b.Jobs, b.Clusters, b.Unanswered = saved.Jobs, saved.Clusters, saved.Unanswered
	}
	tasks, err := b.list()
	if err != nil && b.finished() {
		return Progress{}, nil // The tasks say so themselves.
	} else if err != nil {
		return Progress{}, err
	}
	b.adopt(tasks, files)
	p := Progress{Done: b.Sent(), Total: b.Sent()}
	for _, t := range tasks {
		if array := slices.Index(b.Jobs, t.job); array >= 0 && t.index >= 0 {
			b.states[array*b.ArraySize+t.index] = t.state
		}
		if t.state.over() {
			continue
		}
		if p.Done--; t.state == "PENDING" {
			p.Waiting = t.reason
		} else {
			p.Running++
		}
	}
	if b.Unanswered != nil && time.Since(b.Unanswered.Since) < doubtLasts {
		p.Total, p.Waiting = len(b.Tasks), "sbatch has not said whether Slurm took them"
	}
	return p, nil
}

// list returns the batch's tasks as squeue has them. It is empty only if their own
// cluster has none.
func (b *Batch) list() ([]queued, error) {
	tasks, err := queue(b.selection())
	if err != nil || len(tasks) > 0 || b.finished() {
		return tasks, err
	}
	if !b.IsOwn() {
		return nil, fmt.Errorf("%w: they are another user's, whose jobs Slurm may hide, so that user must collect %s", errCannotAsk, b.dir)
	}
	if b.Home == "" || b.away {
		return nil, nil
	}
	// Clusters often share their folders, so this machine may belong to another.
	local, err := readConfig("")
	if b.away = err == nil && local.name != b.Home; b.away {
		return queue(b.selection())
	}
	return nil, err
}

// selection is the arguments by which squeue and scancel find the batch's jobs.
// The local cluster is not named, as that needs Slurm's accounting database.
func (b *Batch) selection() []string {
	clusters := b.Clusters
	if b.Unanswered != nil && len(b.Unanswered.Clusters) > 0 {
		clusters = b.Unanswered.Clusters
	} else if b.away {
		clusters = []string{b.Home}
	}
	if len(clusters) > 0 {
		return []string{"--name=" + b.JobName, "--clusters=" + strings.Join(clusters, ",")}
	}
	return []string{"--name=" + b.JobName}
}

// adopt takes in an array that Slurm accepted without a word from sbatch. It
// shows in the listing under the batch's name, or has left a report.
func (b *Batch) adopt(tasks []queued, files map[string]bool) {
	id := ""
	for task := b.Sent(); task < min(b.Sent()+b.ArraySize, len(b.Tasks)); task++ {
		if files[b.reportPath(task)] {
			id = "unknown"
		}
	}
	if i := slices.IndexFunc(tasks, func(t queued) bool { return !slices.Contains(b.Jobs, t.job) }); i >= 0 {
		id = tasks[i].job
	}
	if id == "" || b.Sent() == len(b.Tasks) {
		return
	}
	if b.Jobs = append(b.Jobs, id); b.Unanswered != nil && len(b.Unanswered.Clusters) > 0 {
		b.Clusters = b.Unanswered.Clusters
	}
	b.Unanswered = nil
}

// files returns the paths in the batch's folder. If it cannot be read there are
// none, which is never taken for a sign that a task is over.
func (b *Batch) files() map[string]bool {
	entries, _ := os.ReadDir(b.dir)
	files := map[string]bool{}
	for _, entry := range entries {
		files[b.path(entry.Name())] = true
	}
	return files
}

// finished reports whether every task has reached the end of its cases.
func (b *Batch) finished() bool {
	for task := range b.Tasks {
		var report Report
		if readJSON(b.reportPath(task), &report) != nil || !report.Finished {
			return false
		}
	}
	return true
}

// Cancel cancels the batch's jobs, and no others.
func (b *Batch) Cancel() error {
	_, err := command("", "scancel", b.selection()...)
	return err
}
