package verify

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

func numbers(values ...float64) view.Table {
	return view.Table{Columns: []view.Column{{Name: "x", Numbers: values}}}
}

// logistic returns a chaotic orbit, which is nudged at step 5.
func logistic(r, nudge float64) view.Table {
	orbit := []float64{0.3}
	for step := range 200 {
		x := r * orbit[step] * (1 - orbit[step])
		if step == 5 {
			x *= 1 + nudge
		}
		orbit = append(orbit, x)
	}
	return numbers(orbit...)
}

func means(mean float64) view.Table {
	return view.Table{Columns: []view.Column{{Name: "mean", Numbers: []float64{mean}}, {Name: "standard_error", Numbers: []float64{0.001}}}}
}

func TestTable(t *testing.T) {
	cycle := func(word string, period, residual float64) view.Table {
		return view.Table{Shape: view.Members, Columns: []view.Column{
			{Name: "itinerary", Texts: []string{word}}, {Name: "period", Numbers: []float64{period}}, {Name: "residual", Numbers: []float64{residual}},
		}}
	}
	home, abroad := Standard{Tolerance: 1e-9}, Standard{Tolerance: 1e-9, Foreign: true}
	adrift := Standard{Tolerance: 1e-9, Foreign: true, Adrift: true}
	for name, c := range map[string]struct {
		standard Standard
		a, b     view.Table
		want     Verdict
	}{
		"NaN in both":             {home, numbers(math.NaN()), numbers(math.NaN()), Identical},
		"NaN in one":              {abroad, numbers(math.NaN()), numbers(1), Different},
		"infinite in one":         {abroad, numbers(math.Inf(1)), numbers(1), Different},
		"a row short":             {abroad, numbers(1, 2), numbers(1), Different},
		"small units":             {home, numbers(1e-12), numbers(2e-12), Different},
		"noise beside a period":   {home, cycle("01", 7, 1e-15), cycle("01", 7+1e-14, 3e-15), Rounding},
		"another itinerary":       {abroad, cycle("01", 7, 0), cycle("011", 7, 0), Different},
		"chaos, other processor":  {abroad, logistic(3.9, 0), logistic(3.9, 4e-16), Amplified},
		"chaos, cut short":        {abroad, tabular.Rows(logistic(3.9, 0), 0, 50), tabular.Rows(logistic(3.9, 4e-16), 0, 50), Amplified},
		"chaos, same processor":   {home, logistic(3.9, 0), logistic(3.9, 4e-16), Different},
		"chaos from a real error": {abroad, logistic(3.9, 0), logistic(3.9, 1e-8), Different},
		"another parameter":       {abroad, logistic(3.9, 0), logistic(3.9+1e-9, 0), Different},
		"samples after a drift":   {adrift, numbers(1, 2), numbers(3), Amplified},
		"a cycle after a drift":   {adrift, cycle("01", 7, 0), cycle("01", 7.001, 0), Different},
		"means within errors":     {abroad, means(0.12), means(0.122), Amplified},
		"means beyond errors":     {adrift, means(0.12), means(0.13), Different},
	} {
		if got := c.standard.Table(c.a, c.b); got.Verdict != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestOutput(t *testing.T) {
	type cycle struct {
		Word   string
		Points []complex128
		Weight *float64
	}
	weight := 1.0
	base := []cycle{{Word: "01", Points: []complex128{1 + 2i}}}
	for want, other := range map[string][]cycle{
		"identical": {{Word: "01", Points: []complex128{1 + 2i}}},
		"rounding by at most 5.0e-13, in output[0].Points[0]": {{Word: "01", Points: []complex128{1 + 2.000000000001i}}},
		"different output[0].Word: 01, recorded as 1":         {{Word: "1", Points: []complex128{1 + 2i}}},
		"different output[0].Points: length 1, recorded as 0": {{Word: "01"}},
		"different output[0].Weight":                          {{Word: "01", Points: []complex128{1 + 2i}, Weight: &weight}},
	} {
		finding := Standard{Tolerance: 1e-9}.Output(reflect.ValueOf(base), reflect.ValueOf(other))
		if got := finding.Verdict.String() + " " + finding.Detail; !strings.HasPrefix(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOutputScale(t *testing.T) {
	type estimate struct{ Value, Error float64 }
	type averages struct{ Period, EscapeRate estimate }
	for period, want := range map[float64]Verdict{5.8: Rounding, 5.8e-10: Different} {
		a, b := averages{estimate{period, 0}, estimate{2e-12, 2.32322582e-10}}, averages{estimate{period, 0}, estimate{2e-12, 2.32322576e-10}}
		if got := (Standard{Tolerance: 1e-9}).Output(reflect.ValueOf(a), reflect.ValueOf(b)); got.Verdict != want {
			t.Errorf("beside a period of %g: got %v, want %v", period, got, want)
		}
	}
}

func TestOtherCodeMayLackColumnsAndQuantities(t *testing.T) {
	ours := view.Table{Columns: []view.Column{
		{Name: "quantity", Texts: []string{"new", "old"}}, {Name: "added", Integers: []int{1, 2}}, {Name: "mean", Numbers: []float64{3, 4}},
	}}
	got, err := withoutAdditions(ours, []byte("quantity,mean\nold,5\n"))
	if want := []view.Column{{Name: "quantity", Texts: []string{"old"}}, {Name: "mean", Numbers: []float64{4}}}; err != nil || !reflect.DeepEqual(got.Columns, want) {
		t.Errorf("got %+v, %v", got.Columns, err)
	}
	for _, recorded := range []string{"quantity,gone\nold,4\n", "quantity,mean\ngone,4\n"} {
		if _, err := withoutAdditions(ours, []byte(recorded)); err == nil || !strings.Contains(err.Error(), `"gone" is no longer`) {
			t.Errorf("for %q got %v", recorded, err)
		}
	}
}
