package search

import (
	"crypto/sha256"
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// name returns the period to four digits, and letters that are hashed from
// averages over the orbit. Those are taken in the system's own units, so that no
// setting of the search enters, and are rounded far above their errors.
func (w *Worker) name(o *shooting.Orbit, print Print) (string, error) {
	l, dim := w.fine(), len(w.plan.Scales)
	x, features, weights := make([]float64, dim), make([]float64, dim), mixture(dim, math.Phi)
	var moments [2 + harmonicTerms]float64
	err := l.tracer.Average(moments[:], o, l.rule, func(dst, scaled []float64, fraction float64) {
		copy(x, scaled)
		w.plan.Scales.Restore(x)
		l.system.Group.Features(features, x)
		u := floats.Dot(weights, features)
		dst[0], dst[1] = u*u, u*u*u
		harmonics(dst[2:], u, fraction)
	})
	hash, size := sha256.New(), moments[0]+1e-60
	floats.Scale(1/math.Sqrt(size), moments[2:])
	for _, value := range []float64{math.Log(print.Period), math.Log(size), moments[1] / math.Pow(size, 1.5), shapeOf(moments[2:])[2], print.Turn[1] / 10, float64(print.Sign)} {
		hash.Write(strconv.AppendInt([]byte{' '}, int64(math.Round(value/(30*usualAccuracy(&l.system).fine))), 10))
	}
	letters := hash.Sum(nil)[:5]
	for i := range letters {
		letters[i] = 'a' + letters[i]%26
	}
	period, _ := strconv.ParseFloat(strconv.FormatFloat(print.Period, 'e', 3, 64), 64)
	return "T" + strconv.FormatFloat(period, 'g', -1, 64) + "-" + string(letters), err
}
