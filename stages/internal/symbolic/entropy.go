package symbolic

import (
	"math"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
	"gonum.org/v1/gonum/mat"
)

// Entropy returns the topological entropy, the rate h at which the number of
// periodic points grows as exp(h n). It is the logarithm of the largest
// eigenvalue of the grammar's transition matrix, and 0 for a grammar with no
// cycles. It is NaN if the eigenvalue iteration fails.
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
		entropy = max(entropy, next.componentEntropy(inside))
	}
	return entropy
}

func (a automaton) componentEntropy(inside []bool) float64 {
	// Rows go by state: the graph's own order changes from run to run.
	row, size := make([]int, len(a)), 0
	for state := range a {
		if inside[state] {
			row[state] = size
			size++
		}
	}
	matrix, edges := mat.NewDense(size, size, nil), 0
	for state, successors := range a {
		for _, to := range successors {
			if inside[state] && to != pruned && inside[to] {
				matrix.Set(row[state], row[to], matrix.At(row[state], row[to])+1)
				edges++
			}
		}
	}
	if edges <= size {
		return 0 // a single loop, or none
	}
	var eigen mat.Eigen
	if !eigen.Factorize(matrix, mat.EigenNone) {
		return math.NaN()
	}
	largest := 1.0
	for _, value := range eigen.Values(nil) {
		largest = max(largest, real(value))
	}
	return math.Log(largest)
}
