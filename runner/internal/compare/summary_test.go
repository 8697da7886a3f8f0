package compare

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/outcome/outcometest"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

func summarised(t *testing.T, cases ...outcome.Result) string {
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
		"golden, all, cut 1 1.5 golden, all 01 3 … and 1 more (golden), 2 (all), in cycles.csv.",
		"golden, cut 1 0.108 golden, cut 2 0.118 all 1 0.108 all 2 0.119 all 3 0.1207053 Warning: cut: cycles are missing",
		"cycles: failed (broken) it diverged",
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
	c := outcome.Result{Stages: []outcome.Stage{outcometest.Stage("averages", "", outcometest.Averages(1, values...)), outcometest.Stage("raw", "", long)}}
	expect(t, summarised(t, c), "50 0.777 These rows follow 10 others, in averages.csv.", "… and 47 more, in raw.csv.")
}

func TestWhatVariantsShareIsSaidOnce(t *testing.T) {
	remarked := func(values ...float64) view.Table {
		averages := outcometest.Averages(0.002, values...)
		averages.Notes, averages.Warnings = []string{"A grammar is in use."}, []string{"cycles are missing"}
		return averages
	}
	cases := []outcome.Result{
		variant("one", "null", outcometest.Cycles("1"), remarked(3e-35, 0.2, 0.3, 0.4)),
		variant("two", "[0]", outcometest.Cycles("1"), remarked(0.1, 0.2, 0.3, 0.5)),
	}
	got := summarised(t, cases...)
	expect(t, got, "cycles: Cycles itinerary period", "cycles.forbid (default) [0]",
		"one 2 0.2 one 3 0.3 one 4 0.4 two 2 0.2 two 3 0.3 two 4 0.5 These rows follow 1 others, in averages.csv. A grammar is in use. Warning: cycles are missing")
	if strings.Count(got, "grammar") != 1 || strings.Count(got, "missing") != 1 {
		t.Errorf("a remark is repeated:\n%s", got)
	}
	expect(t, summarised(t, cases[0]), "1 0 2 0.2")
	for format, rounded := range map[tabular.Format]bool{tabular.Text: true, tabular.CSV: false, tabular.JSON: false} {
		var b strings.Builder
		if err := Write(&b, cases, "", format); err != nil || strings.Contains(b.String(), "e-35") == rounded || strings.Count(b.String(), "missing") != 1 {
			t.Errorf("as %s: %v\n%s", format, err, &b)
		}
	}
}
