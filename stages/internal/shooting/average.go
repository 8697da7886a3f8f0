package shooting

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

// A Rule integrates over one step, from the values at some fractions of it.
type Rule struct{ Nodes, Weights []float64 }

var (
	// Trapezoid is for very short steps. Its errors cancel round a closed orbit, but
	// where the length of the steps changes.
	Trapezoid = Rule{[]float64{0, 1}, []float64{0.5, 0.5}}
	// Iterates is the rule for a map.
	Iterates = Rule{[]float64{1}, []float64{1}}
)

// Gauss returns Gauss's rule with a number of nodes.
func Gauss(nodes int) Rule {
	r := Rule{make([]float64, nodes), make([]float64, nodes)}
	quad.Legendre{}.FixedLocations(r.Nodes, r.Weights, 0, 1)
	return r
}

// Average stores in means the time averages of some functions over an orbit. The
// functions are given a point, and the fraction of the period that has passed.
func (t *Tracer) Average(means []float64, o *Orbit, rule Rule, functions func(dst, x []float64, fraction float64)) (err error) {
	period, starts := o.Period(), floats.CumSum(make([]float64, o.Len()), append([]float64{0}, o.Times[:o.Len()-1]...))
	// edges holds each lane's values at the start of its next step.
	values, edges := make([]float64, len(means)), make([]float64, flow.Lanes*len(means))
	clear(means)
	flow.Drive(t.stepper, flow.Tasks{
		Count: o.Len(), MaxSteps: longestSegment,
		Begin: func(i, lane int) float64 {
			t.stepper.SetState(lane, o.Point(i))
			functions(edges[lane*len(means):][:len(means)], o.Point(i), starts[i]/period)
			return o.Times[i]
		},
		Stepped: func(step flow.Step) bool {
			for k, node := range rule.Nodes {
				own, fraction := edges[step.Lane*len(means):][:len(means)], (starts[step.Task]+step.Time-(1-node)*step.Size)/period
				if node == 1 {
					t.stepper.State(step.Lane, t.x)
					functions(own, t.x, fraction)
				} else if node > 0 {
					own = values
					t.stepper.Within(step.Lane, node*step.Size, t.x, t.v)
					functions(own, t.x, fraction)
				}
				floats.AddScaled(means, rule.Weights[k]*step.Size/period, own)
			}
			return true
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	return err
}
