package runner_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A lab is a folder with toy.yaml in it, in which real processes are run.
type lab struct {
	t   testing.TB
	dir string
	env []string
}

func newLab(t *testing.T) *lab {
	l := &lab{t: t, dir: t.TempDir()}
	l.write("toy.yaml", toyExperiment)
	return l
}

func (l *lab) path(name string) string { return filepath.Join(l.dir, name) }

func (l *lab) write(name, text string) {
	l.t.Helper()
	must(l.t, os.WriteFile(l.path(name), []byte(text), 0o666))
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// with returns the same lab with more in its environment.
func (l *lab) with(env ...string) *lab { return &lab{l.t, l.dir, slices.Concat(l.env, env)} }

type process struct {
	*exec.Cmd
	t              testing.TB
	stdout, stderr bytes.Buffer
}

func (l *lab) command(program string, args ...string) *process {
	p := &process{Cmd: exec.Command(program, args...), t: l.t}
	p.Dir, p.Env, p.Stdout, p.Stderr = l.dir, slices.Concat(os.Environ(), []string{quickExit}, l.env), &p.stdout, &p.stderr
	return p
}

func (p *process) start() *process {
	p.t.Helper()
	must(p.t, p.Start())
	p.t.Cleanup(func() { _ = p.Process.Kill() })
	return p
}

func (l *lab) start(args ...string) *process { return l.command("orbitrun", args...).start() }

// exits waits for the process, and checks its status and that its log has these words.
func (p *process) exits(status int, logged ...string) *process {
	p.t.Helper()
	_ = p.Wait()
	if got := p.ProcessState.ExitCode(); got != status {
		p.t.Fatalf("%v: exit status %d, want %d\n%s", p.Args, got, status, &p.stderr)
	}
	for _, words := range logged {
		if !strings.Contains(p.stderr.String(), words) {
			p.t.Fatalf("%v did not log %q:\n%s", p.Args, words, &p.stderr)
		}
	}
	return p
}

func (p *process) rows() []row {
	p.t.Helper()
	rows, err := parseRows(p.stdout.String())
	must(p.t, err)
	return rows
}

// run runs toy.yaml to the end.
func (l *lab) run(args ...string) []row {
	l.t.Helper()
	return l.start(append([]string{"run", "toy.yaml", "--json", "--no-report"}, args...)...).exits(0).rows()
}

func (l *lab) folder(name string) folder {
	l.t.Helper()
	files, err := readFolder(l.path(name))
	must(l.t, err)
	return files
}

// traced returns the lines that the toy has written to the file trace.
func (l *lab) traced() []string {
	data, _ := os.ReadFile(l.path("trace"))
	return strings.Split(string(data), "\n")
}

// await is no measure of speed: its deadline only keeps a broken test from hanging.
func await(t testing.TB, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

// startHeld starts a run, and returns when it is waiting at this word for the file gate.
func (l *lab) startHeld(word int, args ...string) *process {
	l.t.Helper()
	p := l.with("TOY_TRACE=trace", "TOY_GATE=gate", fmt.Sprint("TOY_HOLD=", word)).start(args...)
	await(l.t, "the held word", func() bool { return slices.Contains(l.traced(), fmt.Sprint("item ", word)) })
	return p
}

func bits(rows []row) (lines []string) {
	for _, r := range rows {
		lines = append(lines, fmt.Sprintln(r.Variant, r.Point, r.ID, r.Key, r.Hash))
	}
	return lines
}

func sameBits(t testing.TB, got, want []row) {
	t.Helper()
	if !slices.Equal(bits(got), bits(want)) || len(want) == 0 {
		t.Fatalf("the keys and hashes are\n%s\nwant\n%s", bits(got), bits(want))
	}
}

func find(t testing.TB, rows []row, id string) row {
	t.Helper()
	i := slices.IndexFunc(rows, func(r row) bool { return r.ID == id })
	if i < 0 {
		t.Fatalf("no stage %s in %v", id, rows)
	}
	return rows[i]
}

func TestInterruptionKeepsFinishedItems(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	p := l.startHeld(5, "run", "toy.yaml", "--variant", "all", "--jobs", "1")
	must(t, p.Process.Signal(os.Interrupt))
	p.exits(130, "interrupted")
	if files := l.folder("results/toy"); len(files) > 0 {
		t.Errorf("an interrupted run wrote %v", slices.Collect(maps.Keys(files)))
	}
	resumed := l.run("--variant", "all")
	if roots := find(t, resumed, "roots"); roots.Reused != 4 || roots.Computed != 2 {
		t.Errorf("the next run reused %d items and computed %d, want 4 and 2", roots.Reused, roots.Computed)
	}
	sameBits(t, resumed, l.run("--variant", "all", "--cache", "fresh.db"))
	if history := l.start("history").exits(0).stdout.String(); !strings.Contains(history, "interrupted") {
		t.Errorf("the history is\n%s", history)
	}
}

func TestKilledRunKeepsItemsThroughGC(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	p := l.startHeld(5, "run", "toy.yaml", "--variant", "all", "--jobs", "1")
	await(t, "the items to be stored while the stage goes on", func() bool {
		packs, _ := execSQL(l.path("results/cache.db"), `UPDATE packs SET run = run WHERE (SELECT sum(length(hints)) FROM packs) = 4 * 8`)
		return packs > 0
	})
	must(t, p.Process.Kill())
	p.exits(-1)
	l.start("gc").exits(0)
	rows := l.run("--variant", "all")
	if roots, words := find(t, rows, "roots"), find(t, rows, "words"); roots.Reused != 4 || words.Status != "cached" {
		t.Errorf("after a kill and gc: %+v", rows)
	}
}

func TestInterruptedSweepResumes(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.write("toy.yaml", toyExperiment+"sweep: {words.count: {from: 1, to: 12, count: 12}}\n")
	p := l.startHeld(9, "run", "toy.yaml", "--variant", "all", "--jobs", "1")
	must(t, p.Process.Signal(os.Interrupt))
	p.exits(130)
	resumed := l.run("--variant", "all")
	if first := find(t, resumed, "total"); first.Status != "cached" {
		t.Errorf("the first point was not kept: %+v", first)
	}
	sameBits(t, resumed, l.run("--variant", "all", "--cache", "fresh.db", "--out", "fresh"))
	if !maps.Equal(l.folder("results/toy").results(), l.folder("fresh").results()) {
		t.Error("the resumed sweep wrote other files than a fresh one")
	}
}

func TestEditDuringRun(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	p := l.startHeld(3, "run", "toy.yaml", "--json", "--no-report")
	l.write("toy.yaml", strings.Replace(toyExperiment, "{model: logistic}", "{parameters: {r: 3.7}}", 1))
	l.write("gate", "")
	during := p.exits(0).rows()
	if after := find(t, l.run(), "total"); after.Status != "ran" {
		t.Errorf("the edited file was served the old result: %+v", after)
	}
	l.write("toy.yaml", toyExperiment)
	sameBits(t, during, l.run("--cache", "fresh.db"))
}

func TestEightAtOnce(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	counts := []string{"words.count=40", "words.count=60"}
	var running []*process
	for i := range 8 { // on a cache that none has yet created, and in three output folders
		running = append(running, l.with("TOY_PAUSE=200us").start("run", "toy.yaml", "--json", "--no-report", "--set", counts[i%2], "--out", fmt.Sprint("out", i%3)))
	}
	var want [2][]row
	var wantFiles [2]folder
	for i, count := range counts {
		want[i], wantFiles[i] = l.run("--set", count, "--cache", "fresh.db", "--out", "fresh", "--jobs", "1"), l.folder("fresh").results()
	}
	for i, p := range running {
		sameBits(t, p.exits(0).rows(), want[i%2])
	}
	for i := range 3 {
		files := l.folder(fmt.Sprint("out", i))
		must(t, files.checkManifest())
		if !maps.Equal(files.results(), wantFiles[0]) && !maps.Equal(files.results(), wantFiles[1]) {
			t.Errorf("folder %d is a mixture of runs", i)
		}
	}
	l.start("verify", "toy.yaml", "--set", counts[1]).exits(0)
}

// Each round kills a run that is replacing one experiment's files by another's.
func TestKilledAtRandom(t *testing.T) {
	t.Parallel()
	const kills, killsPerCache = 100, 5
	l := newLab(t).with("TOY_PAUSE=100us")
	args := func(side int) []string {
		return []string{"--set", fmt.Sprintf("system.parameters.r=3.%d", 8+side), "--set", "words.count=30", "--set", "orbit.length=2000"}
	}
	var want [2][]row
	var wantFiles [2]folder
	var span time.Duration
	for side := range 2 {
		started := time.Now()
		want[side] = l.run(append(args(side), "--cache", "fresh.db")...)
		span, wantFiles[side] = time.Since(started), l.folder("results/toy").results()
	}
	partOf := func(part, whole folder) bool {
		return !slices.ContainsFunc(slices.Collect(maps.Keys(part)), func(path string) bool { return part[path] != whole[path] })
	}

	random := rand.New(rand.NewPCG(6, 28))
	for round, killed := 0, 0; killed < kills; round++ {
		side, cache := round%2, fmt.Sprintf("cache%d.db", killed/killsPerCache)
		p := l.start(slices.Concat([]string{"run", "toy.yaml", "--no-report", "--cache", cache}, args(side))...)
		timer := time.AfterFunc(time.Duration(random.Float64()*float64(span)), func() { _ = p.Process.Kill() })
		_ = p.Wait()
		timer.Stop()
		// The span follows the length of a run, so that kills fall in every part of it.
		if p.ProcessState.Success() {
			span -= span / 6
		} else if span += span / 20; p.ProcessState.ExitCode() == -1 {
			killed++
		} else {
			t.Fatalf("round %d: %v\n%s", round, p.ProcessState, &p.stderr)
		}
		files := l.folder("results/toy")
		if !partOf(files.results(), wantFiles[0]) && !partOf(files.results(), wantFiles[1]) {
			t.Fatalf("round %d left a mixture of runs, or part of a file", round)
		}
		if _, ok := files["manifest.json"]; ok {
			must(t, files.checkManifest())
		}
		if !p.ProcessState.Success() && killed%killsPerCache == 0 {
			resumed := l.start(slices.Concat([]string{"run", "toy.yaml", "--no-report", "--json", "--cache", cache}, args(side))...).exits(0)
			sameBits(t, resumed.rows(), want[side])
			if strings.Contains(resumed.stderr.String(), "WRN") || !maps.Equal(l.folder("results/toy").results(), wantFiles[side]) {
				t.Fatalf("round %d: the next run did not end as a fresh one does\n%s", round, &resumed.stderr)
			}
		}
	}
}

// A limit on the size of files stands in for a full disk.
func TestFullDisk(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	before := l.run()
	files := l.folder("results/toy")
	l.command("sh", "-c", `ulimit -f 2000 && exec orbitrun run toy.yaml --no-report --set orbit.length=400000`).start().exits(1, "cannot", "file too large")
	if !maps.Equal(l.folder("results/toy"), files) {
		t.Error("the output folder changed")
	}
	after := l.run()
	if sameBits(t, after, before); slices.ContainsFunc(after, func(r row) bool { return r.Status != "cached" }) {
		t.Errorf("results were lost: %+v", after)
	}
	l.start("verify", "toy.yaml").exits(0)
}

func TestReadOnlyFolder(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.run()
	program, err := exec.LookPath("orbitrun")
	must(t, err)
	var credential *syscall.Credential
	if os.Geteuid() == 0 { // whom no permission stops
		const nobody = 65534
		credential = &syscall.Credential{Uid: nobody, Gid: nobody}
		content, err := os.ReadFile(program)
		program = l.path("orbitrun")
		syscall.ForkLock.Lock() // A child that inherited the open file would make it busy.
		err = errors.Join(err, os.WriteFile(program, content, 0o755))
		syscall.ForkLock.Unlock()
		must(t, errors.Join(err, os.Chmod(filepath.Dir(l.dir), 0o755)))
	}
	start := func(args ...string) *process {
		p := l.command(program, args...)
		p.SysProcAttr = &syscall.SysProcAttr{Credential: credential}
		return p.start()
	}
	must(t, errors.Join(os.Mkdir(l.path("open"), 0o777), os.Chmod(l.path("open"), 0o777), os.Chmod(l.path("results"), 0o555)))
	t.Cleanup(func() { must(t, os.Chmod(l.path("results"), 0o755)) })

	start("run", "toy.yaml").exits(2, "cannot write to the cache results/cache.db", "read-only")
	start("run", "toy.yaml", "--cache", "results/new/cache.db").exits(2, "cannot create the cache", "permission denied")
	start("run", "toy.yaml", "--cache", "open/cache.db", "--out", "results/new").exits(2, "cannot write to the output folder", "permission denied")
	// What was stored can still be read.
	if rows := start("plan", "toy.yaml", "--json").exits(0).rows(); find(t, rows, "total").Status != "cached" {
		t.Errorf("the plan is %+v", rows)
	}
	start("merge", "results/cache.db", "--cache", "open/cache.db").exits(0)
}
