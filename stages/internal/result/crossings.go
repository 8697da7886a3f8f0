package result

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

// Crossings are the consecutive crossings of one trajectory.
type Crossings struct {
	Section Surface
	// Samples holds the crossings. Under a flip they are on one side of it, and
	// the phase is π where the trajectory was on the other.
	Samples  reduction.Samples
	Measured bool
	// Doubts are about the trajectory's phase, and crossings merged as noise.
	Doubts []string
	Chart  Chart
}

// A Surface describes a section in a form that the cache can store: the zero of
// Formula, the strobe, or else the plane ⟨Normal, x̂⟩ = Level, in the slice of Template.
type Surface struct {
	Formula          string
	Normal, Template []float64
	Level            float64
	Falling          bool
	// Strobe is crossed at every multiple of the system's tick.
	Strobe bool
	// Stepping is that of the trajectory.
	Stepping flow.Stepping
}

// Compile returns the section, in the form that finds crossings.
func (s Surface) Compile(sys *model.System) poincare.Section {
	names := sys.Scope()
	g := names.Graph
	height := g.Sum(-s.Level, list.Make(len(s.Normal), func(i int) expression.Term {
		return expression.Term{Weight: s.Normal[i], Node: g.Variable(i)}
	})...)
	if f := (model.Formula{}); f.UnmarshalText([]byte(s.Formula)) == nil {
		height = names.Nodes(f)[0]
	}
	if s.Strobe && sys.Clocked {
		phase := g.Scale(2*math.Pi/sys.Tick, g.Variable(len(sys.Variables)))
		if height = g.Call(expression.Sin, phase); sys.Discrete {
			// Of the iterates, only those at a multiple of the tick reach this level.
			height = g.Sum(-math.Cos(math.Pi/sys.Tick), expression.Term{Weight: 1, Node: g.Call(expression.Cos, phase)})
		}
	}
	if s.Falling {
		height = g.Scale(-1, height)
	}
	outputs := append([]expression.Node{height}, g.Jacobian([]expression.Node{height}, sys.Dim())...)
	return poincare.Section{Slice: sys.Slice(s.Template), Surface: g.Compile(outputs...), Discrete: sys.Discrete}
}
