package result

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

// A Chart is a pair of coordinates in which to draw a section.
type Chart struct {
	// Origin is the equilibrium, if one lies on the section.
	Origin []float64
	// Directions are orthonormal. Spanned says that they are measured from Origin.
	Directions [2][]float64
	Labels     [2]string
	Spanned    bool
}

// NewChart makes a chart of the first two directions that span a plane.
func NewChart(origin []float64, directions [][]float64, names []string) Chart {
	if len(directions) < 2 {
		return Chart{Origin: origin}
	}
	first, second := slices.Clone(directions[0]), slices.Clone(directions[1])
	floats.Scale(1/floats.Norm(first, 2), first)
	floats.AddScaled(second, -floats.Dot(first, second), first)
	floats.Scale(1/floats.Norm(second, 2), second)
	return Chart{origin, [2][]float64{first, second}, [2]string{"v₁, along " + names[0], "v₂, toward " + names[1]}, true}
}

// Complete gives a chart without directions the two variables that vary most.
func (c *Chart) Complete(sys *model.System, s *reduction.Samples) {
	if c.Spanned {
		return
	}
	spreads := list.Make(len(sys.Variables), func(j int) float64 {
		return stat.PopVariance(list.Make(s.Len(), func(i int) float64 { return s.Point(i)[j] }), nil)
	})
	order := list.Make(len(sys.Variables), func(j int) int { return j })
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(spreads[j], spreads[i]) })
	for k := range c.Directions {
		j := order[min(k, len(order)-1)]
		c.Directions[k], c.Labels[k] = make([]float64, sys.Dim()), sys.Variables[j]
		c.Directions[k][j] = 1
	}
}

func (c Chart) Coordinate(k int, point []float64) float64 {
	if c.Spanned {
		return floats.Dot(point, c.Directions[k]) - floats.Dot(c.Origin, c.Directions[k])
	}
	return floats.Dot(point, c.Directions[k])
}
