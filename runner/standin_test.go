package runner_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A standIn is a lab whose Slurm is testdata/slurm-stand-in.sh. Tasks stay pending
// until the test runs them.
type standIn struct{ *lab }

func newStandIn(t *testing.T) standIn {
	t.Parallel()
	l := newLab(t)
	script, err := filepath.Abs("testdata/slurm-stand-in.sh")
	must(t, err)
	must(t, os.Mkdir(l.path("slurm"), 0o777))
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		must(t, os.Symlink(script, l.path("slurm/"+name)))
	}
	return standIn{l.with("STAND_IN="+l.path("slurm"), "PATH="+l.path("slurm")+":"+os.Getenv("PATH"), "SLURM_CLUSTERS=")}
}

func (s standIn) lines(file, prefix string) []string {
	text, _ := os.ReadFile(s.path("slurm/" + file))
	return slices.DeleteFunc(slices.Collect(strings.Lines(string(text))), func(line string) bool { return !strings.HasPrefix(line, prefix) })
}

func (s standIn) detach(args ...string) *process {
	return s.start(slices.Concat(onSlurm, []string{"--detach"}, args)...)
}

// drain runs the pending tasks. Slurm then forgets them.
func (s standIn) drain() {
	s.t.Helper()
	tasks := s.lines("queue", "")
	if len(tasks) == 0 {
		s.t.Fatal("no task is queued")
	}
	for _, task := range tasks {
		fields := strings.Fields(task)
		p := s.with("SLURM_ARRAY_TASK_ID="+fields[3]).command("/bin/sh", "task.sh", fields[6])
		p.Dir = fields[5]
		p.start().exits(0)
	}
	s.write("slurm/queue", "")
}

// inBatches returns the files with this name in the batches' folders.
func (s standIn) inBatches(name string) []string {
	paths, _ := filepath.Glob(s.path("results/cache.db.slurm/orbitrun-*/" + name))
	return paths
}

// collected checks that collect ends with the results of a local run, and leaves nothing.
func (s standIn) collected() {
	s.t.Helper()
	sameBits(s.t, s.start("collect", "--json").exits(0).rows(), s.run("--cache", "local.db", "--out", "local"))
	if left := s.inBatches("*"); len(left) > 0 {
		s.t.Errorf("collect left %v", left)
	}
}

// waits checks that a process has seen two tasks pending, and ends it.
func (s standIn) waits(p *process) {
	s.t.Helper()
	await(s.t, "the process to wait", func() bool {
		log, _ := os.ReadFile(s.path("log"))
		return strings.Contains(string(log), "2 queued") || strings.Contains(string(log), "orbitrun:")
	})
	must(s.t, p.Process.Kill())
	p.exits(-1)
	if log, _ := os.ReadFile(s.path("log")); strings.Contains(string(log), "orbitrun:") || len(s.inBatches("batch.json")) != 1 {
		s.t.Fatalf("the batch was taken for finished:\n%s", log)
	}
}

// startCollect starts collect with its log in the file log.
func (s standIn) startCollect(env ...string) *process {
	log, err := os.Create(s.path("log"))
	must(s.t, err)
	defer func() { must(s.t, log.Close()) }()
	p := s.with(env...).command("orbitrun", "collect")
	p.Stderr = log
	return p.start()
}
