package build

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
)

func TestCodeSeesAllButTests(t *testing.T) {
	hash := func(path, content string) digest.Key {
		source := fstest.MapFS{"kind.go": {Data: []byte("kind")}, path: {Data: []byte(content)}}
		key, err := Code([]fs.FS{source})
		if err != nil {
			t.Fatal(err)
		}
		return key
	}
	base := hash("internal/kernel.s", "a")
	if hash("internal/kernel.s", "b") == base || hash("internal/other.s", "a") == base {
		t.Error("an edit or a renaming left the hash as it was")
	}
	if hash("kind_test.go", "a") != hash("internal/testdata/input", "b") {
		t.Error("tests are in the hash")
	}
}

func TestEveryChangeOfALibraryOrFlagIsSeen(t *testing.T) {
	program, err := Program()
	if err != nil {
		t.Fatal(err)
	}
	const gonum = "gonum.org/v1/gonum"
	released := debug.Module{Path: gonum, Version: "v0.17.0", Sum: "h1:a"}
	seen := map[string]string{}
	for name, c := range map[string]struct {
		module debug.Module
		flag   string
		// whole is set where only the whole program can vouch for the code.
		whole bool
	}{
		"released": {module: released},
		"upgraded": {module: debug.Module{Path: gonum, Version: "v0.18.0", Sum: "h1:b"}},
		"retagged": {module: debug.Module{Path: gonum, Version: "v0.17.0", Sum: "h1:c"}},
		"forked":   {module: debug.Module{Path: gonum, Version: "v0.17.0", Replace: &debug.Module{Path: "example.org/fork", Version: "v0.17.0", Sum: "h1:d"}}},
		"folder":   {module: debug.Module{Path: gonum, Version: "v0.17.0", Replace: &debug.Module{Path: "../gonum", Version: "(devel)"}}, whole: true},
		"vendored": {module: debug.Module{Path: gonum, Version: "v0.17.0"}, whole: true},
		"flags":    {module: released, flag: "-gcflags"},
		"profile":  {module: released, flag: "-pgo", whole: true},
	} {
		build := &debug.BuildInfo{GoVersion: "go", Deps: []*debug.Module{&c.module, {Path: "example.org/other"}}, Settings: []debug.BuildSetting{{Key: c.flag}}}
		recipe, err := addBuild(nil, build, func(path string) bool { return path == gonum })
		if twin, repeated := seen[string(recipe)]; err != nil || repeated || strings.Contains(string(recipe), program) != c.whole {
			t.Errorf("%s: the recipe is %q, as for %q; %v", name, recipe, twin, err)
		}
		seen[string(recipe)] = name
	}
}

func TestAProgramWithoutAnIDIsHashedWhole(t *testing.T) {
	id := func(last string) string {
		return "Go\x00\x00" + strings.Repeat(strings.Repeat("a", 20)+"/", 3) + strings.Repeat(last, 20)
	}
	hash := func(start, end string) string {
		hash, err := identify(strings.NewReader(start + strings.Repeat("\x00", 1<<16) + end))
		if err != nil {
			t.Fatal(err)
		}
		return hash
	}
	if hash(id("a"), "x") != hash(id("a"), "y") || hash(id("a"), "x") == hash(id("b"), "x") {
		t.Error("the build ID does not decide")
	}
	if hash("Go\x00\x00redacted", "x") == hash("Go\x00\x00redacted", "y") {
		t.Error("a fixed build ID hides a change")
	}
}

// A package of the module that the kinds import must be among the hashed sources,
// and a module among the libraries.
func TestEveryImportOfTheKindsIsHashed(t *testing.T) {
	listing, err := exec.Command("go", "list", "-deps", "-f",
		`{{if .Module}}{{.ImportPath}};{{.Module.Path}};{{.Dir}};{{join .Imports " "}};{{join .EmbedFiles " "}};{{join .GoFiles " "}}{{end}}`, module+"/stages").Output()
	if err != nil {
		t.Fatal(err)
	}
	type pkg struct {
		module, dir    string
		imports, files []string
	}
	packages, embedded := map[string]pkg{}, map[string]bool{}
	for line := range strings.Lines(string(listing)) {
		f := strings.Split(line, ";")
		packages[f[0]] = pkg{f[1], f[2], strings.Fields(f[3]), strings.Fields(f[5])}
		for _, file := range strings.Fields(f[4]) {
			embedded[filepath.Join(f[2], file)] = true
		}
	}
	visited := 0
	var visit func(path string)
	visit = func(path string) {
		p, listed := packages[path]
		// The runner computes nothing, and the experiments count by their settings.
		if delete(packages, path); !listed || path == module+"/runner" || path == module+"/experiments" || path == module+"/runner/internal/typo" {
			return
		}
		if visited++; p.module != module && !slices.Contains(libraries, p.module) {
			t.Errorf("the kinds use %s, so add it to libraries in code.go", p.module)
		}
		if p.module == module && slices.ContainsFunc(p.files, func(file string) bool { return !embedded[filepath.Join(p.dir, file)] }) {
			t.Errorf("the source of %s is not embedded, so it is not in the keys", path)
		}
		// go test repeats a test only if something that it read has changed.
		if _, err := os.ReadDir(p.dir); err != nil {
			t.Error(err)
		}
		for _, next := range p.imports {
			visit(next)
		}
	}
	if visit(module + "/stages"); visited < 10 {
		t.Errorf("only %d packages were found", visited)
	}
}
