package expression

// Slope returns f′(a) for a node f(a) that is a function of one operand.
func (g *Graph) Slope(n Node) Node {
	switch o := g.operations[n]; o.Op {
	case Reciprocal:
		return g.Scale(-1, g.Product(n, n))
	case Sin:
		return g.Call(Cos, o.A)
	case Cos:
		return g.Scale(-1, g.Call(Sin, o.A))
	case Exp:
		return n
	case Log:
		return g.Call(Reciprocal, o.A)
	case Sqrt:
		return g.Scale(0.5, g.Call(Reciprocal, n))
	case Tanh:
		return g.Sum(1, Term{-1, g.Product(n, n)})
	case Tan:
		return g.Sum(1, Term{1, g.Product(n, n)})
	case Atan:
		return g.Call(Reciprocal, g.Sum(1, Term{1, g.Product(o.A, o.A)}))
	case Asin, Acos:
		slope := g.realPower(g.Product(g.Sum(1, Term{-1, o.A}), g.Sum(1, Term{1, o.A})), -0.5)
		if o.Op == Acos {
			return g.Scale(-1, slope)
		}
		return slope
	case Sinh:
		return g.Call(Cosh, o.A)
	case Cosh:
		return g.Call(Sinh, o.A)
	case Sech:
		return g.Scale(-1, g.Product(n, g.Call(Tanh, o.A)))
	case Logistic:
		return g.Sum(0, Term{1, n}, Term{-1, g.Product(n, n)})
	case Bose:
		return g.Sum(0, Term{-1, n}, Term{-1, g.Product(n, n)})
	case Softplus:
		return g.Call(Logistic, o.A)
	case Sign, Side:
		return g.Constant(0)
	default:
		return g.Scale(o.Constant, g.Product(n, g.Call(Reciprocal, o.A)))
	}
}

// Jacobian returns ∂f[i]/∂x[j] at index i·variables + j.
func (g *Graph) Jacobian(f []Node, variables int) []Node {
	jacobian := make([]Node, len(f)*variables)
	for j := range variables {
		known := map[Node]Node{}
		for i, n := range f {
			jacobian[i*variables+j] = g.derivative(n, j, known)
		}
	}
	return jacobian
}

func (g *Graph) derivative(n Node, variable int, known map[Node]Node) Node {
	if d, ok := known[n]; ok {
		return d
	}
	of := func(operand Node) Node { return g.derivative(operand, variable, known) }
	var d Node
	switch o := g.operations[n]; o.Op {
	case Variable:
		d = g.Constant(0)
		if int(o.A) == variable {
			d = g.Constant(1)
		}
	case Sum:
		terms := make([]Term, len(o.Terms))
		for i, t := range o.Terms {
			terms[i] = Term{t.Weight, of(t.Node)}
		}
		d = g.Sum(0, terms...)
	case Product:
		d = g.Sum(0, Term{1, g.Product(of(o.A), o.B)}, Term{1, g.Product(o.A, of(o.B))})
	default:
		d = g.Product(g.Slope(n), of(o.A))
	}
	known[n] = d
	return d
}
