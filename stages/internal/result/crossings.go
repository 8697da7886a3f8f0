package result

import (
	"errors"
	"fmt"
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
	// Directions holds 1 for each rising crossing and −1 for each falling one.
	Directions []int
	// Doubts are about the trajectory's phase, crossings merged as noise, and jumps.
	Doubts []string
	Chart  Chart
	// Choice is a note on the section that was chosen. It is empty if the user gave one.
	Choice string
}

// A Surface describes a section in a form that the cache can store: the zero of
// Formula, the strobe, or else the plane ⟨Normal, x̂⟩ = Level, in the slice of Template.
type Surface struct {
	Formula          string
	Normal, Template []float64
	Level            float64
	Falling          bool
	// Both says that the crossings in the other direction count too.
	Both bool
	// Strobe is crossed at every multiple of the system's tick.
	Strobe bool
	// Stepping is that of the trajectory.
	Stepping flow.Stepping
}

// Direction returns the value of the section stage's parameter of that name.
func (s Surface) Direction() string {
	switch {
	case s.Both:
		return "both"
	case s.Falling:
		return "falling"
	}
	return "rising"
}

// CheckReturns says why the section has no return map, if it has none. A stage that
// follows the flow from one crossing to the next asks first.
func (s Surface) CheckReturns(sys *model.System) error {
	var f model.Formula
	switch {
	case s.Both:
		return errors.New("the section has direction: both, and this stage needs the crossings of one direction; set it to rising or falling")
	case f.UnmarshalText([]byte(s.Formula)) != nil || sys.OfState(f):
		return nil
	}
	return fmt.Errorf("the surface %s moves with the time t, and does not repeat with a forcing_period of the system, "+
		"so one crossing does not determine the next; give this stage a section without t", f)
}

// Compile returns the section, in the form that finds crossings in one direction.
func (s Surface) Compile(sys *model.System) poincare.Section {
	names := sys.Scope()
	g, section, variables := names.Graph, poincare.Section{Slice: sys.Slice(s.Template), Discrete: sys.Discrete}, sys.Dim()
	height := g.Sum(-s.Level, list.Make(len(s.Normal), func(i int) expression.Term {
		return expression.Term{Weight: s.Normal[i], Node: g.Variable(i)}
	})...)
	if f := (model.Formula{}); f.UnmarshalText([]byte(s.Formula)) == nil {
		height = names.Means(f)[0]
		if section.Timed = names.Timed(f) && !sys.Clocked; section.Timed {
			variables++
		}
	}
	if s.Strobe && sys.Clocked {
		phase := g.Scale(2*math.Pi/sys.Tick, g.Variable(len(sys.Variables)))
		if height = g.Call(expression.Sin, phase); sys.Discrete {
			// Of the iterates, only those at a multiple of the tick reach this level.
			height = g.Sum(-math.Cos(math.Pi/sys.Tick), expression.Term{Weight: 1, Node: g.Call(expression.Cos, phase)})
		} else {
			section.Period = sys.Tick
		}
	}
	if s.Falling {
		height = g.Scale(-1, height)
	}
	section.Surface = g.Compile(names.WithGradient(height, variables)...)
	return section
}
