package result

import "math"

// Weights holds a weight for each cycle of a set, and the averages that they give.
type Weights struct {
	// Names, Periods and Weights have an entry for each cycle.
	Names            []string
	Periods, Weights []float64
	Averages         []WeightedAverage
	// Trials are fits of more and more cycles to the first half of the trajectory.
	// Floor is the misfit between its two halves, which no fit can be expected to beat.
	Trials []Trial
	Floor  float64
	// Branches, if not 0, is the number of longer trajectories that took its place.
	Branches int
	// Warnings are those of the set.
	Warnings []string
}

// A WeightedAverage is the average of an observable over the weighted cycles.
type WeightedAverage struct {
	Name string
	Mean float64
	// Direct is the trajectory's own average, and DirectError its standard error.
	Direct, DirectError float64
}

// Error adds to the trajectory's error, which the weights inherit, what the cycles
// fail to reproduce of its average.
func (a WeightedAverage) Error() float64 { return math.Hypot(a.DirectError, a.Mean-a.Direct) }

// A Trial is a fit of the shortest cycles, judged by the half of the trajectory
// that it has not seen.
type Trial struct {
	Cycles int
	// Misfit is that of the kernels' means, relative to their size.
	Misfit float64
	// Deviations holds each observable's weighted average minus that half's.
	Deviations []float64
}
