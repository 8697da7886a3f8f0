package spectral

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A machine is an engine with memory, and the way from a state's coordinates to its slots.
type machine struct {
	*engine
	memory []kernel.Vector
	// slotOf gives the slot of each coordinate. The engine may have more modes than
	// a state, and blank lists the slots that then start from 0, as a mean's imaginary part does.
	slotOf, blank []int
	// clock is the coordinate of the time, or −1.
	clock int
	// weighed holds the steps that the weights in memory are for.
	weighed kernel.Vector
}

func (e *Equation) newMachine(b build, modes int) machine {
	m := machine{engine: e.engine(b), clock: -1}
	m.memory = m.newMemory()
	for field := range e.Fields {
		m.blank = append(m.blank, m.domain.Index(field, 0)+1)
		for slot := m.domain.Index(field, 0); slot < m.domain.Index(field+1, 0); slot++ {
			if slot < m.domain.Index(field, modes+1) {
				m.slotOf = append(m.slotOf, slot)
			} else {
				m.blank = append(m.blank, slot)
			}
		}
	}
	if e.clocked {
		m.clock, m.slotOf = len(m.slotOf), append(m.slotOf, m.domain.Coefficients())
	}
	for i := range e.observables {
		m.slotOf = append(m.slotOf, m.domain.Coefficients()+2+i)
	}
	return m
}

// put stores the first coordinates of a state, or of a tangent vector, at a position.
func (m *machine) put(position, lane int, x []float64) {
	memory := m.memory[position:]
	for i, slot := range m.slotOf[:len(x)] {
		memory[slot][lane&7] = x[i]
	}
	for _, slot := range m.blank {
		memory[slot][lane&7] = 0
	}
}

func (m *machine) get(position, lane int, x []float64) {
	memory := m.memory[position:]
	for i, slot := range m.slotOf[:len(x)] {
		x[i] = memory[slot][lane&7]
	}
}

// rates reads the velocity that the engine has found for a lane.
func (m *machine) rates(lane int, v []float64) {
	if m.get(m.output, lane, v); m.clock >= 0 {
		v[m.clock] = 1
	}
}

// take steps the first lanes. It renews the weights only if it must.
func (m *machine) take(steps []float64, longest float64) {
	cruising, changed := true, false
	for lane, h := range steps {
		if h != 0 {
			m.memory[m.step][lane], cruising, changed = h, cruising && h == longest, changed || h != m.weighed[lane]
		}
	}
	if cruising {
		m.cruise()(m.memory, len(steps))
		return
	}
	if changed {
		m.weigh()(m.memory, len(steps))
		copy(m.weighed[:], m.memory[m.step][:len(steps)])
		clear(m.weighed[len(steps):])
	}
	m.advance()(m.memory, len(steps))
}

// A stepper takes steps of one length, and shorter ones where it is asked to.
type stepper struct {
	machine
	// probe serves Velocity and Within, which must not disturb the lanes.
	probe machine
	// A tangent vector has coefficients numbers that move.
	vectors, coefficients int
	// forward and backward are the longest steps.
	forward, backward float64
	// taken holds each lane's last step, or NaN once its state has been set.
	taken [flow.Lanes]float64
	// ended says that the probe holds the velocities at the end of that step.
	ended bool
	// interleaved is made on first use.
	interleaved []*[flow.Lanes]float64
}

// newStepper returns a stepper for states with some modes, which the build may exceed.
func (e *Equation) newStepper(b build, modes int) *stepper {
	s := &stepper{machine: e.newMachine(b, modes), vectors: b.tangents, coefficients: e.WithModes(modes).Coefficients(), forward: b.longest}
	b.tangents = 0
	s.probe = e.newMachine(b, modes)
	// Backward in time, a damped mode grows. A step may let it grow e-fold.
	s.backward = s.forward
	for _, t := range e.linearPart(b.stiffness) {
		s.backward = min(s.backward, 1/math.Abs(t.weight*math.Pow(float64(b.modes)*e.Wavenumber(), float64(t.order))))
	}
	return s
}

func (s *stepper) Dim() int { return len(s.slotOf) }

func (s *stepper) Velocity(dst, x []float64) {
	s.probe.put(s.probe.input, 0, x[:s.Dim()])
	s.probe.velocity()(s.probe.memory, 1)
	s.probe.rates(0, dst[:s.Dim()])
	s.ended = false
}

func (s *stepper) SetState(lane int, x []float64) {
	s.put(s.state, lane, x[:s.Dim()])
	s.taken[lane] = math.NaN()
}

func (s *stepper) State(lane int, dst []float64) { s.get(s.state, lane, dst[:s.Dim()]) }

func (s *stepper) SetTangents(lane int, vectors []float64) {
	for k := range s.vectors {
		s.put(s.tangents+k*s.domain.Coefficients(), lane, vectors[k*s.Dim():][:s.coefficients])
	}
}

func (s *stepper) Tangents(lane int, dst []float64) {
	for k := range s.vectors {
		vector := dst[k*s.Dim():][:s.Dim()]
		s.get(s.tangents+k*s.domain.Coefficients(), lane, vector[:s.coefficients])
		clear(vector[s.coefficients:])
	}
}

// InterleavedTangents gives a vector that stays 0 for each coordinate that tangents lack.
func (s *stepper) InterleavedTangents() (all []*[flow.Lanes]float64) {
	if s.interleaved != nil {
		return s.interleaved
	}
	for k := range s.vectors {
		for _, slot := range s.slotOf[:s.coefficients] {
			all = append(all, &s.memory[s.tangents+k*s.domain.Coefficients()+slot])
		}
		for range s.Dim() - s.coefficients {
			all = append(all, new([flow.Lanes]float64))
		}
	}
	s.interleaved = all
	return all
}

// Step goes backward only as far as the damped modes allow, and gives NaN beyond that.
func (s *stepper) Step(steps *[flow.Lanes]float64) {
	lanes := 0
	for lane, limit := range steps {
		if limit != 0 {
			steps[lane], lanes = min(limit, s.forward), lane+1
		}
	}
	s.take(steps[:lanes], s.forward)
	for lane, h := range steps[:lanes] {
		if h != 0 && !(math.Abs(s.memory[s.check][lane]) < math.Inf(1) && h >= -s.backward) {
			steps[lane] = math.NaN()
		}
	}
	s.taken, s.ended = *steps, false
}

// Within takes a step of its own to a time inside the last one. At the end of the
// step, where it is asked most, it finds the velocities of all lanes at once.
func (s *stepper) Within(lane int, t float64, x, v []float64) {
	p := &s.probe
	if t == s.taken[lane] && t != 0 {
		if !s.ended {
			copy(p.memory[p.input:][:p.slots], s.memory[s.state:])
			p.velocity()(p.memory, flow.Lanes)
			s.ended = true
		}
		s.get(s.state, lane, x[:s.Dim()])
		p.rates(lane, v[:s.Dim()])
		return
	}
	for slot := range s.slots {
		p.memory[p.state+slot][0] = s.memory[s.start+slot][lane]
	}
	if t != 0 {
		p.take([]float64{t}, s.forward)
	}
	p.get(p.state, 0, x[:s.Dim()])
	s.Velocity(v, x)
}
