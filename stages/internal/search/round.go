package search

import (
	"math"
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

const (
	// RoundsPerEffort is the number of rounds in a search of effort 1.
	RoundsPerEffort = 12
	// A round has piecesPerRound pieces, each of about guessesPerPiece guesses.
	piecesPerRound, guessesPerPiece = 8, 32
	// leastScouts of them always try close returns of the attractor itself.
	leastScouts = 2
)

// NextRound returns the pieces of the next round.
//
// Close returns of the attractor find the orbits that it visits most. They get
// half the round while one in ten of them is new. After that, one piece starts from
// beside the orbits that were hardest to hit. The others join orbits, as long as
// there are pairs left.
func (l *Ledger) NextRound() []Piece {
	quotas, scouts := l.quotas(), leastScouts
	fruitful := 10*l.fresh >= leastScouts*guessesPerPiece
	if fruitful {
		scouts = piecesPerRound / 2
	}
	return list.Make(piecesPerRound, func(i int) Piece {
		l.pieces++
		piece := Piece{Number: l.pieces}
		for (i > scouts || i == scouts && fruitful) && len(piece.Pairs) < guessesPerPiece && l.pairs.Len() > 0 {
			piece.Pairs = append(piece.Pairs, l.nextPair())
		}
		if len(piece.Pairs) == 0 {
			piece.Returns = quotas
		}
		if len(piece.Pairs) == 0 && i >= scouts && len(l.Entries) > 0 {
			piece.Sources = l.seldomHit(rand.New(rand.NewPCG(uint64(l.plan.Seed), ^uint64(l.pieces))))
		}
		return piece
	})
}

// seldomHit draws an orbit for each lane, with chances in inverse proportion to the hits.
func (l *Ledger) seldomHit(random *rand.Rand) []shooting.Orbit {
	chances := list.Make(len(l.Entries), func(i int) float64 { return 1 / float64(l.Entries[i].Hits) })
	floats.CumSum(chances, chances)
	return list.Make(flow.Lanes, func(int) shooting.Orbit {
		return l.Entries[sort.SearchFloat64s(chances, random.Float64()*chances[len(chances)-1])].sighted
	})
}

// quotas shares out a piece's close returns, at least one to each bin. A bin gets
// more the likelier a guess in it is to give a new orbit, which is about the share
// of its hits that stand alone (Good, Biometrika 40, 237, 1953). It gets less the
// more such hits the shorter bins have, so the set is completed from short to long.
// Where new orbits have become rare, the closest returns are used up, and blur grows.
func (l *Ledger) quotas() (quotas [Bins]Quota) {
	var once, hits, weights [Bins]float64
	for _, e := range l.Entries {
		bin := l.plan.bin(e.Period)
		if hits[bin] += float64(e.Hits); e.Hits == 1 {
			once[bin]++
		}
	}
	for bin := range weights {
		novelty := (once[bin] + 1) / (hits[bin] + 2)
		quotas[bin].Blur = min(0.1/novelty, 4)
		weights[bin] = math.Sqrt(novelty) / (1 + floats.Sum(once[:bin])/30)
	}
	for bin, weight := range weights {
		quotas[bin].Count = 1 + int(math.Round((guessesPerPiece-Bins)*weight/floats.Sum(weights[:])))
	}
	return quotas
}
