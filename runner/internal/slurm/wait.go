package slurm

import (
	"context"
	"fmt"
	"slices"
	"time"
)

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

// Poll asks Slurm how far the batch is.
func (b *Batch) Poll() (Progress, error) {
	tasks, err := queue(b.selection())
	if err != nil {
		return Progress{}, err
	}
	p := Progress{Done: len(b.Tasks), Total: len(b.Tasks)}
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
	return p, nil
}

// Wait polls until the batch is over, and reports each change. It asks less often
// as time passes, to spare the controller, and bears with a few failures to answer.
func (b *Batch) Wait(ctx context.Context, changed func(Progress)) error {
	const longestPause, mostFailures = 20 * time.Second, 10
	var last Progress
	failures := 0
	for pause := 200 * time.Millisecond; ; pause = min(pause+pause/8, longestPause) {
		switch p, err := b.Poll(); {
		case err != nil:
			if failures++; failures == mostFailures {
				return fmt.Errorf("%w; the jobs go on, and orbitrun collect will take in their results", err)
			}
		case p.Over():
			return nil
		default:
			if failures = 0; p != last {
				changed(p)
			}
			last = p
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}
