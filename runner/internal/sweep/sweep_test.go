package sweep

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/outcome/outcometest"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

var axes = []string{"words.tip", "system.parameters.a2"}

// at returns a point whose cycle average is value, and whose direct one is 1 more.
func at(tip, a2 string, value float64) outcome.Result {
	stage := outcometest.Stage
	return outcome.Result{
		Variant: "base", Point: []outcome.Setting{{Path: axes[0], Value: tip}, {Path: axes[1], Value: a2}},
		Stages: []outcome.Stage{
			stage("trajectory", ""),
			stage("direct", "trajectory", outcometest.Direct(0.5, value+1)),
			stage("crossings", "trajectory", view.Table{Spread: view.Spread{Quantity: "x", Values: []float64{value, -value}}}),
			stage("averages", "crossings", outcometest.Averages(0.25, 0, value)),
		},
	}
}

func digest(t *testing.T, cases ...outcome.Result) *Digest {
	t.Helper()
	d := NewDigest(axes)
	for _, c := range cases {
		if err := d.Add(c); err != nil {
			t.Fatal(err)
		}
	}
	return d
}

func expectCSV(t *testing.T, d *Digest, want string) {
	t.Helper()
	var b strings.Builder
	if err := tabular.WriteCSV(&b, d.Table()); err != nil || b.String() != want {
		t.Errorf("got %v:\n%s\nwant:\n%s", err, b.String(), want)
	}
}

func TestFailedPointKeepsWhatSurvived(t *testing.T) {
	d := digest(t, outcometest.Fail(at("011", "-2.7", 1), "averages", "not\nchaotic"), at("011", "-2.6", 2))
	expectCSV(t, d, `variant,words.tip,system.parameters.a2,status,cause,order,lyapunov,lyapunov_error,direct.lyapunov,direct.lyapunov_error
base,011,-2.7,failed,averages: not chaotic,NaN,NaN,NaN,2,0.5
base,011,-2.6,ok,,2,2,0.25,3,0.5
`)
	if got, want := d.Table().Notes, []string{"Failed at base, words.tip = 011, a2 = -2.7: averages: not chaotic"}; !slices.Equal(got, want) {
		t.Errorf("the notes are %q, want %q", got, want)
	}
}

func TestAnotherStageNeverStandsInForTheFinalOne(t *testing.T) {
	d := digest(t, outcometest.Fail(at("011", "-2.7", 1), "averages", "no"))
	expectCSV(t, d, `variant,words.tip,system.parameters.a2,status,cause,direct.lyapunov,direct.lyapunov_error
base,011,-2.7,failed,averages: no,2,0.5
`)
}

func TestWarningsAndClashingNames(t *testing.T) {
	c := at("011", "1", 1)
	c.Stages = []outcome.Stage{outcometest.Stage("last", "", view.Table{
		Columns: []view.Column{{Name: "status", Texts: []string{"stable"}}}, Warnings: []string{"doubtful"},
	})}
	expectCSV(t, digest(t, c), "variant,words.tip,system.parameters.a2,status,cause,last.status,warnings\nbase,011,1,ok,,stable,last: doubtful\n")
}

func TestDigestSharesNoMemoryWithTables(t *testing.T) {
	c, table := at("011", "1", 1), outcometest.Averages(0.25, 0, 7)
	c.Stages[3] = outcometest.Stage("averages", "crossings", table)
	d := digest(t, c)
	clear(table.Columns[1].Numbers)
	if got, _ := tabular.Column(d.Table(), "lyapunov"); !slices.Equal(got.Numbers, []float64{7}) {
		t.Errorf("got %v", got.Numbers)
	}
}

func TestFigures(t *testing.T) {
	figures := digest(t,
		at("011", "-2.6", 1), outcometest.Fail(at("011", "-2.7", 2), "averages", "no"),
		at("001", "-2.6", 1), at("001", "-2.7", 2),
	).Figures()
	if len(figures) != 2 || figures[0].Name != "lyapunov" || figures[1].Name != "bifurcation-crossings-x" {
		t.Fatalf("got %+v", figures)
	}
	nan, x := math.NaN(), []float64{-2.7, -2.6}
	want := []view.Series{
		{Label: "cycles, words.tip = 011", X: x, Y: []float64{nan, 1}, Errors: []float64{nan, 0.25}},
		{Label: "cycles, words.tip = 001", X: x, Y: []float64{2, 1}, Errors: []float64{0.25, 0.25}},
		{Label: "direct", X: x, Y: []float64{3, 2}, Errors: []float64{0.5, 0.5}},
		{X: []float64{-2.7, -2.7, -2.6, -2.6}, Y: []float64{2, -2, 1, -1}},
	}
	got := slices.Concat(figures[0].Panels[0].Series, figures[1].Panels[0].Series)
	if !slices.EqualFunc(got, want, func(a, b view.Series) bool {
		return a.Label == b.Label && slices.Compare(slices.Concat(a.X, a.Y, a.Errors), slices.Concat(b.X, b.Y, b.Errors)) == 0
	}) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestPointWithoutAnAxisIsRefused(t *testing.T) {
	if err := NewDigest(axes).Add(outcome.Result{}); err == nil {
		t.Error("no error")
	}
}

func TestAnEstimateOutsideTheLastRowHasItsColumn(t *testing.T) {
	c := at("011", "1", 1)
	c.Stages = c.Stages[:2]
	expectCSV(t, digest(t, c), `variant,words.tip,system.parameters.a2,status,cause,quantity,mean,direct.lyapunov,direct.lyapunov_error
base,011,1,ok,,exponent_1,2,2,0.5
`)
}
