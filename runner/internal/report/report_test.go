package report

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/outcome/outcometest"
	"github.com/orbitrun/orbitrun/runner/view"
)

// markup would set window.broken, or make a request, if it were not kept as text.
const markup = `</script></pre><script>window.broken=1</script><img src="absent.png">"'`

const drawing = `<svg xmlns="http://www.w3.org/2000/svg" width="510pt" height="200pt"><script>top.broken=1</script></svg>`

// cycles returns a set of n itineraries, with periods in no order. The longest
// period, n-1, is in one row, and the first row has none.
func cycles(n int) view.Table {
	itineraries := make([]string, n)
	for i := range itineraries {
		itineraries[i] = fmt.Sprintf("%b", i+2)[1:]
	}
	t := outcometest.Cycles(itineraries...)
	for i := range n {
		t.Columns[1].Numbers[i] = float64(i * 7919 % n)
	}
	t.Columns[1].Numbers[0] = math.NaN()
	return t
}

// example has a variant with n cycles, a small one, and one that failed.
func example(n int) outcome.Run {
	trajectory := view.Table{Title: "Trajectory", Columns: []view.Column{{Name: "time", Numbers: make([]float64, 3*rawRows)}}}
	trajectory.Columns[0].Numbers[rawRows] = 987654
	odd := view.Table{Title: markup, Notes: []string{markup}, Warnings: []string{"doubt " + markup}, Columns: []view.Column{{Name: markup, Texts: []string{markup}}}}
	variant := func(name string, n int, value float64) outcome.Result {
		c := outcome.Result{Variant: name, System: []outcome.Setting{{Path: "system.parameters.a2", Value: markup}}, Stages: []outcome.Stage{
			outcometest.Stage("trajectory", ""),
			outcometest.Stage("direct", "trajectory", outcometest.Direct(0.001, 0.121)),
			outcometest.Stage(markup, "trajectory", odd),
			outcometest.Stage("cycles", "trajectory", cycles(n)),
			outcometest.Stage("averages", "cycles", outcometest.Averages(2e-5, 0.1, value)),
		}}
		c.Stages[0].Views = outcometest.Views{Shown: []view.Table{trajectory}, Drawn: []outcome.Picture{{Title: markup, SVG: []byte(drawing)}}}
		for i := range c.Stages {
			if c.Stages[i].Hash = strings.Repeat("5", 64); i >= 3 {
				c.Stages[i].Hash = name
			}
		}
		return c
	}
	return outcome.Run{Name: markup, Description: markup, File: markup, Source: markup, Sets: []string{markup}, Cases: []outcome.Result{
		variant("large", n, 0.1207), variant(markup, 6, 0.118), outcometest.Fail(variant("broken", 6, 0), "cycles", "it diverged"),
	}}
}

func written(t *testing.T, run outcome.Run) string {
	t.Helper()
	var b strings.Builder
	if err := Write(&b, run, nil); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestSharedResultsAppearOnce(t *testing.T) {
	run := example(10)
	html := written(t, run)
	for text, want := range map[string]int{"<figure": 2, "the variants by order</figcaption>": 1, ">direct.csv": 1, ">averages.csv": 2, "0.1210 ± 0.0010": 1, "<strong>Warning": 1} {
		if got := strings.Count(html, text); got != want {
			t.Errorf("%q occurs %d times, want %d", text, got, want)
		}
	}
	run.Cases[1].System = nil
	if got := strings.Count(written(t, run), ">direct.csv"); got != 2 {
		t.Errorf("one output under two systems has %d tables, want 2", got)
	}
}

func TestTroubleComesBeforeResults(t *testing.T) {
	before, _, _ := strings.Cut(written(t, example(10)), `<section id="results"`)
	for _, want := range []string{"it diverged", "doubt "} {
		if !strings.Contains(before, want) {
			t.Errorf("%q is not above the results", want)
		}
	}
}

func TestRawRecordsAreCutAndSaySo(t *testing.T) {
	html := written(t, example(10))
	if strings.Contains(html, "987654") || !strings.Contains(html, "Only the first 2000 of 6000 rows") || !strings.Contains(html, "trajectory.csv has them all") {
		t.Error("the trajectory is embedded whole, or cut in silence")
	}
}

func TestDamagedTableFailsTheReport(t *testing.T) {
	run, damaged := example(10), errors.New("damaged")
	run.Cases[0].Stages[1].Views = outcometest.Views{Err: damaged}
	if err := Write(&strings.Builder{}, run, nil); !errors.Is(err, damaged) {
		t.Errorf("got %v", err)
	}
}

func TestSweep(t *testing.T) {
	run := example(10)
	run.Cases = run.Cases[:1]
	points := view.Table{Title: "Points", Columns: []view.Column{{Name: "status", Texts: []string{"ok", "failed", "ok"}}}}
	var b strings.Builder
	if err := WriteSweep(&b, run, points, []outcome.Picture{{Title: "Bifurcations", SVG: []byte(drawing)}}); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"1 of the 3 rows of the sweep", `[["ok","failed","ok"]]`, "Bifurcations", "Tables at the first point", "At the first point: doubt"} {
		if !strings.Contains(b.String(), want) {
			t.Errorf("%q is not in the report", want)
		}
	}
	if strings.Contains(b.String(), `class="estimate"`) {
		t.Error("the first point's estimates pass for those of the sweep")
	}
}
