package spectral

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// parse builds a formula in the fields u and v, their derivatives, x and t.
func parse(t testing.TB, f Formulas, text string) expression.Node {
	t.Helper()
	syntax, err := expression.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	n, err := f.Graph.Build(syntax, func(name string) (expression.Node, error) {
		base, suffix, _ := strings.Cut(name, "_")
		switch field := slices.Index([]string{"u", "v"}, base); {
		case field >= 0:
			return f.Graph.Variable(f.Jet(field, len(suffix))), nil
		case name == "x":
			return f.add(f.Graph.Constant(f.Length/2), 1, f.Graph.Variable(f.Place())), nil
		case name == "t":
			return f.Graph.Variable(f.Coefficients()), nil
		}
		return 0, fmt.Errorf("unknown name %s", name)
	})
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func equation(t testing.TB, length float64, modes int, rates ...string) *Equation {
	t.Helper()
	f := Formulas{Domain: Domain{length, modes, len(rates)}, Graph: &expression.Graph{}}
	var nodes []expression.Node
	for _, rate := range rates {
		nodes = append(nodes, parse(t, f, rate))
	}
	return NewEquation(f, nodes, slices.Contains(f.variables(nodes...), f.Coefficients()))
}

// state returns the one with a profile for each field, at time 0.
func state(t testing.TB, e *Equation, profiles ...string) (x []float64) {
	t.Helper()
	for _, profile := range profiles {
		f := e.Clone()
		coefficients, lost := f.Project(parse(t, f, profile))
		if math.IsNaN(lost) {
			t.Fatal(profile, "is not finite")
		}
		x = append(x, coefficients...)
	}
	return append(x, make([]float64, e.extras())...)
}

const kuramotoSivashinsky, wavy = "-u*u_x - u_xx - u_xxxx", "cos(2*pi*x/22) + 0.1*sin(6*pi*x/22)"
