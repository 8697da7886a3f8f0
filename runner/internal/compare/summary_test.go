package compare

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/outcome/outcometest"
	"github.com/orbitrun/orbitrun/runner/view"
)

func summarised(t *testing.T, cases ...outcome.Case) string {
	t.Helper()
	var b strings.Builder
	if err := Summary(&b, outcome.Run{Cases: cases}); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestSummaryOfOneCase(t *testing.T) {
	c := twoGrammars()[0]
	c.Stages = append(c.Stages, outcometest.Stage("direct", "", outcometest.Direct(0.0015, 0.123)))
	want := `cycles: Cycles
itinerary  period
─────────  ──────
1             1.5
01            3
… and 1 more, in cycles.csv.

averages: Averages
order  lyapunov
─────  ────────
    1     0.108
    2     0.118

direct: Time averages
quantity     mean
──────────  ─────
exponent_1  0.123

The methods side by side
quantity  cycles           direct           difference / error
────────  ───────────────  ───────────────  ──────────────────
lyapunov  0.1180 ± 0.0020  0.1230 ± 0.0015  2.0
`
	if got := summarised(t, c); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestSummaryOfSeveralCases(t *testing.T) {
	doubted := outcometest.Averages(0.002, 0.108, 0.118)
	doubted.Warnings = []string{"cycles are missing"}
	cases := append(twoGrammars(),
		variant("cut", "[0]", outcometest.Cycles("1"), doubted),
		outcometest.Fail(variant("broken", "[]", outcometest.Cycles("1"), doubted), "cycles", "it diverged"))
	expect(t, summarised(t, cases...),
		"cycles: Cycles (4 rows; the 2 shown in golden are the same here)",
		"averages: Averages (as in golden) Warning: cycles are missing",
		"cycles: failed it diverged",
		"cycles.forbid [00] [] [0] []",
		"lyapunov cycles 0.1180 ± 0.0020 0.1207053 ± 3.0e-06 0.1180 ± 0.0020 – See the warnings above for cut.")
}

func TestSummaryLoadsNoTrajectory(t *testing.T) {
	trajectory := outcometest.Stage("trajectory", "")
	trajectory.Views = outcometest.Views{Err: errors.New("the trajectory was loaded")}
	c := twoGrammars()[0]
	c.Stages[0].Needs = []string{"trajectory"}
	c.Stages = slices.Concat([]outcome.Stage{trajectory}, c.Stages, []outcome.Stage{
		outcometest.Stage("direct", "trajectory", outcometest.Direct(1, 1)),
		outcometest.Plot("picture", "averages cycles"),
	})
	expect(t, summarised(t, c), "cycles: Cycles", "averages: Averages", "direct: Time averages")
}

func TestLongApproximationsKeepTheirBestRow(t *testing.T) {
	values := append(make([]float64, 49), 0.777)
	long := view.Table{Columns: []view.Column{{Name: "x", Numbers: values}}}
	c := outcome.Case{Stages: []outcome.Stage{outcometest.Stage("averages", "", outcometest.Averages(1, values...)), outcometest.Stage("raw", "", long)}}
	expect(t, summarised(t, c), "50 0.777 These rows follow 10 others, in averages.csv.", "… and 47 more, in raw.csv.")
}
