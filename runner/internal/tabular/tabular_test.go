package tabular

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/orbitrun/orbitrun/runner/view"
)

func sample() view.Table {
	return view.Table{
		Title: "Cycles", Notes: []string{"A note."}, Warnings: []string{"A doubt."},
		Columns: []view.Column{
			{Name: "itinerary", Texts: []string{"1", "011", "0111"}},
			{Name: "n", Integers: []int{1, 3, 10}},
			{Name: "escape_rate", Numbers: []float64{-55.7784451012345, 1.25e-17, math.NaN()}},
		},
	}
}

func written(t *testing.T, table view.Table, format Format) string {
	t.Helper()
	var b strings.Builder
	if err := Write(&b, table, format); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func texts(values ...string) view.Table {
	return view.Table{Columns: []view.Column{{Name: "text", Texts: values}}}
}

func TestFormats(t *testing.T) {
	for format, want := range map[Format]string{
		CSV: "itinerary,n,escape_rate\n1,1,-55.7784451012345\n011,3,1.25e-17\n0111,10,NaN\n",
		Text: `Cycles
itinerary   n    escape_rate
─────────  ──  ─────────────
1           1  -55.778445101
011         3    1.25e-17
0111       10    –
A note.
Warning: A doubt.
`,
		Markdown: `**Cycles**

| itinerary | n | escape_rate |
| :--- | ---: | ---: |
| 1 | 1 | -55.778445101 |
| 011 | 3 | 1.25e-17 |
| 0111 | 10 | – |

A note.

**Warning:** A doubt.
`,
		LaTeX: `\noindent \textbf{Cycles}\par
\noindent
\begin{tabular}{lrr}
\hline
itinerary & n & escape\_rate \\
\hline
1 & $1$ & $-55.778445101$ \\
011 & $3$ & $1.25\times10^{-17}$ \\
0111 & $10$ & -- \\
\hline
\end{tabular}
\par\medskip
\noindent A note.\par
\noindent \textbf{Warning:} A doubt.\par
`,
	} {
		if got := written(t, sample(), format); got != want {
			t.Errorf("%s:\n%s\nwant:\n%s", format, got, want)
		}
	}
}

func TestCSVReadsBackEveryBit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		numbers := []float64{math.Float64frombits(rapid.Uint64().Draw(t, "bits")), math.Copysign(0, -1), math.Inf(1), 1.0 / 3}
		var b strings.Builder
		if err := WriteCSV(&b, view.Table{Columns: []view.Column{{Name: "x", Numbers: numbers}}}); err != nil {
			t.Fatal(err)
		}
		lines := strings.Fields(b.String())[1:]
		if len(lines) != len(numbers) {
			t.Fatalf("%d rows, want %d", len(lines), len(numbers))
		}
		for i, want := range numbers {
			got, err := strconv.ParseFloat(lines[i], 64)
			if err != nil || math.Float64bits(got) != math.Float64bits(want) && !math.IsNaN(want) {
				t.Fatalf("%v was written as %q", want, lines[i])
			}
		}
	})
}

func TestCSVLongerThanItsBuffer(t *testing.T) {
	if got := written(t, texts(slices.Repeat([]string{"011"}, flushSize)...), CSV); got != "text\n"+strings.Repeat("011\n", flushSize) {
		t.Errorf("the file has %d bytes, want %d", len(got), 5+4*flushSize)
	}
}

func TestCSVTextsStayTexts(t *testing.T) {
	given := []string{"=1+1", "+x", "-x", "@SUM(A1)", "\t=1", "-2.66", "011", "", `a,"b"`, "two\nlines", "a;=1"}
	want := []string{"text", "'=1+1", "'+x", "'-x", "'@SUM(A1)", "'\t=1", "-2.66", "011", "", `a,"b"`, "two\nlines", "a;=1"}
	rows, err := csv.NewReader(strings.NewReader(written(t, texts(given...), CSV))).ReadAll()
	if got := slices.Concat(rows...); err != nil || !slices.Equal(got, want) {
		t.Errorf("read back %q, %v; want %q", got, err, want)
	}
}

func TestJSON(t *testing.T) {
	type row struct {
		Itinerary string
		N         int
		Rate      json.RawMessage `json:"escape_rate"`
	}
	table := sample()
	table.Columns[2].Numbers[1] = math.Inf(-1)
	var got struct {
		Warnings []string
		Rows     []row
	}
	if err := json.Unmarshal([]byte(written(t, table, JSON)), &got); err != nil {
		t.Fatal(err)
	}
	want := []row{{"1", 1, []byte("-55.7784451012345")}, {"011", 3, []byte(`"-Inf"`)}, {"0111", 10, []byte("null")}}
	if !reflect.DeepEqual(got.Rows, want) || !slices.Equal(got.Warnings, table.Warnings) {
		t.Errorf("got %+v", got)
	}
}

func TestMarkupStaysText(t *testing.T) {
	for _, c := range []struct {
		format     Format
		text, want string
	}{
		{Markdown, "a|b <script> _x_ *y*", `a\|b \<script\> \_x\_ \*y\*`},
		{LaTeX, `50% a_b & $(x) \input{y}`, `50\% a\_b \& \$(x) $\backslash$input\{y\}`},
		{LaTeX, "θ₁ x̂ 日", `$\theta$$_1$ $\hat{\mbox{x}}$ (U+65E5)`},
		{LaTeX, "-0.5 ± 1.0e-06 (5)", `$-0.5$ $\pm$ $1.0\times10^{-6}$ (5)`},
		{Text, "red\x1b[31m\nline", "red [31m line"},
	} {
		if got := written(t, texts(c.text), c.format); !strings.Contains(got, c.want) {
			t.Errorf("%s of %q lacks %q:\n%s", c.format, c.text, c.want, got)
		}
	}
}

func TestLaTeXCompiles(t *testing.T) {
	pdflatex, err := exec.LookPath("pdflatex")
	if err != nil && os.Getenv("ORBITRUN_REQUIRE_TOOLS") != "" {
		t.Fatal("pdflatex is not on PATH, and ORBITRUN_REQUIRE_TOOLS is set")
	} else if err != nil {
		t.Skip("pdflatex is not on PATH")
	}
	cells := []string{"[x]", "*", "̂x̂", "1 ± Inf", "−×·≈≤≥≠→∞⟨⟩ŷ—‘’“”…₂日😀", "∇∂⊥∥√∑∏∫∈∝∼≡←↔ℓℏℝ θ̇ 10⁻¹⁴"}
	for r := range rune(0x500) {
		cells = append(cells, string(r))
	}
	table := texts(cells...)
	table.Title, table.Notes = strings.Join(cells[:140], ""), cells[:5]
	dir := t.TempDir()
	document := `\documentclass{article}\begin{document}` + written(t, table, LaTeX) + written(t, sample(), LaTeX) + `\end{document}`
	if err := os.WriteFile(filepath.Join(dir, "table.tex"), []byte(document), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.Command(pdflatex, "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "table.tex")
	command.Dir = dir
	if out, err := command.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out[max(0, len(out)-800):])
	}
}

func TestLaTeXKeepsCyrillic(t *testing.T) {
	got := written(t, texts("Ляпунов ∇"), LaTeX)
	if !strings.Contains(got, `Ляпунов $\nabla$`) || !strings.Contains(got, `{Л}\endcsname{\mbox{\font\cyrillic=wncyr10 at 1em\cyrillic\char76}}`) {
		t.Errorf("got\n%s", got)
	}
}

func TestColumnThatTendsToZeroKeepsOneResolution(t *testing.T) {
	got := cells(view.Column{Numbers: []float64{0.249829963123456, 0.000681027123456, 1.77071234567e-5, 3.14159e-13, 0.5}})
	if want := []string{"0.24982996312", "0.00068102712", "0.00001770712", "3.14e-13", "0.5"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUncertain(t *testing.T) {
	for _, c := range []struct {
		value, err float64
		want       string
	}{
		{0.12070531, 0.00034, "0.12071 ± 0.00034"},
		{0.12070531234, 2.14e-8, "0.120705312 ± 2.1e-08"},
		{5.86, 0.0996, "5.86 ± 0.10"},
		{3.2e-11, 4e-11, "3.2e-11 ± 4.0e-11"},
		{2.64e-35, 4e-11, "0 ± 4.0e-11"},
		{-1e-12, 0.02, "0.000 ± 0.020"},
		{123456, 780, "1.2346e+05 ± 7.8e+02"},
		{0.25, math.NaN(), "0.25"},
		{0.25, math.Inf(1), "0.25 ± Inf"},
		{math.NaN(), 1, Missing},
	} {
		if got := Uncertain(c.value, c.err); got != c.want {
			t.Errorf("Uncertain(%v, %v) = %q, want %q", c.value, c.err, got, c.want)
		}
	}
}

func TestRaggedTableIsRefused(t *testing.T) {
	table := sample()
	table.Columns[1].Integers = []int{1}
	var b strings.Builder
	if err := WriteCSV(&b, table); err == nil || b.Len() > 0 {
		t.Errorf("wrote %q with error %v", b.String(), err)
	}
}

func TestParseFormat(t *testing.T) {
	if format, err := ParseFormat("LaTeX"); format != LaTeX || err != nil {
		t.Errorf("got %q, %v", format, err)
	}
	if _, err := ParseFormat("markdwon"); err == nil || !strings.Contains(err.Error(), `did you mean "markdown"`) {
		t.Errorf("got %v", err)
	}
}
