package poincare

import (
	"errors"
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// A search is the part of a watcher that cuts a step into pieces, until in each g
// either keeps clear of 0 or is monotone. Interval arithmetic first cuts until no
// function in g has room for a feature; from there a cubic describes g itself.
type search struct {
	enclosure *expression.Enclosure
	box       []expression.Interval
	// plain says that g is a polynomial of low degree, as smooth as the trajectory.
	plain bool

	// inners holds the probe of each depth, and gaps the change of g over its piece.
	inners     [deepest]probe
	gaps       [deepest + 1]float64
	end, trial probe

	// audits is the number of steps still to be probed inside, whatever their ends
	// show. It starts again whenever the inside is a surprise, as it is in the long
	// steps of a polynomial solution.
	audits int
	// shortest is the length of a piece that is not cut further, and pieces counts
	// those of this step.
	shortest float64
	pieces   int
	// extent, if not nil, is the range of g so far. The search is then for that.
	extent *expression.Interval
}

const (
	// lowDegree is the degree up to which a polynomial of smooth things is smooth.
	lowDegree = 3
	// finest is the shortest piece, as a fraction of its step, and deepest the number
	// of cuts that it can take to get there.
	finest, deepest = 1e-14, 56
	auditedSteps    = 32
	mostPieces      = 20_000_000
)

var errTooFine = errors.New("the surface varies too fast for its crossings to be told apart, as where they have no end")

func newSearch(surface *expression.Program, variables int) search {
	s := search{enclosure: surface.Enclosure(), box: make([]expression.Interval, variables), audits: auditedSteps}
	s.plain = s.enclosure.Polynomial && s.enclosure.Degree <= lowDegree
	s.end, s.trial = s.newProbe(), s.newProbe()
	for i := range s.inners {
		s.inners[i] = s.newProbe()
	}
	return s
}

func (s *search) newProbe() probe {
	if s.plain {
		return probe{}
	}
	return probe{values: make([]float64, len(s.enclosure.Variables)), rates: make([]float64, len(s.enclosure.Variables))}
}

func (s *search) startStep(size float64) {
	s.shortest, s.pieces, s.audits = finest*size, 0, max(s.audits-1, 0)
}

// bound encloses g between two probes, with the help of an inner one unless that is nil.
func (s *search) bound(a, m, b *probe) (_ expression.Interval, tame bool) {
	length := b.time - a.time
	check := func(c *arc, value, rate float64) {
		if c.compare(value, rate*length); c.surprising() {
			s.audits = auditedSteps
		}
	}
	if s.plain {
		c := newArc(a.height, b.height, a.rate, b.rate, length)
		if m != nil {
			check(&c, m.height, m.rate)
		}
		return c.bound(), true
	}
	for k, i := range s.enclosure.Variables {
		c := newArc(a.values[k], b.values[k], a.rates[k], b.rates[k], length)
		if m != nil {
			check(&c, m.values[k], m.rates[k])
		}
		s.box[i] = c.bound()
	}
	return s.enclosure.Over(s.box)
}

// dull reports whether values of g within a bound are of no interest.
func (s *search) dull(bound expression.Interval) bool {
	if e := s.extent; e != nil {
		const digits = 1e-8
		slack := digits * digits * (e.High - e.Low)
		if math.IsInf(slack, 1) {
			slack = 0
		}
		return !(bound.Low < e.Low-digits*math.Abs(e.Low)-slack || bound.High > e.High+digits*math.Abs(e.High)+slack)
	}
	return !(bound.Low < 0 && bound.High >= 0)
}

// lookThrough finds the crossings between two probes.
func (w *Watcher) lookThrough(lane int, a, b *probe) error {
	if w.extent != nil {
		include(w.extent, b.height)
	}
	if w.audits == 0 {
		if bound, _ := w.bound(a, nil, b); w.dull(bound) {
			w.pass(lane, a, b, false)
			return nil
		}
	}
	return w.cut(lane, a, b, 0, 0)
}

// abandon ends the search of the current step, with an error if any of it is left.
func (s *search) abandon() { s.pieces = mostPieces }

// cut is lookThrough for a piece at some depth. tameLength is that of the longest
// piece around it on which g is tame, or 0.
func (w *Watcher) cut(lane int, a, b *probe, depth int, tameLength float64) error {
	if w.pieces++; w.pieces > mostPieces {
		return errTooFine
	}
	length := b.time - a.time
	w.gaps[depth] = math.Abs(b.height - a.height)
	if length <= w.shortest || depth == deepest {
		w.passFinest(lane, a, b, depth)
		return nil
	}
	m := &w.inners[depth]
	w.probe(m, lane, a, a.time+inner*length)
	if w.extent != nil {
		include(w.extent, m.height)
	}
	bound, tame := w.bound(a, m, b)
	if tame && tameLength == 0 {
		tameLength = length
	}
	// A polynomial of high degree has features of its own, so many times narrower.
	resolved := length*float64(max(w.enclosure.Degree, lowDegree)) <= tameLength*lowDegree
	if w.dull(bound) || resolved && w.simple(a, m, b) {
		w.pass(lane, a, b, false)
		return nil
	}
	if err := w.cut(lane, a, m, depth+1, tameLength); err != nil {
		return err
	}
	return w.cut(lane, m, b, depth+1, tameLength)
}

// simple reports whether the ends of a smooth piece tell all that can be known of it.
// A shape that is lost in the rounding error at the inner probe, the latest, cannot be.
func (w *Watcher) simple(a, m, b *probe) bool {
	length := b.time - a.time
	c := newArc(a.height, b.height, a.rate, b.rate, length)
	c.compare(m.height, m.rate*length)
	return w.dull(c.bound()) || c.monotone() || !(c.bend()+c.misfit > 2e-15*w.height.Rounding(w.x))
}

// passFinest passes a piece that is too short to cut. If g has changed over it
// nearly as much as over a far longer one, then g is not continuous there.
func (w *Watcher) passFinest(lane int, a, b *probe, depth int) {
	const farLonger = 20
	leap := w.enclosure.Breaks && !(w.gaps[depth] < w.gaps[max(depth-farLonger, 0)]/4)
	if w.extent != nil && w.gaps[depth] > 4*w.gaps[max(depth-farLonger, 0)] {
		if bound, _ := w.bound(a, nil, b); math.IsInf(bound.High-bound.Low, 1) {
			include(w.extent, a.height*math.Inf(1))
			include(w.extent, b.height*math.Inf(1))
		}
	}
	w.pass(lane, a, b, leap)
}

func include(extent *expression.Interval, height float64) {
	if !math.IsNaN(height) {
		extent.Low, extent.High = min(extent.Low, height), max(extent.High, height)
	}
}
