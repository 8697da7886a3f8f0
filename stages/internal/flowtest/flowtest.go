// Package flowtest builds flows from formulas, for tests.
package flowtest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Model is a list of equations, with its symmetry.
type Model struct {
	// Variables are separated by spaces.
	Variables string
	Equations []string
	Group     symmetry.Group
}

// TwoMode is the two-mode flow at its usual parameters.
var TwoMode = Model{
	"x1 y1 x2 y2",
	[]string{
		"(-2.8 - x1^2 - y1^2 - 7.75*x2)*x1 - 7.75*y1*y2",
		"(-2.8 - x1^2 - y1^2 + 7.75*x2)*y1 - 7.75*x1*y2",
		"(1 - 2.66*(x1^2 + y1^2))*x2 + x1^2 - y1^2 + y2",
		"(1 - 2.66*(x1^2 + y1^2))*y2 + 2*x1*y1 - x2",
	},
	symmetry.Group{Planes: []symmetry.Plane{{X: 0, Y: 1, Mode: 1}, {X: 2, Y: 3, Mode: 2}}},
}

// Lorenz is the Lorenz flow at its usual parameters.
var Lorenz = Model{"x y z", []string{"10*(y - x)", "(28 - z)*x - y", "x*y - 8/3*z"}, symmetry.Group{Flip: []int{0, 1}}}

// Build returns the graph of the equations and of any further formulas, with a node for each.
func (m Model) Build(t testing.TB, more ...string) (*expression.Graph, []expression.Node) {
	t.Helper()
	g, names := &expression.Graph{}, strings.Fields(m.Variables)
	var nodes []expression.Node
	for _, text := range slices.Concat(m.Equations, more) {
		syntax, err := expression.Parse(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		n, err := g.Build(syntax, func(name string) (expression.Node, error) {
			if i := slices.Index(names, name); i >= 0 {
				return g.Variable(i), nil
			}
			return 0, fmt.Errorf("no variable %s", name)
		})
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		nodes = append(nodes, n)
	}
	return g, nodes
}

// Dim returns the number of variables.
func (m Model) Dim() int { return len(strings.Fields(m.Variables)) }

// Planes returns the variables of each of the symmetry's planes.
func (m Model) Planes() (planes [][2]int) {
	for _, p := range m.Group.Planes {
		planes = append(planes, [2]int{p.X, p.Y})
	}
	return planes
}
