package poincare

import "math"

// pass takes a lane over a piece in which g changes sign at most once: by a leap,
// or else at a root.
func (w *Watcher) pass(lane int, a, b *probe, leap bool) {
	t, side := &w.lanes[lane], sideOf(b.height)
	switch {
	case side == t.side:
		return
	case side == sideOf(a.height) && t.side != 0 && float64(t.side)*b.rate > 0:
		// The lane began a little short of the side that it was given, and is on its way.
		return
	}
	rises := t.side < 0 && side > 0
	t.side, t.risen = side, rises && !leap
	switch {
	case !rises || w.extent != nil:
	case leap:
		w.Leaps++
	case a.height < 0:
		w.locate(lane, a, b)
	default:
		w.cross(lane, a, a.time)
	}
}

// cross reports a crossing at a time near a probe's.
func (w *Watcher) cross(lane int, near *probe, time float64) {
	w.probe(&w.trial, lane, near, time)
	w.Crossed(lane, time, w.trial.frame.Phase(), w.x[:w.dim])
}

// locate finds the crossing between two probes by Newton's method, bracketed.
func (w *Watcher) locate(lane int, a, b *probe) {
	low, high, p := a.time, b.time, &w.trial
	time := low + (high-low)*a.height/(a.height-b.height)
	if math.IsNaN(time) {
		time = (low + high) / 2
	}
	for i, close := 0, false; i < 100; i++ {
		w.probe(p, lane, a, time)
		if close || p.height == 0 {
			break
		}
		if p.height < 0 {
			low = time
		} else {
			high = time
		}
		next := time - p.height/p.rate
		close = math.Abs(next-time) < 1e-9*(b.time-a.time)
		if !close && !(next > low && next < high) {
			next = (low + high) / 2
			close = next == low || next == high
		}
		time = next
	}
	w.Crossed(lane, p.time, p.frame.Phase(), w.x[:w.dim])
}
