package spectral

import (
	"math"
	"slices"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

func TestWhatIsFoundFromTheFormulas(t *testing.T) {
	for _, c := range []struct {
		rate          string
		conserved     bool
		points, order int
	}{
		{kuramotoSivashinsky, true, 56, 1},
		{"-u_x^2/2 - u_xx - u_xxxx", false, 56, 0},
		{"3*u^2*u_xx + 6*u*u_x^2 - u_xx - u_xxxx", true, 70, 2},
		{"u_xx - cos(u)*u_x", true, 84, 0},
		{"u_xx + abs(u)*u_x", true, 112, 0},
		{"u_xx + sin(2*pi*x/22)*cos(t)", true, 56, 0},
		{"u_xx + sin(2*pi*x/22)^2", false, 56, 0},
		{"u_xx + sin(2*pi*x/22)*u_x", false, 56, 0},
		{"u_xx + 1e-9*u", false, 56, 0},
		{"u_xx + 1", false, 56, 0},
	} {
		e := equation(t, 22, 16, c.rate)
		f, rest := e.Clone(), e.rates[0]
		for _, term := range e.linear {
			rest = f.add(rest, -term.weight, f.Graph.Variable(f.Jet(0, term.order)))
		}
		if _, order := f.flux(rest); e.Conserved[0] != c.conserved || e.Points(16) != c.points || order != c.order {
			t.Errorf("%s: conserved %v, %d points, a derivative of order %d", c.rate, e.Conserved[0], e.Points(16), order)
		}
	}
}

func TestIllPosedEquations(t *testing.T) {
	for _, c := range []struct {
		rates []string
		// order is that of the term to blame, or 0.
		order int
	}{
		{[]string{kuramotoSivashinsky}, 0},
		{[]string{"-u_xx - 1e-12*u_xxxx"}, 0},
		{[]string{"u - u_xxx"}, 0},
		{[]string{"v", "u_xx - sin(u)"}, 0},
		{[]string{"-v_xx + u", "u_xx + v"}, 0},
		{[]string{"v", "-u_xxxx - u_xx"}, 0},
		{[]string{"(u - 1)*u_xx"}, 0},
		{[]string{"-u*u_x - u_xx"}, 2},
		{[]string{"-u_xx + u_xxx"}, 2},
		{[]string{"u_xx + 1e-9*u_xxxx"}, 4},
		{[]string{"v", "-u_xx"}, 2},
		{[]string{"u_xx + 2*v_xx", "2*u_xx + v_xx"}, 2},
		{[]string{"-u_xxxx", "-v_xx + u"}, 2},
	} {
		fault := equation(t, 22, 16, c.rates...).CheckPosed()
		if (fault == nil) != (c.order == 0) || fault != nil && fault.Order != c.order {
			t.Errorf("%v: %#v", c.rates, fault)
		}
	}
	e := equation(t, 2*math.Pi, 16, "(u - 1)*u_xx")
	if e.CheckPosedAt(state(t, e, "2 + cos(x)")) != nil || e.CheckPosedAt(state(t, e, "1.5 + cos(x)")) == nil {
		t.Error("(u − 1)·u_xx is ill-posed just where u < 1")
	}
}

// The kernel's mean is the reference for both ways of writing one out.
func TestMeansInCoefficients(t *testing.T) {
	const nudge = 1e-5
	e := equation(t, 22, 5, "u", "v")
	x := direction(e, 3)
	for _, text := range []string{"2 + u + 3*u*v - u_x*v_xx + u_xxx*v + v_x^2", "u^2*v_x + cos(2*pi*x/22)*u_xx"} {
		f := e.Clone()
		mean := f.Average(parse(t, f, text))
		square := f.Graph.Product(mean, mean)
		gauge, got, want := f.NewGauge([]expression.Node{square}), make([]float64, 1+len(x)), make([]float64, 1+len(x))
		f.Graph.Compile(f.WithGradient(square, len(x), 16)...).Evaluate(got, x)
		gauge.Evaluate(want, x)
		requireNear(t, text, got[:1], want[:1], 1e-13)
		for i := range x {
			moved, behind := slices.Clone(x), []float64{0}
			moved[i] = x[i] + nudge
			gauge.Evaluate(want[1+i:], moved)
			moved[i] = x[i] - nudge
			gauge.Evaluate(behind, moved)
			want[1+i] = (want[1+i] - behind[0]) / (2 * nudge)
		}
		requireNear(t, "the gradient of "+text, got[1:], want[1:], 1e-8)
	}
}
