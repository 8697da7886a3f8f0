package console

import (
	"io"
	"sync"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
)

// refresh is also how long work must last to get a bar.
const refresh = 150 * time.Millisecond

// Follow shows, on a terminal, a bar of the units that poll counts, until stop is called.
func (c *Console) Follow(units string, poll func() (done, total int, activity string)) (stop func()) {
	if !c.animated {
		return func() {}
	}
	stopped := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		tick := time.Tick(refresh)
		wait := func() bool {
			select {
			case <-tick:
				return true
			case <-stopped:
				return false
			}
		}
		if !wait() {
			return
		}
		progress := mpb.New(mpb.WithOutput(c.file), mpb.WithWidth(30), mpb.WithRefreshRate(refresh))
		bar := progress.AddBar(0,
			mpb.PrependDecorators(decor.CountersNoUnit("%d/%d "), decor.Name(units)),
			mpb.AppendDecorators(decor.Elapsed(decor.ET_STYLE_GO), decor.Any(func(decor.Statistics) string {
				_, _, activity := poll()
				return "  " + activity
			})))
		c.printAbove(progress)
		for going := true; going; going = wait() {
			done, total, _ := poll()
			bar.SetTotal(int64(total), false)
			bar.SetCurrent(int64(done))
		}
		// The log is held back until the bar has printed what it was given, and gone.
		c.mu.Lock()
		defer c.mu.Unlock()
		bar.Abort(true)
		progress.Wait()
		c.above = nil
	})
	return sync.OnceFunc(func() {
		close(stopped)
		drawing.Wait()
	})
}

func (c *Console) printAbove(bar io.Writer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.above = bar
}
