// Package weights gives each orbit of an incomplete set a weight, such that averages
// over the weighted orbits are nearest to those over a chaotic trajectory. The idea is
// that of Pughe-Sanford, Quinn, Balabanski and Grigoriev, Chaos 35, 063133.
package weights

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/attractor"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Kernels are the functions whose averages are matched: Gaussian bumps of several
// widths, centred on points of the attractor. All lengths are in a portrait's scales.
type Kernels struct {
	group   symmetry.Group
	centres attractor.Cloud
	// widths holds the standard deviation of each bump, and gains its height.
	widths, gains []float64
}

// NewKernels centres kernels on points of the attractor, whose radius is given.
func NewKernels(g symmetry.Group, centres []float64, dim int, radius float64) *Kernels {
	// Narrow bumps tell many orbits apart. Wide ones decide the smooth averages that
	// are wanted in the end, and count for more where few orbits cannot match all.
	shares := []float64{1, 0.5, 0.25}
	k := &Kernels{group: g, centres: attractor.NewCloud(g, centres, dim)}
	for i := range k.centres.Len() {
		share := shares[i%len(shares)]
		k.widths, k.gains = append(k.widths, share*radius), append(k.gains, share*share)
	}
	return k
}

// Means returns the mean of each kernel over consecutive points.
func (k *Kernels) Means(points []float64) []float64 {
	cloud, means := attractor.NewCloud(k.group, points, k.centres.Dim), make([]float64, len(k.widths))
	matcher := k.group.NewMatcher(cloud.Dim)
	for i := range cloud.Len() {
		for c, width := range k.widths {
			var square float64
			if k.group.Continuous() {
				// The best rotation would cost a hundred times as much as the sketches.
				for j, own := range cloud.Sketch(i) {
					gap := own - k.centres.Sketches[c*cloud.Dim+j]
					square += gap * gap
				}
			} else {
				_, square = matcher.Nearest(cloud.Point(i), k.centres.Point(c))
			}
			means[c] += math.Exp(-square / (2 * width * width))
		}
	}
	for c, gain := range k.gains {
		means[c] *= gain / float64(cloud.Len())
	}
	return means
}
