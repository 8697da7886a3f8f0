// Package weights gives each orbit of an incomplete set a weight, such that averages
// over the weighted orbits are nearest to those over a chaotic trajectory. The idea is
// that of Pughe-Sanford, Quinn, Balabanski and Grigoriev, Chaos 35, 063133.
package weights

import (
	"github.com/orbitrun/orbitrun/stages/internal/attractor"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Kernels are the functions whose averages are matched: bumps (1 + d²/4w²)⁻² of
// several widths w, at a distance d from points of the attractor. All lengths are in a portrait's scales.
type Kernels struct {
	group   symmetry.Group
	centres attractor.Cloud
	// widths holds the w of each bump, and gains its height.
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
	// The best rotation would cost a hundred times as much as the sketches. With no
	// group at all, they are the points themselves.
	sketched := k.group.Continuous() || len(k.group.Flip)+len(k.group.Angles) == 0
	for i := range cloud.Len() {
		for c, width := range k.widths {
			var square float64
			if sketched {
				for j, own := range cloud.Sketch(i) {
					gap := own - k.centres.Sketches[c*cloud.Dim+j]
					square += gap * gap
				}
			} else {
				square = matcher.Square(cloud.Point(i), k.centres.Point(c))
			}
			bump := 4 * width * width / (4*width*width + square)
			means[c] += bump * bump
		}
	}
	for c, gain := range k.gains {
		means[c] *= gain / float64(cloud.Len())
	}
	return means
}
