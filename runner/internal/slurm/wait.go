package slurm

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// Slurm's manual asks programs to spare the controller, so the pause between two
// questions doubles from firstPause to longestPause. The batch's folder is watched
// meanwhile, and tells sooner when the tasks have ended.
const (
	firstPause   = 10 * time.Second
	longestPause = 2 * time.Minute
	// longestSilence outlasts a restart or an upgrade of the controller.
	longestSilence = 2 * time.Hour
)

// Wait returns when the batch is over. It calls changed with each new count, and
// silent when Slurm stops answering.
func (b *Batch) Wait(ctx context.Context, changed func(Progress), silent func(error)) error {
	var last Progress
	answered, failing, reported := time.Now(), false, false
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		p, err := b.Poll()
		switch {
		case err == nil && p.Over():
			return nil
		case errors.Is(err, errCannotAsk) || err != nil && time.Since(answered) > longestSilence:
			return fmt.Errorf("%w; the jobs go on, and orbitrun collect will take in their results", err)
		case err != nil && !failing:
			silent(err)
		case err == nil && p != last:
			changed(p)
		}
		if failing = err != nil; !failing {
			answered, last = time.Now(), p
		}
		const glances = 40 // at the folder, in one pause
		for range glances {
			if !reported && b.reported() {
				// Slurm needs a moment to notice.
				reported, pause = true, time.Second
			}
			select {
			case <-time.After(pause / glances):
			case <-ctx.Done():
				return context.Cause(ctx)
			}
		}
	}
}

// reported tells whether every task that Slurm took has written its report.
func (b *Batch) reported() bool {
	files := b.files()
	for task := range b.Sent() {
		if !files[b.reportPath(task)] {
			return false
		}
	}
	return b.Sent() > 0
}
