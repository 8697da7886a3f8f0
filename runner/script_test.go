package runner_test

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/orbitrun/orbitrun/runner"
)

func TestMain(m *testing.M) {
	// Slurm's tasks run a copy of this program, under this same name.
	testscript.Main(m, map[string]func(){"orbitrun": func() { os.Exit(runner.Main(toy())) }})
}

// quickExit keeps the race detector from sleeping for a second in every process.
const quickExit = "GORACE=atexit_sleep_ms=0"

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, quickExit, "TOY_TRACE="+filepath.Join(env.WorkDir, "trace"))
			return os.WriteFile(filepath.Join(env.WorkDir, "toy.yaml"), []byte(toyExperiment), 0o666)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exitsCommand, "stages": stagesCommand, "computed": computedCommand,
			"sql": sqlCommand, "damage": damageCommand, "replace": replaceCommand, "consistent": consistentCommand,
		},
	})
}

// exits STATUS ARGS... runs orbitrun, and checks its exit status.
func exitsCommand(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	if err, exit := ts.Exec("orbitrun", args[1:]...), new(exec.ExitError); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// A row is one stage in what --json prints.
type row struct {
	Variant, ID, Kind, Status, Reason, Key, Hash string
	Point                                        map[string]string
	Computed, Reused                             int
}

func parseRows(text string) ([]row, error) {
	var printed struct{ Stages []row }
	err := json.Unmarshal([]byte(text), &printed)
	return printed.Stages, err
}

// stages turns the JSON on standard output into lines of the form
// VARIANT/ID STATUS COMPUTED+REUSED REASON.
func stagesCommand(ts *testscript.TestScript, _ bool, _ []string) {
	rows, err := parseRows(ts.ReadFile("stdout"))
	ts.Check(err)
	for _, r := range rows {
		_, err := fmt.Fprintln(ts.Stdout(), strings.TrimSpace(fmt.Sprintf("%s/%s %s %d+%d %s", r.Variant, r.ID, r.Status, r.Computed, r.Reused, r.Reason)))
		ts.Check(err)
	}
}

// computed WORK... checks all that the toy has computed since it was last asked, in
// any order. With the argument ... it only forgets it.
func computedCommand(ts *testscript.TestScript, _ bool, want []string) {
	data, err := os.ReadFile(ts.MkAbs("trace"))
	if !errors.Is(err, fs.ErrNotExist) {
		ts.Check(errors.Join(err, os.Remove(ts.MkAbs("trace"))))
	}
	got := strings.Fields(strings.ReplaceAll(string(data), "item ", ""))
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) && !slices.Equal(want, []string{"..."}) {
		ts.Fatalf("computed %v, want %v", got, want)
	}
}

func execSQL(path, statement string, args ...any) (changed int64, err error) {
	db, err := sql.Open("sqlite3", path)
	if err != nil {
		return 0, err
	}
	result, err := db.Exec(statement, args...)
	if err == nil {
		changed, err = result.RowsAffected()
	}
	return changed, errors.Join(err, db.Close())
}

// sql FILE STATEMENT
func sqlCommand(ts *testscript.TestScript, _ bool, args []string) {
	_, err := execSQL(ts.MkAbs(args[0]), args[1])
	ts.Check(err)
}

// damage output|tables|packs STAGE changes the last byte of those blobs of a stage
// in the last run.
func damageCommand(ts *testscript.TestScript, _ bool, args []string) {
	const keys = `SELECT value ->> 'key' FROM cases, json_each(record, '$.stages') WHERE value ->> 'id' = ?1 AND run = (SELECT max(run) FROM cases)`
	blobs := `SELECT ` + args[0] + ` FROM results WHERE key IN (` + keys + `)`
	if args[0] == "packs" {
		blobs = `SELECT hash FROM packs WHERE EXISTS (` + keys + `)`
	}
	changed, err := execSQL(ts.MkAbs("results/cache.db"),
		`UPDATE chunks SET data = unhex(hex(substr(data, 1, length(data) - 1)) || iif(substr(data, -1) = x'01', '00', '01')) WHERE hash IN (`+blobs+`)`, args[1])
	if ts.Check(err); changed == 0 {
		ts.Fatalf("there is no such blob")
	}
}

// replace FILE OLD NEW
func replaceCommand(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	if !strings.Contains(text, args[1]) {
		ts.Fatalf("%s does not hold %q", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.Replace(text, args[1], strings.ReplaceAll(args[2], `\n`, "\n"), 1)), 0o666))
}

// consistent DIR [FILE...] checks that an output folder holds just what its
// manifest lists, and these files of the user's.
func consistentCommand(ts *testscript.TestScript, _ bool, args []string) {
	files, err := readFolder(ts.MkAbs(args[0]))
	ts.Check(err)
	for _, own := range args[1:] {
		if _, ok := files[own]; !ok {
			ts.Fatalf("%s is gone", own)
		}
		delete(files, own)
	}
	ts.Check(files.checkManifest())
}
