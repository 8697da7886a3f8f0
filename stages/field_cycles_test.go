package stages

import (
	"fmt"
	"math"
	"testing"
)

// The equation is rescaled to the domain 2π, which multiplies times by (2π/22)².
func TestSmallSearchOfAField(t *testing.T) {
	const unit = math.Pi * math.Pi / 121
	r := runText(t, searched(`{variables: [u], parameters: {nu: (2*pi/22)^2}, domain: {length: 2*pi, modes: 24},
    equations: {u: -u*u_x - u_xx - nu*u_xxxx}, symmetry: {translation: true, reflection: [u]}}`,
		"profile: {u: cos(x) + 0.1*sin(3*x)}, time: 80", fmt.Sprintf("max_period: %v, effort: 0.05", 35*unit))+`
  averages: {kind: weigh, needs: [spectra, trajectory], observables: {energy: nu*u^2/2}}
  series: {kind: trace_cycle, needs: [found]}`)
	r.expect(t, 0)
	found, want, matched := r.table(t, "spectra"), readCSVTable(t, "../testdata/reference/ks22-orbits.csv"), map[string]int{}
	for w := 1; w < len(want); w++ {
		for _, row := range found.rows("period", func(period float64) bool { return math.Abs(period/unit-want.at(w, "period")) < 1e-3 }) {
			matched[want.text(w, "kind")]++
			miss := found.at(row, "period")/unit - want.at(w, "period")
			requireWithin(t, "a period's error", miss, 0, min(1e-7, 1e-8+10*found.at(row, "period_error")/unit))
			requireWithin(t, "its shift", found.at(row, "phase")*22/(2*math.Pi), want.at(w, "abs_shift"), 1e-7)
			for k := 1; k <= 4; k++ {
				requireWithin(t, "its exponent", found.at(row, fmt.Sprint("exponent_", k))*unit, want.at(w, fmt.Sprint("mu", k)), 1e-5)
			}
			if reflected := found.at(row, "reflected") == 1; reflected != (want.text(w, "kind") == "preperiodic") {
				t.Errorf("the orbit %v has reflected = %v", want[w][:2], reflected)
			}
		}
	}
	if matched["relative"] < 1 || matched["preperiodic"] < 2 {
		t.Errorf("of the reference's orbits, only %v are found", matched)
	}
	averages, series := r.table(t, "averages"), r.table(t, "series")
	requireWithin(t, "the mean energy", averages.last("mean"), 0.7030, 4*averages.last("standard_error"))
	requireWithin(t, "the first mode after a period", series.last("u_re_1"), series.at(1, "u_re_1"), 1e-7)
}
