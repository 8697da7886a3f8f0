package expansion

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"
)

func (z Zero) value() complex128 { return complex(z.Re.Value, z.Im.Value) }

// The skew tent's determinant is the product over k of 1 − a e^{−s} − b e^{−3s/2},
// where a and b are the characters of 0 and 1 over |Λ| Λ^k.
func TestLeadingZerosOfSkewTent(t *testing.T) {
	const p = 0.4
	e := byLength(t, skewTent(p).set(t, 12), Determinant, 12)
	drift, _ := coin(p, -2, 0.5)
	for m := range 5 {
		want := complex(math.Inf(-1), 0)
		for k := 0.0; k < 3; k++ {
			a, b := cmplx.Rect(p*math.Pow(p, k), 2*float64(m)), cmplx.Rect((1-p)*math.Pow(p-1, k), -0.5*float64(m))
			for start := -8.0; start < 8; start += 0.1 {
				s := complex(0, start)
				for range 50 {
					ta, tb := a*cmplx.Exp(-s), b*cmplx.Exp(-1.5*s)
					s -= (1 - ta - tb) / (ta + 1.5*tb)
				}
				inStrip := math.Abs(imag(s)+float64(m)*drift) < 1.25*math.Pi/e.returnTime
				if inStrip && real(s) > real(want) && cmplx.Abs(1-a*cmplx.Exp(-s)-b*cmplx.Exp(-1.5*s)) < 1e-14 {
					want = s
				}
			}
		}
		got := last(e.LeadingZeros(Representation{M: m, Drift: drift}))
		near(t, fmt.Sprint("distance from ", want), cmplx.Abs(got.value()-want), 0, min(got.Re.Error, 1e-9))
	}
}

func TestLeadingZerosUnderFlip(t *testing.T) {
	// With unit flight times and 1 changing lobe, 1/ζ = 1 − (2p − 1) exp(−s).
	for p, im := range map[float64]float64{0.8: 0, 0.2: math.Pi} {
		m := skewTent(p)
		m.flight = func(symbol byte, _ float64) (float64, float64) { return 1, math.Pi * float64(symbol-'0') }
		for _, zero := range byLength(t, m.set(t, 6), Zeta, 6).LeadingZeros(Representation{M: 1, Flip: true}) {
			near(t, "real part", zero.Re.Value, math.Log(0.6), 1e-13)
			near(t, "imaginary part", zero.Im.Value, im, 1e-13)
		}
		// Equal weights cancel, and leave no zero at all.
		fair := skewTent(0.5)
		fair.flight = m.flight
		if zero := last(byLength(t, fair.set(t, 6), Zeta, 6).LeadingZeros(Representation{M: 1, Flip: true})); !cmplx.IsNaN(zero.value()) {
			t.Errorf("a fair coin has the zero %v", zero)
		}
	}
}

func TestTrivialRepresentationGivesEscapeRate(t *testing.T) {
	e := byLength(t, twoMode(t, binary, false), Determinant, 8)
	rows := e.Averages()
	for i, zero := range e.LeadingZeros(Representation{}) {
		near(t, fmt.Sprint("order ", i+1), cmplx.Abs(zero.value()+complex(rows[i].EscapeRate.Value, 0)), 0, 1e-13)
	}
}
