package symbolic

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

// Entropy returns the topological entropy, the rate h at which the number of
// periodic points grows as exp(h n). It is the logarithm of the largest
// eigenvalue of the grammar's transition matrix, and 0 for a grammar with no
// cycles.
func (g Grammar) Entropy() float64 {
	next := g.automaton()
	transitions := simple.NewDirectedGraph()
	for state := range next {
		transitions.AddNode(simple.Node(state))
	}
	for state, successors := range next {
		for _, to := range successors {
			if to != pruned && to != state {
				transitions.SetEdge(simple.Edge{F: simple.Node(state), T: simple.Node(to)})
			}
		}
	}
	// The largest eigenvalue of a strongly connected part is simple. That of the
	// whole matrix can be defective, and would lose most of its digits.
	entropy := 0.0
	for _, component := range topo.TarjanSCC(transitions) {
		inside := make([]bool, len(next))
		for _, node := range component {
			inside[node.ID()] = true
		}
		entropy = max(entropy, math.Log(next.only(func(state int) bool { return inside[state] }).growth()))
	}
	return entropy
}

// growth returns the largest eigenvalue of a strongly connected automaton, by the
// power method on A + 1, which converges even where A is periodic. For a positive
// vector v, the eigenvalue lies between the least and the greatest (Av)ᵢ/vᵢ
// (Collatz and Wielandt), and the iteration ends when those meet.
func (a automaton) growth() float64 {
	const rounding, patience = 2e-15, 200_000
	v, image := make([]float64, len(a)), make([]float64, len(a))
	floats.AddConst(1, v)
	low, high := 0.0, math.Inf(1)
	for i := 0; i < patience && high > low*(1+rounding); i++ {
		low, high = math.Inf(1), 0
		for state, successors := range a {
			image[state] = 0
			for _, to := range successors {
				if to != pruned {
					image[state] += v[to]
				}
			}
			low, high = min(low, image[state]/v[state]), max(high, image[state]/v[state])
		}
		floats.Add(v, image)
		floats.Scale(1/floats.Max(v), v)
	}
	return (low + high) / 2
}
