package attractor

import (
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Cloud is a list of points, each with its sketch under a group. Sketches rule
// out most pairs of points at far less cost than matching them would.
type Cloud struct {
	Points, Sketches []float64
	Dim              int
}

// NewCloud returns the cloud of consecutive points, which it keeps.
func NewCloud(g symmetry.Group, points []float64, dim int) Cloud {
	c := Cloud{points, make([]float64, len(points)), dim}
	for i := range c.Len() {
		g.Sketch(c.Sketch(i), c.Point(i))
	}
	return c
}

// Len returns the number of points.
func (c *Cloud) Len() int { return len(c.Points) / c.Dim }

// Point returns point i.
func (c *Cloud) Point(i int) []float64 { return c.Points[i*c.Dim:][:c.Dim] }

// Sketch returns the sketch of point i.
func (c *Cloud) Sketch(i int) []float64 { return c.Sketches[i*c.Dim:][:c.Dim] }

// Square returns the squared distance from point i to point j of another cloud,
// or bound if it is more than that.
func (c *Cloud) Square(m *symmetry.Matcher, i int, other *Cloud, j int, bound float64) float64 {
	least, b := 0.0, other.Sketch(j)
	for k, a := range c.Sketch(i) {
		if least += (a - b[k]) * (a - b[k]); least >= bound {
			return bound
		}
	}
	return min(m.Square(c.Point(i), other.Point(j)), bound)
}

// An Index finds the nearest point of a cloud. It keeps the points in the order of
// the sketches' widest coordinate, and searches outward from the query's place there.
type Index struct {
	cloud Cloud
	axis  int
	order []int
	keys  []float64
}

// NewIndex returns the index of a cloud.
func NewIndex(c Cloud) *Index {
	column := func(j int) []float64 { return list.Make(c.Len(), func(i int) float64 { return c.Sketch(i)[j] }) }
	x := &Index{cloud: c, axis: floats.MaxIdx(list.Make(c.Dim, func(j int) float64 { return stat.PopVariance(column(j), nil) }))}
	x.keys, x.order = column(x.axis), make([]int, c.Len())
	floats.ArgsortStable(x.keys, x.order)
	return x
}

// Nearest returns the point nearest to point i of another cloud, and its squared
// distance; or −1 and bound if none is nearer than that.
func (x *Index) Nearest(m *symmetry.Matcher, other *Cloud, i int, bound float64) (nearest int, square float64) {
	key := other.Sketch(i)[x.axis]
	nearest, square = -1, bound
	try := func(k int) bool {
		if k < 0 || k >= len(x.keys) || (x.keys[k]-key)*(x.keys[k]-key) >= square {
			return false
		}
		if s := other.Square(m, i, &x.cloud, x.order[k], square); s < square {
			nearest, square = x.order[k], s
		}
		return true
	}
	for up, down := sort.SearchFloat64s(x.keys, key), sort.SearchFloat64s(x.keys, key)-1; ; up, down = up+1, down-1 {
		if above, below := try(up), try(down); !above && !below {
			return nearest, square
		}
	}
}
