package result

import "github.com/orbitrun/orbitrun/stages/internal/expansion"

// Averages holds a cycle expansion's results, by order.
type Averages struct {
	Zeta, ByStability bool
	// Observables names the integrals of each row.
	Observables []string
	Rows        []expansion.Row
	// Terms is empty but for the zeta function ordered by length.
	Terms           []expansion.Term
	Representations []RepresentationZeros
	Coverage        Coverage
	// Supported is the highest order for which the set has every cycle, and Asked
	// the one that was asked for.
	Supported, Asked int
	// Searched says that the cycles come from a search. Outside then names those
	// that are left out, since the trajectory keeps away from them.
	Searched bool
	Outside  []string
}

type RepresentationZeros struct {
	M     int
	Zeros []expansion.Zero
}

func (a Averages) Best() expansion.Row { return a.Rows[len(a.Rows)-1] }

func (a Averages) FunctionName() string {
	if a.Zeta {
		return "dynamical zeta function"
	}
	return "spectral determinant"
}
