package compare

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/outcome/outcometest"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

func variant(name, forbid string, cycles, averages view.Table) outcome.Result {
	words := outcometest.Stage("cycles", "", cycles)
	words.Settings = []outcome.Setting{{Path: "forbid", Value: forbid}, {Path: "tolerance", Value: "1e-12"}}
	return outcome.Result{Variant: name, Stages: []outcome.Stage{words, outcometest.Stage("averages", "cycles", averages)}}
}

// twoGrammars differ in their cycles, and in how many orders they reach.
func twoGrammars() []outcome.Result {
	return []outcome.Result{
		variant("golden", "[00]", outcometest.Cycles("1", "01", "011"), outcometest.Averages(0.002, 0.108, 0.118)),
		variant("all", "[]", outcometest.Cycles("1", "01", "001", "011"), outcometest.Averages(3e-6, 0.108, 0.119, 0.1207053)),
	}
}

func compared(t *testing.T, cases []outcome.Result, stage string, format tabular.Format) string {
	t.Helper()
	var b strings.Builder
	if err := Write(&b, cases, stage, format); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// expect checks for lines or parts of lines, whatever their padding.
func expect(t *testing.T, got string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(strings.Join(strings.Fields(got), " "), want) {
			t.Errorf("%q is not in:\n%s", want, got)
		}
	}
}

func TestText(t *testing.T) {
	want := `Settings that differ
setting        golden  all
─────────────  ──────  ───
cycles.forbid  [00]    []

averages: lyapunov
order  golden        all
─────  ──────  ─────────
    1   0.108  0.108
    2   0.118  0.119
    3   –      0.1207053

averages: converged digits
quantity  golden               all
────────  ───────────────────  ───────────────────────
lyapunov  0.1180 ± 0.0020 (1)  0.1207053 ± 3.0e-06 (4)
Each case's last row, with its error and, in brackets, the significant digits that have converged.

cycles: rows that only some cases have
itinerary  golden  all
─────────  ──────  ───
001        –       yes
Of 4 rows, 3 are shared: golden has 3, all has 4.
`
	if got := compared(t, twoGrammars(), "", tabular.Text); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestCSV(t *testing.T) {
	want := `section,stage,key,quantity,golden,all
setting,,,cycles.forbid,[00],[]
value,averages,1,lyapunov,0.108,0.108
value,averages,2,lyapunov,0.118,0.119
value,averages,3,lyapunov,,0.1207053
best,averages,,lyapunov,0.118,0.1207053
error,averages,,lyapunov,0.002,3e-06
digits,averages,,lyapunov,1,4
member,cycles,001,itinerary,false,true
`
	if got := compared(t, twoGrammars(), "", tabular.CSV); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestJSON(t *testing.T) {
	want := `{"cases":["golden","all"],"settings":[{"path":"cycles.forbid","values":["[00]","[]"]}],` +
		`"stages":[{"stage":"averages","title":"Averages","key":"order","keys":[1,2,3],` +
		`"columns":[{"name":"lyapunov","values":[[0.108,0.118,null],[0.108,0.119,0.1207053]]}],` +
		`"converged":[{"quantity":"lyapunov","limits":[{"value":0.118,"error":0.002,"digits":1},{"value":0.1207053,"error":3e-06,"digits":4}]}]}],` +
		`"members":{"stage":"cycles","key":"itinerary","shared":3,"rows":[{"key":"001","in":["all"]}]},"warnings":[]}`
	if got := strings.Join(strings.Fields(compared(t, twoGrammars(), "", tabular.JSON)), ""); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestMembersAreMatchedByKeyNotByPlace(t *testing.T) {
	cases := twoGrammars()
	cases[0] = variant("golden", "[00]", outcometest.Cycles("011", "1", "01"), outcometest.Averages(1, 1))
	expect(t, compared(t, cases, "cycles", tabular.Text), "1 1.5 01 3 001 4.5 011 4.5 These values are the same in golden, all")

	// A difference in the last bit is still a difference.
	moved := outcometest.Cycles("011", "1", "01")
	moved.Columns[1].Numbers[0] = math.Nextafter(4.5, 5)
	cases[0] = variant("golden", "[00]", moved, outcometest.Averages(1, 1))
	expect(t, compared(t, cases, "cycles", tabular.Text), "cycles: period", "001 – 4.5 011 4.5000000000 4.5")
}

func TestRepeatedKeysAreAllKept(t *testing.T) {
	cases := twoGrammars()
	cases[0] = variant("golden", "[00]", outcometest.Cycles("1", "1", "01", "001", "011"), outcometest.Averages(1, 1))
	expect(t, compared(t, cases, "cycles", tabular.Text), "Of 5 rows, 4 are shared")
}

func TestLongListsAreCutOnlyForReaders(t *testing.T) {
	var many []string
	for i := range 500 {
		many = append(many, fmt.Sprintf("%012b", i))
	}
	cases := twoGrammars()
	cases[1] = variant("all", "[]", outcometest.Cycles(append(many, "1", "01", "011")...), outcometest.Averages(1, 1))
	expect(t, compared(t, cases, "", tabular.Text), "… and 470 more")
	if got := strings.Count(compared(t, cases, "", tabular.CSV), "\nmember,"); got != len(many) {
		t.Errorf("CSV has %d members, want %d", got, len(many))
	}
	if got := strings.Count(compared(t, cases, "", tabular.JSON), `"in"`); got != len(many) {
		t.Errorf("JSON has %d members, want %d", got, len(many))
	}
}

func TestFailedCaseIsNamedAndLacksNoMembers(t *testing.T) {
	cases := append(twoGrammars(), outcometest.Fail(twoGrammars()[1], "cycles", "cycle 001 did not converge"))
	expect(t, compared(t, cases, "", tabular.Text), "all (2): stage cycles failed: cycle 001 did not converge", "Of 4 rows, 3 are shared")
	expect(t, compared(t, cases, "", tabular.CSV), "best,averages,,lyapunov,0.118,0.1207053, ", "member,cycles,001,itinerary,false,true, ")
}

func TestUnlikeCases(t *testing.T) {
	other := outcome.Result{Variant: "other", Stages: []outcome.Stage{
		outcometest.Stage("cycles", "", outcometest.Cycles()),
		outcometest.Stage("averages", "", outcometest.Direct(0.1, 0.2)),
		outcometest.Stage("extra", "", view.Table{}),
	}}
	other.Stages[2].Settings = []outcome.Setting{{Path: "seed", Value: "1"}}
	cases := append(twoGrammars(), other)
	text := compared(t, cases, "", tabular.Text)
	expect(t, text, "extra.kind – – toy", "averages.needs [cycles] [cycles] []", "averages: mean row golden all other")
	if strings.Contains(text, "extra.seed") {
		t.Errorf("a stage that only one case has differs by each parameter:\n%s", text)
	}
	if _, err := csv.NewReader(strings.NewReader(compared(t, cases, "", tabular.CSV))).ReadAll(); err != nil {
		t.Error(err)
	}
	if got := compared(t, cases, "", tabular.JSON); !json.Valid([]byte(got)) {
		t.Errorf("not JSON:\n%s", got)
	}
}

func TestWarningsAreInEveryFormat(t *testing.T) {
	doubted := outcometest.Averages(1, 1)
	doubted.Warnings = []string{"cycles are missing"}
	cases := append(twoGrammars(), variant("cut", "[0]", outcometest.Cycles("1"), doubted))
	for _, format := range []tabular.Format{tabular.Text, tabular.CSV, tabular.Markdown, tabular.LaTeX, tabular.JSON} {
		expect(t, compared(t, cases, "", format), "cut: stage averages: cycles are missing")
	}
}

func TestErrors(t *testing.T) {
	var b strings.Builder
	cases := twoGrammars()
	if err := Write(&b, cases, "avrages", tabular.Text); err == nil || !strings.Contains(err.Error(), `did you mean "averages"`) {
		t.Errorf("an unknown stage gives %v", err)
	}
	damaged := errors.New("damaged")
	cases[1].Stages[1].Views = outcometest.Views{Err: damaged}
	if err := Write(&b, cases, "", tabular.Text); !errors.Is(err, damaged) || b.Len() > 0 {
		t.Errorf("a table that does not load gives %v, after %q", err, b.String())
	}
}

func TestLimit(t *testing.T) {
	nan := math.NaN()
	for name, c := range map[string]struct{ values, errors, want []float64 }{
		"stated error":           {[]float64{1, 2}, []float64{1, 0.001}, []float64{2, 0.001, 3}},
		"a step small by chance": {[]float64{9, 16.125, 16, 16}, nil, []float64{16, 0.125, 2}},
		"tends to zero":          {[]float64{0.5, 0.25, 0.125}, nil, []float64{0.125, 0.375, 0}},
		"one row":                {[]float64{2}, nil, []float64{2, nan, nan}},
		"no last value":          {[]float64{2, nan}, []float64{1, 1}, []float64{nan, nan, nan}},
	} {
		l := limitOf(c.values, c.errors)
		if got := []float64{float64(l.Value), float64(l.Error), float64(l.Digits)}; slices.Compare(got, c.want) != 0 {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestFiguresOverlayTheCases(t *testing.T) {
	_, figures, err := Views(twoGrammars(), 10)
	if err != nil || len(figures) != 1 || len(figures[0].Panels) != 1 {
		t.Fatalf("got %+v, %v", figures, err)
	}
	var got []string
	for _, s := range figures[0].Panels[0].Series {
		got = append(got, fmt.Sprint(s.Label, s.X, s.Y))
	}
	if want := []string{"golden[2 3] [0.118 NaN]", "all[2 3] [0.119 0.1207053]"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
