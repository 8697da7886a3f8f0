package expression

import "math"

// Rounding bounds the rounding error of the first output at x, to first order and
// in units of the precision. Unlike a magnitude, it stays sharp for a high power.
func (p *Program) Rounding(x []float64) float64 {
	p.Evaluate(p.sizes, x)
	values, errors := p.values, p.sizes
	for i, o := range p.steps {
		errors[i] = math.Abs(values[i])
		switch o.Op {
		case Variable, Sign, Side:
		case Sum:
			for _, t := range o.Terms {
				errors[i] += math.Abs(t.Weight) * errors[t.Node]
			}
		case Product:
			errors[i] += math.Abs(values[o.A])*errors[o.B] + math.Abs(values[o.B])*errors[o.A]
		default:
			const nudge = 1e-14
			errors[i] += math.Abs(o.Apply(values[o.A]+nudge*errors[o.A])-values[i]) / nudge
		}
	}
	return errors[p.outputs[0]]
}
