package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"orbitrun": main}) }

func TestScripts(t *testing.T) {
	root, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	// A script that builds a module uses the go command's own caches.
	caches, err := exec.Command("go", "env", "GOCACHE", "GOMODCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	buildCache, moduleCache, _ := strings.Cut(strings.TrimSpace(string(caches)), "\n")
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, "ROOT="+root, "GOCACHE="+buildCache, "GOMODCACHE="+moduleCache, "GOPROXY=off")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"work": work, "hashes": hashes},
	})
}

type stageRecord struct {
	Variant, ID, Status, Hash string
	Computed, Reused          int
}

func lastRun(ts *testscript.TestScript) []stageRecord {
	var run struct{ Stages []stageRecord }
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &run))
	if len(run.Stages) == 0 {
		ts.Fatalf("the run lists no stage")
	}
	return run.Stages
}

// work checks which stages the last run --json did not find in the cache. A stage
// with cycles is written as ID:COMPUTED+REUSED.
func work(ts *testscript.TestScript, _ bool, want []string) {
	var got []string
	for _, s := range lastRun(ts) {
		if s.Computed+s.Reused > 0 && s.Status != "cached" {
			got = append(got, fmt.Sprintf("%s:%d+%d", s.ID, s.Computed, s.Reused))
		} else if s.Status != "cached" {
			got = append(got, s.ID)
		}
	}
	if strings.Join(got, " ") != strings.Join(want, " ") {
		ts.Fatalf("the work done is %v, want %v", got, want)
	}
}

// hashes writes the output hashes of the last run --json to a file.
func hashes(ts *testscript.TestScript, _ bool, file []string) {
	var lines strings.Builder
	for _, s := range lastRun(ts) {
		fmt.Fprintln(&lines, s.Variant, s.ID, s.Status, s.Hash)
	}
	ts.Check(os.WriteFile(ts.MkAbs(file[0]), []byte(lines.String()), 0o600))
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheManualsExampleIsTheCompiledOne(t *testing.T) {
	if !strings.Contains(read(t, "docs/extending.md"), read(t, "examples/extremes/main.go")) {
		t.Error("docs/extending.md does not hold examples/extremes/main.go")
	}
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob("docs/*.md")
	link, punctuation := regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`), regexp.MustCompile(`[^\pL\pN _#\n-]`)
	for _, page := range append(pages, "README.md", "testdata/reference/README.md") {
		for _, m := range link.FindAllStringSubmatch(read(t, page), -1) {
			target := page
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(page), m[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if m[2] != "" {
				headings := strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(read(t, target)), ""), " ", "-")
				if !strings.Contains(headings, "#-"+m[2]+"\n") {
					t.Errorf("%s: %s has no heading %s", page, target, m[2])
				}
			}
		}
	}
}
