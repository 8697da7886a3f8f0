package shooting

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

// A LeadingLineariser computes the part of a monodromy that holds its leading
// multipliers, by subspace iteration. Its cost and memory follow their number.
// It is for one goroutine.
//
// Each point of the orbit has a basis of a few transverse vectors. In a sweep, every
// segment carries its point's basis to the next point, where that becomes the new
// basis. Any vectors turn toward the directions that grow most, so the bases settle.
type LeadingLineariser struct {
	system flow.System
	free   []int
	wanted int
	// widths holds a sweeper for each number of vectors that has been needed.
	widths []*sweeper
}

// NewLeadingLineariser returns a lineariser for a number of transverse multipliers.
func NewLeadingLineariser(system flow.System, wanted int) *LeadingLineariser {
	free := system.Free()
	return &LeadingLineariser{system: system, free: free, wanted: min(wanted, len(free)-system.Marginal())}
}

// Monodromy returns factors whose leading multipliers, as many as are wanted, are
// the orbit's. It carries some spare vectors, since the bases settle at the rate of
// the gap to the first direction left out, and doubles them if that is too slow.
func (l *LeadingLineariser) Monodromy(o *Orbit) (Monodromy, error) {
	const spare, settled, periods = 6, 1e-9, 4
	transverse := len(l.free) - l.system.Marginal()
	for k := 0; ; k++ {
		width := min(l.wanted+spare<<k, transverse)
		if k == len(l.widths) {
			l.widths = append(l.widths, newSweeper(&l.system, l.free, width))
		}
		s := l.widths[k]
		s.start(o)
		for range periods*o.Len() + 8 {
			leak, err := s.sweep(o, min(l.wanted+1, width))
			if err != nil {
				return Monodromy{}, err
			}
			if leak < settled || width == transverse {
				return s.monodromy(o), nil
			}
		}
	}
}

// A sweeper carries the marginal directions, and then width more vectors.
type sweeper struct {
	stepper               flow.Stepper
	framer                framer
	size, marginal, width int
	// bases holds each point's vectors, and arrived those that came from the point before.
	bases, arrived [][]float64
	// factors holds each segment's, and growths its marginal directions' ln|Λ|.
	factors, growths    [][]float64
	x, whole, own, left []float64
}

func newSweeper(system *flow.System, free []int, width int) *sweeper {
	vectors := system.Marginal() + width
	stepper := system.NewStepper(flow.Options{Tolerance: flow.Rounding, Tangents: vectors, TangentTolerance: 1e-14})
	return &sweeper{
		stepper: stepper, framer: newFramer(system, stepper, free), size: len(free), marginal: system.Marginal(), width: width,
		x: make([]float64, system.Dim()), whole: make([]float64, vectors*system.Dim()),
		own: make([]float64, vectors*len(free)), left: make([]float64, len(free)),
	}
}

func (s *sweeper) start(o *Orbit) {
	random := rand.New(rand.NewPCG(1, 1))
	s.bases, s.arrived = make([][]float64, o.Len()), make([][]float64, o.Len())
	s.factors, s.growths = make([][]float64, o.Len()), make([][]float64, o.Len())
	for i := range o.Len() {
		for k := range s.own {
			s.own[k] = random.NormFloat64()
		}
		s.orthonormalise(o.Point(i), make([]float64, s.width*s.width), make([]float64, s.marginal))
		s.arrived[i] = slices.Clone(s.own)
	}
}

// orthonormalise replaces the marginal vectors in own by those at x, and makes the
// others orthonormal to them and to each other. It stores the others' old coordinates
// in factor, and adds the logarithms of the marginal ones' lengths to growths.
func (s *sweeper) orthonormalise(x, factor, growths []float64) {
	s.framer.findDirections(x)
	for k := range s.marginal + s.width {
		vector := s.own[k*s.size:][:s.size]
		if copy(s.left, vector); k < s.marginal {
			copy(vector, s.framer.directions[k*s.size:])
		}
		// Twice over, since a vector may lie almost wholly along the earlier ones.
		for j := range 2 * k {
			earlier := s.own[j%k*s.size:][:s.size]
			along := dot(vector, earlier)
			if floats.AddScaled(vector, -along, earlier); j%k >= s.marginal {
				factor[(j%k-s.marginal)*s.width+k-s.marginal] += along
			}
		}
		length := floats.Norm(vector, 2)
		if floats.Scale(1/max(length, 1e-300), vector); k >= s.marginal {
			factor[(k-s.marginal)*(s.width+1)] = length
		} else {
			growths[k] += math.Log(math.Abs(dot(s.left, vector)))
		}
	}
}

// sweep carries every basis through its segment. It returns how far the first
// vectors that arrive lie outside the bases that were there.
func (s *sweeper) sweep(o *Orbit, first int) (leak float64, err error) {
	s.bases, s.arrived = s.arrived, s.bases
	dim, square := len(s.x), s.width*s.width
	// A lane's vectors are made orthonormal at step due, and then again after
	// a pause that keeps each factor well conditioned.
	var due, pauses [flow.Lanes]int
	load := func(lane int) {
		scatter(s.whole, s.own, s.framer.spanned, dim)
		s.stepper.SetTangents(lane, s.whole)
	}
	flow.Drive(s.stepper, flow.Tasks{
		Count: o.Len(), MaxSteps: longestSegment,
		Begin: func(i, lane int) float64 {
			s.factors[i], s.growths[i], due[lane], pauses[lane] = s.factors[i][:0], make([]float64, s.marginal), 1, 1
			s.stepper.SetState(lane, o.Point(i))
			copy(s.own, s.bases[i])
			load(lane)
			return o.Times[i]
		},
		Stepped: func(step flow.Step) bool {
			i, lane := step.Task, step.Lane
			if step.Count < due[lane] && !step.Last {
				return true
			}
			s.stepper.State(lane, s.x)
			s.stepper.Tangents(lane, s.whole)
			if step.Last {
				copy(s.x, o.Point(i+1))
				s.framer.system.Group.Apply(o.Element(i).Inverse(), s.whole, dim)
			}
			gather(s.own, s.whole, s.framer.spanned, dim)
			s.factors[i] = append(s.factors[i], make([]float64, square)...)
			factor := s.factors[i][len(s.factors[i])-square:]
			s.orthonormalise(s.x, factor, s.growths[i])
			if !s.framer.system.Discrete { // One step of a map may stretch by any amount.
				pauses[lane] = nextPause(pauses[lane], factor, s.width)
			}
			due[lane] = step.Count + pauses[lane]
			if load(lane); step.Last {
				s.arrived[(i+1)%o.Len()] = append(s.arrived[(i+1)%o.Len()][:0], s.own...)
			}
			return true
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	for i := 0; i < o.Len() && err == nil; i++ {
		for vector := range slices.Chunk(s.arrived[i][s.marginal*s.size:][:first*s.size], s.size) {
			copy(s.left, vector)
			for known := range slices.Chunk(s.bases[i], s.size) {
				floats.AddScaled(s.left, -dot(s.left, known), known)
			}
			leak = max(leak, floats.Norm(s.left, 2))
		}
	}
	return leak, err
}

// nextPause doubles or halves the steps in a factor, so that the stretches on its
// diagonal differ, from each other and from 1, by between two and four decades.
func nextPause(pause int, factor []float64, width int) int {
	least, most := 1.0, 1.0
	for k := range width {
		least, most = min(least, factor[k*(width+1)]), max(most, factor[k*(width+1)])
	}
	switch {
	case most < 100*least:
		return min(2*pause, 1<<8)
	case most > 1e4*least:
		return max(pause/2, 1)
	}
	return pause
}

// monodromy joins the segments of the last sweep, by the change from the vectors
// that arrived at each point to those that left it.
func (s *sweeper) monodromy(o *Orbit) Monodromy {
	m := Monodromy{Size: s.width, Marginal: make([]float64, s.marginal)}
	change := make([]float64, s.width*s.width)
	for i := range o.Len() {
		next := (i + 1) % o.Len()
		inFrame(change, s.bases[next][s.marginal*s.size:], s.arrived[next][s.marginal*s.size:], s.size)
		m.Factors = append(append(m.Factors, s.factors[i]...), change...)
		floats.Add(m.Marginal, s.growths[i])
	}
	return m
}
