package experiment

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

type refusal struct{ text, fault string }

func testRefusals(t *testing.T, refusals []refusal) {
	t.Helper()
	for _, r := range refusals {
		t.Run(r.fault, func(t *testing.T) {
			_, err := load(t, r.text, Options{})
			wantFaults(t, err, "e.yaml:"+r.fault)
		})
	}
}

func TestBadValues(t *testing.T) {
	testRefusals(t, []refusal{
		{edit(t, "12", "2.7"), "10:17: words.max_length must be a whole number, not 2.7"},
		{edit(t, "12", "60"), "10:17: words.max_length must be at least 1 and at most 40, not 60…limit"},
		{edit(t, " 12", ""), "10:16: words.max_length has no value"},
		{edit(t, "12", "[12]"), "10:17: words.max_length must be a whole number, not a list"},
		{edit(t, "5000", "-1"), "6:48: path.time must be above 0, not -1"},
		{edit(t, "5000", ".nan"), "6:48: path.time must be a finite number"},
		{edit(t, "5000", "1e999"), "6:48: path.time must be a finite number"},
		{edit(t, "5000", "1/0"), "6:48: path.time must be a finite number"},
		{edit(t, "5000", "8/x"), "6:50: path.time must be a number…not a divisor"},
		{edit(t, "5000", "1, seed: 1e20"), "6:57: path.seed is too large"},
		{edit(t, "5000", "1, reduce: 1"), "6:59: path.reduce must be true or false"},
		{edit(t, "5000", "1, direction: rizing"), `6:62: path.direction must be rising or falling…did you mean "rising"?`},
		{edit(t, "-2.66", "1e-999"), "3:19: system.parameters.a is too small"},
		{edit(t, "0.5, -1", "1, ~, 3"), "5:40: an item of wave.guess has no value"},
		{edit(t, " {a: -2.66}", "\n    a: -2,66"), `4:8: system.parameters.a: "-2,66" has a decimal comma`},
		{edit(t, "-2.66", "-2,66"), `3:19: "-2,66" has a decimal comma`},
		{edit(t, "0.5, -1", "0,5, -1"), `5:37: "0,5" looks like a decimal comma`},
		{edit(t, "0.5, -1", "0,05"), `5:37: "0,05" looks like a decimal comma`},
		{edit(t, "a: -2.66", "a:-2.66"), `3:16: a space is missing after the colon…"a: -2.66"`},
		{edit(t, " {a: -2.66}", "\n    a:-2.66"), "4:5: system.parameters must be…a space is missing after the colon"},
		{edit(t, "length: 12", "length:12"), "10:15: a space is missing after the colon"},
		{edit(t, "kind: find", "kind:find"), "8:9: a space is missing after the colon"},
		{edit(t, `["00"]`, "00, 11"), "11:13: words.forbid is a list; put brackets"},
		{edit(t, `"011"`, "“012”"), "12:13: words.tip: a word holds only 0 and 1"},
		{edit(t, `"011"`, "!!binary 011"), `12:10: the tag "!!binary"`},
		{edit(t, "0.5, -1", "1"), `5:29: stage "wave": guess has 1 numbers`},
		{clean + "  data: {kind: read}", "13:3: data.file is required"},
	})
}

func TestMisspeltNames(t *testing.T) {
	testRefusals(t, []refusal{
		{edit(t, "max_length", "max_lenght"), `10:5: stage "words" has no parameter "max_lenght"; did you mean "max_length"?`},
		{edit(t, "system", "sistem"), `1:1: an experiment has no key "sistem"; did you mean "system"?`},
		{edit(t, "model", "modle"), `2:3: the system has no key "modle"; did you mean "model"?`},
		{edit(t, "toy-flow", "toyflow"), `2:10: …did you mean "toy-flow"?`},
		{edit(t, "{a:", "{aa:"), `3:16: the system has no parameter "aa"; did you mean "a"?`},
		{edit(t, "integrate", "integrat"), `6:16: there is no stage kind "integrat"; did you mean "integrate"?`},
		{edit(t, "kind: find", "knid: find"), `8:5: …did you mean "kind"?`},
		{edit(t, "needs: [path]", "need: [path]"), `9:5: …did you mean "needs"?`},
		{edit(t, "[path]", "[pth]"), `9:13: stage "words" needs…"pth"; did you mean "path"?`},
		{clean + "  data: {kind: read, fiel: x}", `13:22: …did you mean "file"?`},
		{clean + "variants: {v: {word.tip: 1}}", `13:16: there is no stage "word"; did you mean "words.tip"?`},
		{clean + "variants: {v: {words: {tpi: 1}}}", `13:24: …did you mean "tip"?`},
		{clean + "sweep: {system.a: [1]}", `13:9: …did you mean "system.parameters.a"?`},
	})
}

func TestBadYAML(t *testing.T) {
	testRefusals(t, []refusal{
		{"", "1:1: the file is empty"},
		{"# nothing\n---\n", "1:1: the file is empty"},
		{"```yaml\n" + clean + "```\n", "1:1: this line is a Markdown code fence"},
		{"- a\n", "1:1: an experiment must be a mapping"},
		{"system: toy-flow\n", "1:1: the experiment has no stages"},
		{clean + "    max_length: 13", `13:5: duplicate key "max_length", first given at e.yaml:10:5`},
		{clean + "---\nname: other", "13:1: a second document"},
		{edit(t, "    max_length", "\tmax_length"), "10:1: a tab is used as indentation"},
		{edit(t, "  model", "\tmodel"), "2:1: a tab is used as indentation"},
		{edit(t, "    tip", "  \ttip"), "12:3: a tab is used as indentation"},
		{edit(t, "[path]", "[path"), "9:12: this [ is not closed"},
		{edit(t, "5000}", "5000"), "6:9: this { is not closed"},
		{edit(t, `"011"`, `"011`), "12:10: this quote is not closed"},
		{edit(t, `"011"`, `"C:\data"`), "12:13: a backslash"},
		{edit(t, `"011"`, "*tip"), "12:10: unknown anchor"},
		{edit(t, `"011"`, "%1"), "12:10: a value cannot start with '%'"},
		{edit(t, `"011"`, "0\x001"), "12:11: the invisible character U+0000"},
		{edit(t, "    tip", "   tip"), "12:4: this does not continue what is above"},
		{clean + "description: Note: this", "13:18: a key cannot start here"},
		{clean + "variants: &v {a: *v}", "13:18: the alias *v is inside"},
		{clean + "variants: {<<: 1}", "13:16: what << merges must be a mapping"},
	})
}

func TestUnsafeNames(t *testing.T) {
	variants := func(names string) string { return clean + "variants: {" + names + "}" }
	stage := func(id string) string { return clean + "  " + id + ": {kind: integrate}" }
	testRefusals(t, []refusal{
		{clean + "name: ../x", "13:7: …path separator"},
		{clean + "name: ..", "13:7: …starts or ends with a dot"},
		{clean + "name: Cache.db-wal", "13:7: …taken by the cache"},
		{variants("a/b: {}"), "13:12: …path separator"},
		{variants(`a\b: {}`), "13:12: …path separator"},
		{variants("CON: {}"), "13:12: …device"},
		{variants("lpt1.x: {}"), "13:12: …device"},
		{variants("a.: {}"), "13:12: …ends with a dot"},
		{variants(`"": {}`), "13:12: …is empty"},
		{variants(`"a\nb": {}`), "13:12: …invisible"},
		{variants("Figures: {}"), "13:12: …taken in the output folder"},
		{variants("all: {}, All: {}"), `13:21: the variants "all" and "All" differ only in letter case`},
		{variants("\u00e9: {}, e\u0301: {}"), "13:19: …Unicode form"},
		{variants(strings.Repeat("x", MaxNameBytes+1) + ": {}"), "13:12: …limit of 100 bytes"},
		{stage("a.b"), "13:3: …holds a dot"},
		{stage("system"), "13:3: …taken by the system"},
		{stage("Path"), `13:3: the stages "path" and "Path"`},
	})
	e := mustLoad(t, variants(`a=-2.7: {}, "<script>": {}, "$(x) 5% 'θ'": {}, console: {}`), Options{})
	if e.Name != "e" || e.Len() != 4 {
		t.Errorf("got %d cases of %q, want 4 of e", e.Len(), e.Name)
	}
}

func TestLimits(t *testing.T) {
	repeat := func(n int, format string) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, format, i)
		}
		return text.String()
	}
	laughs := "a0: &a0 [x, x]\n"
	for i := range 25 {
		laughs += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	testRefusals(t, []refusal{
		{clean + strings.Repeat("#", yamldoc.MaxBytes), "1:1: …limit of 1 MiB"},
		{laughs, "16:18: with its aliases written out…limit of 200000 values"},
		{"a: &a " + strings.Repeat("x", 100_000) + "\nb: [" + strings.Repeat("*a, ", 100) + "]", "2:…8 MiB of text"},
		{strings.Repeat("[", 40) + strings.Repeat("]", 40), "1:33: …limit of 32 levels"},
		{strings.Repeat("[", 20_000), "1:…limit of 32 levels"},
		{repeat(yamldoc.MaxKeys+1, "k%d: 1\n"), "1:1: …limit of 5000"},
		{clean + repeat(MaxStages, "  s%d: {kind: integrate}\n"), "4:1: 203 stages…limit of 200"},
		{clean + "variants:\n" + repeat(MaxVariants+1, "  v%d:\n"), "13:1: 201 variants…limit of 200"},
		{clean + "sweep: {path.time: {from: 1, to: 2, count: 1e12}}", "13:20: …limit of 10000 points"},
		{clean + "sweep:\n  path.time: {from: 1, to: 2, count: 101}\n  path.seed: {from: 1, to: 100, count: 100}", "15:3: …limit of 10000 points"},
		{clean + "sweep: {path.time: {from: 1, to: 2, count: 1000}}\nvariants:\n" + repeat(101, "  v%d:\n"), "13:9: …100000 cases"},
	})

	_, err := load(t, clean+repeat(1000, "    k%d: 1\n"), Options{})
	if err == nil || strings.Count(err.Error(), "\n") != fault.MaxReported || !strings.HasSuffix(err.Error(), "stopped looking after 50 faults") {
		t.Errorf("1000 faults gave %v", err)
	}

	mustLoad(t, clean+"  data: {kind: read, file: big.csv}", Options{}, "big.csv", "")
	if err := os.Truncate("big.csv", MaxDataBytes+1); err != nil {
		t.Fatal(err)
	}
	_, err = Load(toyRegistry(), "e.yaml", Options{})
	wantFaults(t, err, "e.yaml:13:28: data.file: …limit of 512 MiB")
}

func TestAllFaultsAreToldOnce(t *testing.T) {
	text := edit(t, "5000", "-1", "tip:", "top:") + `variants:
  a: {wave.guess: [1, 2, 3]}
  b: {words.max_length: 0}
  c:
sweep: {system.parameters.b: [12, 13, x]}
`
	_, err := load(t, text, sets("path.seed=0.5"))
	wantFaults(t, err,
		"--set path.seed=0.5: path.seed must be a whole number",
		"e.yaml:6:48: path.time must be above 0",
		`e.yaml:12:5: stage "words" has no parameter "top"`,
		`e.yaml:14:7: stage "wave": guess has 3 numbers (in variant "a", system.parameters.b = 12)`,
		`e.yaml:15:25: words.max_length must be at least 1…(in variant "b"`,
		"e.yaml:17:35: 13 breaks the symmetry",
		"e.yaml:17:39: system.parameters.b must be a number")
}

func TestUnreadableFiles(t *testing.T) {
	_, err := load(t, edit(t, "toy-flow", "gone.yaml")+"  a: {kind: read, file: gone.csv}\n  b: {kind: read, file: .}", Options{})
	wantFaults(t, err, `e.yaml:2:10: system.model: there is no file "gone.yaml"`, `e.yaml:13:25: a.file: there is no file`, "e.yaml:14:25: …not a regular file")
	_, err = Load(toyRegistry(), "gone.yaml", Options{})
	wantFaults(t, err, "gone.yaml: cannot read the experiment")
}
