package expression

import "math"

// An Interval holds the numbers from Low to High. Both are NaN if it is empty.
type Interval struct{ Low, High float64 }

// An Enclosure bounds a formula over a box by interval arithmetic (Moore, Interval
// Analysis, 1966), up to rounding. It is for one goroutine.
type Enclosure struct {
	// Variables lists those that the formula reads.
	Variables []int
	// Degree is the highest degree of a polynomial in the formula, with each
	// function counted as one more variable. Polynomial says that it has no function.
	Degree     int
	Polynomial bool
	// Breaks says that the formula may have a jump or a pole.
	Breaks bool

	steps  []Operation
	values []Interval
}

// First returns a program for the first output alone.
func (p *Program) First() *Program {
	return (&Program{steps: p.steps[:p.outputs[0]+1], outputs: p.outputs[:1]}).Clone()
}

// Enclosure returns the enclosure of the first output.
func (p *Program) Enclosure() *Enclosure {
	steps := p.First().steps
	e, degrees := &Enclosure{Polynomial: true, steps: steps, values: make([]Interval, len(steps))}, make([]int, len(steps))
	for i, o := range steps {
		switch o.Op {
		case Variable:
			e.Variables, degrees[i] = append(e.Variables, int(o.A)), 1
		case Sum:
			for _, t := range o.Terms {
				degrees[i] = max(degrees[i], degrees[t.Node])
			}
		case Product:
			degrees[i] = min(degrees[o.A]+degrees[o.B], 1<<30)
		default:
			e.Polynomial, degrees[i] = false, 1
			e.Breaks = e.Breaks || o.Op == Sign || o.Op == Reciprocal || o.Op == Tan || o.Op == Bose || o.Op == Power
		}
		e.Degree = max(e.Degree, degrees[i])
	}
	return e
}

// Over bounds the formula where each variable lies in its interval of the box. The
// bound is empty if the formula is defined nowhere there. The formula is tame if
// no function in it has room for a feature: an oscillation, a switch, a pulse, a
// kink or a pole. It then varies as smoothly as its variables do.
func (e *Enclosure) Over(box []Interval) (bound Interval, tame bool) {
	values, tame := e.values, true
	for i := range e.steps {
		switch o := &e.steps[i]; o.Op {
		case Variable:
			bound = box[o.A]
		case Sum:
			bound = Interval{o.Constant, o.Constant}
			for _, t := range o.Terms {
				u := values[t.Node]
				if t.Weight < 0 {
					u.Low, u.High = u.High, u.Low
				}
				bound = Interval{bound.Low + t.Weight*u.Low, bound.High + t.Weight*u.High}
			}
		case Product:
			if bound = values[o.A].times(values[o.B]); o.A == o.B && bound.Low < 0 {
				bound.Low = 0
			}
		default:
			u := values[o.A]
			bound = o.image(u)
			tame = tame && (bound.Low == bound.High || u.High-u.Low <= o.featureWidth(u))
		}
		if math.IsNaN(bound.Low) && math.IsNaN(bound.High) {
			return bound, true
		}
		// One end is lost where infinities cancel.
		if math.IsNaN(bound.Low) || math.IsNaN(bound.High) {
			bound = everything
		}
		values[i] = bound
	}
	return bound, tame
}

var everything = Interval{math.Inf(-1), math.Inf(1)}

// Holds reports whether x lies in the interval.
func (u Interval) Holds(x float64) bool { return u.Low <= x && x <= u.High }

func (u Interval) times(v Interval) Interval {
	a, b, c, d := u.Low*v.Low, u.Low*v.High, u.High*v.Low, u.High*v.High
	if product := (Interval{min(a, b, c, d), max(a, b, c, d)}); !math.IsNaN(product.Low) {
		return product
	}
	return everything
}

// image returns the values that a function takes on an interval.
func (o Operation) image(u Interval) Interval {
	switch o.Op {
	case Log, Sqrt, Power:
		if u.High >= 0 && (o.Op != Power || o.Constant != math.Trunc(o.Constant)) {
			u.Low = max(u.Low, 0)
		}
	case Asin, Acos:
		if u.Low <= 1 && u.High >= -1 {
			u = Interval{max(u.Low, -1), min(u.High, 1)}
		}
	case Sin, Cos:
		if !(u.High-u.Low < 2*math.Pi) {
			return Interval{-1, 1}
		}
	}
	a, b := o.Apply(u.Low), o.Apply(u.High)
	f := Interval{min(a, b), max(a, b)}
	switch o.Op {
	case Reciprocal, Bose:
		if u.Holds(0) {
			return everything
		}
	case Tan:
		if !(u.High-u.Low < 3 && a <= b) {
			return everything
		}
	case Cosh, Sech, Power:
		if u.Holds(0) {
			return Interval{min(f.Low, o.Apply(0)), max(f.High, o.Apply(0))}
		}
	case Sin, Cos:
		peak := 0.0
		if o.Op == Sin {
			peak = math.Pi / 2
		}
		reaches := func(angle float64) bool {
			return angle+2*math.Pi*math.Floor((u.High-angle)/(2*math.Pi)) >= u.Low
		}
		if reaches(peak) {
			f.High = 1
		}
		if reaches(peak + math.Pi) {
			f.Low = -1
		}
	}
	return f
}

// featureWidth returns the width of an interval near u on which a function is
// close to a polynomial of low degree: about half the distance to its nearest
// singularity, real or complex, or else its own scale of 1.
func (o Operation) featureWidth(u Interval) float64 {
	fromZero := max(u.Low, -u.High, 0)
	switch o.Op {
	case Reciprocal, Log, Sqrt:
		return fromZero / 2
	case Power:
		return fromZero / max(2, math.Abs(o.Constant))
	case Atan:
		return max(fromZero, 1) / 2
	case Softplus:
		return max(u.Low/2, 1)
	case Asin, Acos:
		return (1 - max(-u.Low, u.High)) / 2
	case Tan:
		return min(math.Abs(math.Cos(u.Low)), math.Abs(math.Cos(u.High))) / 2
	case Bose:
		return min(fromZero/2, 1)
	case Sign, Side:
		return 0
	}
	return 1
}
