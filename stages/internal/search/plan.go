// Package search finds the periodic orbits of a system that has no symbolic
// dynamics to list them.
//
// Guesses come from close returns, where a trajectory nearly meets itself, and from
// joining two known orbits where they nearly meet. The work is cut into pieces. A
// [Ledger] hands them out round by round, and a [Worker] does them; each piece
// depends only on the rounds before it.
package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/attractor"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

// A Plan holds all that the pieces of a search have in common.
type Plan struct {
	attractor.Portrait
	// Starts holds points of the attractor, in the portrait's scales.
	Starts    []float64
	MaxPeriod float64
	Seed      int
}

// UsualLoops is the default for the longest period, and MostLoops its limit.
const UsualLoops, MostLoops = 8, 500

// NewPlan returns the plan of a search around points that lie evenly in time along
// a trajectory. A longest period of 0 is chosen from the time of a loop.
func NewPlan(system flow.System, points []float64, maxPeriod float64, seed int) (Plan, error) {
	portrait, err := attractor.NewPortrait(system, points)
	p := Plan{portrait, slices.Clone(points), cmp.Or(maxPeriod, UsualLoops*portrait.Lap), seed}
	p.Scales.Shrink(p.Starts)
	return p, err
}

// Repeats reports whether the trajectory keeps coming back to a few points, to the last bit.
func (p *Plan) Repeats() bool {
	dim, repeats := len(p.Scales), 0
	for point := range slices.Chunk(p.Starts, dim) {
		if slices.Equal(point, p.Starts[len(p.Starts)-dim:]) {
			repeats++
		}
	}
	return repeats > max(len(p.Starts)/dim/32, 2)
}

// samplesPerLoop is how finely trajectories and orbits are compared.
const samplesPerLoop = 24

// spacing returns the time between samples, and the number of samples in a tick,
// which is 1 if there is none.
func (p *Plan) spacing(system *flow.System) (interval float64, perTick int) {
	switch {
	case system.Discrete:
		return 1, int(system.Tick)
	case system.Tick > 0:
		perTick = int(math.Ceil(samplesPerLoop * system.Tick / p.Loop))
		return system.Tick / float64(perTick), perTick
	}
	return p.Loop / samplesPerLoop, 1
}

// segments returns the number of shooting segments for a period: two or three to
// a loop, and enough to fill every lane. Each iteration of a map is a segment.
func (p *Plan) segments(system *flow.System, period float64) int {
	if system.Discrete {
		return int(math.Round(period))
	}
	return flow.Lanes * int(math.Ceil(2*period/p.Loop/flow.Lanes))
}

// Bins is the number of equal ranges of the period over which guesses are spread.
const Bins = 8

func (p *Plan) bin(period float64) int {
	return min(max(int(math.Ceil(Bins*period/p.MaxPeriod))-1, 0), Bins-1)
}
