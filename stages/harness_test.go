package stages

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner"
)

// A userRun is a run of an experiment, as its user sees it.
type userRun struct {
	status       int
	printed, out string
}

// runShipped runs a shipped experiment with a cache in dir.
func runShipped(t *testing.T, dir, experiment string, flags ...string) userRun {
	t.Helper()
	return runFile(t, dir, "../experiments/"+experiment+".yaml", flags...)
}

// runText runs an experiment, with an empty cache.
func runText(t *testing.T, text string, flags ...string) userRun {
	t.Helper()
	dir := t.TempDir()
	path := filepath.Join(dir, "test.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return runFile(t, dir, path, flags...)
}

// set returns the flags for some overrides.
func set(overrides ...string) (flags []string) {
	for _, o := range overrides {
		flags = append(flags, "--set", o)
	}
	return flags
}

// runFile runs an experiment with the stage kinds and one from outside.
func runFile(t *testing.T, dir, path string, flags ...string) userRun {
	t.Helper()
	log, err := os.Create(filepath.Join(dir, "log"))
	if err != nil {
		t.Fatal(err)
	}
	r := userRun{out: t.TempDir()}
	args, stdout, stderr := os.Args, os.Stdout, os.Stderr
	os.Args = append([]string{"orbitrun", "run", path,
		"--cache", filepath.Join(dir, "cache.db"), "--out", r.out, "--no-report"}, flags...)
	os.Stdout, os.Stderr = log, log
	app := App()
	app.Kinds = append(app.Kinds, retrace.Kind())
	r.status = runner.Main(app)
	os.Args, os.Stdout, os.Stderr = args, stdout, stderr
	printed, err := os.ReadFile(log.Name())
	if closed := log.Close(); err != nil || closed != nil {
		t.Fatal(err, closed)
	}
	r.printed = string(printed)
	return r
}

// expect checks the exit status, and that each phrase was printed, or was not if
// it starts with "!".
func (r userRun) expect(t *testing.T, status int, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		phrase, absent := strings.CutPrefix(phrase, "!")
		if strings.Contains(r.printed, phrase) == absent {
			t.Errorf("%q should be absent: %v, in\n%s", phrase, absent, r.printed)
		}
	}
	if r.status != status {
		t.Fatalf("exit status %d, want %d:\n%s", r.status, status, r.printed)
	}
}

// A csvTable holds a file's header and rows.
type csvTable [][]string

func readCSVTable(t *testing.T, path ...string) csvTable {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// at returns a number in a row, counted from 1, or NaN if there is none.
func (c csvTable) at(row int, column string) float64 {
	if j := slices.Index(c[0], column); j >= 0 && row < len(c) {
		if x, err := strconv.ParseFloat(c[row][j], 64); err == nil {
			return x
		}
	}
	return math.NaN()
}

func (c csvTable) last(column string) float64 { return c.at(len(c)-1, column) }

func requireWithin(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.13g, want %.13g within %.2g", name, got, want, tolerance)
	}
}

// table reads a table of the run's only variant.
func (r userRun) table(t *testing.T, name string) csvTable {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(r.out, "*", name+".csv"))
	if len(paths) != 1 {
		t.Fatalf("%d tables are named %s:\n%s", len(paths), name, r.printed)
	}
	return readCSVTable(t, paths[0])
}

func (c csvTable) text(row int, column string) string { return c[row][slices.Index(c[0], column)] }

// find returns the first row with a text in a column, or one past the end.
func (c csvTable) find(column, text string) int {
	row := 1
	for row < len(c) && c.text(row, column) != text {
		row++
	}
	return row
}

// requireSame compares some columns of two tables, row by row.
func requireSame(t *testing.T, name string, got, want csvTable, tolerance float64, columns ...string) {
	t.Helper()
	if len(got) != len(want) || len(got) < 2 {
		t.Fatalf("%s: %d rows, want %d", name, len(got)-1, len(want)-1)
	}
	for _, column := range columns {
		for row := 1; row < len(got); row++ {
			if !(math.Abs(got.at(row, column)-want.at(row, column)) <= tolerance) {
				t.Errorf("%s: %s in row %d is %v, want %v within %.2g", name, column, row, got.at(row, column), want.at(row, column), tolerance)
				break
			}
		}
	}
}
