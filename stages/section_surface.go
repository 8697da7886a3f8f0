package stages

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/equilibrium"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// spanNames lists the variables, and then the parts of each eigenvector, the
// first eigenvector under both of its names.
func spanNames(sys *model.System) []string {
	names := append(slices.Clone(sys.Variables), "unstable_real", "unstable_imag")
	for k := range sys.SliceDim() {
		names = append(names, fmt.Sprintf("eigenvector_%d_real", k+1), fmt.Sprintf("eigenvector_%d_imag", k+1))
	}
	return names
}

func checkSpan(sys *model.System, span []string, hasEquilibrium bool) (problems []param.Problem) {
	switch {
	case sys.Domain() != nil:
		return []param.Problem{param.Problemf("span", "a plane among fields would take a direction for each coefficient; give a surface")}
	case sys.Group.Folds():
		return []param.Problem{param.Problemf("span", "under a flip the section must be symmetric; give a surface that the flip leaves unchanged")}
	case !hasEquilibrium:
		problems = append(problems, param.Problemf("span", "a span is a plane through an equilibrium; name an equilibrium stage under needs"))
	case len(span) != sys.SliceDim()-1:
		problems = append(problems, param.Problemf("span", "a plane in this %d-dimensional reduced space is spanned by %d directions, not %d",
			sys.SliceDim(), sys.SliceDim()-1, len(span)))
	}
	for i, name := range span {
		if names := spanNames(sys); !slices.Contains(names, name) {
			problems = append(problems, model.ProblemAt(fmt.Sprintf("%q is not a variable or a part of an eigenvector%s", name, param.Suggest(name, names)), "span", strconv.Itoa(i)))
		} else if slices.Contains(span[:i], name) {
			problems = append(problems, model.ProblemAt(fmt.Sprintf("%q is listed twice, so the directions span no plane", name), "span", strconv.Itoa(i)))
		}
	}
	return problems
}

// defineSection sets the section, and as much of the chart as the section determines.
func defineSection(c *result.Crossings, sys *model.System, p sectionParams, in sectionInputs) error {
	c.Section = result.Surface{Template: in.Trajectory.Template, Falling: p.Direction == "falling", Both: p.Direction == "both", Stepping: in.Trajectory.Stepping}
	if p.Surface == nil && len(p.Span) == 0 {
		c.Section.Strobe, c.Section.Falling, c.Section.Both = true, false, false
		return nil
	}
	if p.Surface != nil {
		c.Section.Formula = p.Surface.String()
	}
	if in.Equilibrium == nil || p.Surface != nil && sys.Scope().Timed(*p.Surface) {
		return nil
	}
	wave, err := in.Equilibrium.One()
	if err != nil {
		return err
	}
	slice := sys.Slice(c.Section.Template)
	point, _, err := equilibrium.InSlice(slice, wave.Root, wave.Modes[0])
	if p.Surface != nil {
		values := make([]float64, 1+sys.Dim())
		if err == nil {
			c.Section.Compile(sys).Surface.Evaluate(values, point)
		}
		if err == nil && math.Abs(values[0]) <= 1e-5*floats.Norm(values[1:], 2)*floats.Norm(point, 2) {
			c.Chart.Origin = point
		}
		return nil
	}
	if err != nil {
		return errors.New("the equilibrium lies on the slice border, so no plane in the slice passes through it; give a surface, or another template")
	}
	directions := list.Make(len(p.Span), func(i int) []float64 { return spanDirection(sys, slice, wave, p.Span[i]) })
	if c.Section.Normal, err = planeNormal(directions, slice.Normal); err != nil {
		return fmt.Errorf("the directions %v %w", p.Span, err)
	}
	c.Section.Level = floats.Dot(c.Section.Normal, point)
	c.Chart = result.NewChart(point, directions, p.Span)
	return nil
}

func spanDirection(sys *model.System, slice *symmetry.Slice, wave result.Stationary, name string) []float64 {
	i := slices.Index(spanNames(sys), name)
	if i < sys.Dim() {
		axis := make([]float64, sys.Dim())
		axis[i] = 1
		return axis
	}
	i -= sys.Dim()
	_, mode, _ := equilibrium.InSlice(slice, wave.Root, wave.Modes[max(i/2-1, 0)]) // The point has a frame already.
	return [][]float64{mode.Real, mode.Imag}[i%2]
}

// planeNormal returns the unit vector at right angles to the directions and to the
// slice's normal, with its largest component positive.
func planeNormal(directions [][]float64, sliceNormal []float64) ([]float64, error) {
	rows, dim := append(slices.Concat(directions...), sliceNormal...), len(directions[0])
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(dim-1, dim, rows), mat.SVDFull) || svd.Values(nil)[dim-2] < 1e-10 {
		return nil, errors.New("do not span a plane in the slice: one is zero, such as the imaginary part of a real eigenvector, or lies along the others or across the slice")
	}
	var v mat.Dense
	svd.VTo(&v)
	normal := mat.Col(nil, dim-1, &v)
	sign := math.Copysign(1, floats.Max(normal)+floats.Min(normal))
	for i, x := range normal {
		normal[i] = sign * x
		if math.Abs(x) < 1e-14 {
			normal[i] = 0
		}
	}
	return normal, nil
}
