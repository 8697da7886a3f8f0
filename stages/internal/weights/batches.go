package weights

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/attractor"
)

// BatchCount is the number of parts into which a trajectory is cut for its errors.
const BatchCount = 32

// A Batch is the integral of an observable over a stretch of time.
type Batch struct{ Integral, Time float64 }

// Batches are consecutive.
type Batches []Batch

// SecondHalf returns the later batches.
func (b Batches) SecondHalf() Batches { return b[len(b)/2:] }

// Mean returns the time average and its standard error. The error comes from the
// batches' scatter, or from that of runs of four if it is larger, as it is when
// the trajectory remembers for longer than a batch.
func (b Batches) Mean() (mean, standardError float64) {
	var total Batch
	for _, batch := range b {
		total = Batch{total.Integral + batch.Integral, total.Time + batch.Time}
	}
	mean = total.Integral / total.Time
	for _, length := range []int{1, 4} {
		var squares, runs float64
		for run := range slices.Chunk(b, length) {
			excess := 0.0
			for _, batch := range run {
				excess += batch.Integral - mean*batch.Time
			}
			squares, runs = squares+excess*excess, runs+1
		}
		if runs > 1 {
			standardError = max(standardError, math.Sqrt(squares*runs/(runs-1))/total.Time)
		}
	}
	return mean, standardError
}

// Doubt returns the largest relative standard error among the mean squares of a
// trajectory's sketches. Its points lie evenly in time, in a portrait's scales.
// Coordinates that are small in those, as a field's high modes are, count for little.
func Doubt(c attractor.Cloud) (doubt float64) {
	const small = 0.1
	for j := range c.Dim {
		batches := make(Batches, BatchCount)
		for i := range c.Len() {
			batch, x := &batches[i*BatchCount/c.Len()], c.Sketch(i)[j]
			batch.Integral, batch.Time = batch.Integral+x*x, batch.Time+1
		}
		mean, standardError := batches.Mean()
		doubt = max(doubt, standardError/max(mean, small))
	}
	return doubt
}
