package runner_test

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
)

func TestSlurm(t *testing.T) {
	t.Parallel()
	conf := startSlurm(t)
	// The scenarios mostly wait, so they all run at once, whatever -parallel is.
	var scenarios sync.WaitGroup
	for name, scenario := range map[string]func(*testing.T, *lab){
		"sweep": slurmSweep, "failure": slurmFailure, "lost task": slurmLostTask,
		"ctrl-c": slurmCtrlC, "logout": slurmLogout, "refusal": slurmRefusal,
	} {
		scenarios.Go(func() { t.Run(name, func(t *testing.T) { scenario(t, newLab(t).with(conf)) }) })
	}
	scenarios.Wait()
}

var onSlurm = []string{"run", "toy.yaml", "--json", "--no-report", "--executor", "slurm"}

// jobs asks Slurm about the tasks that were submitted from the lab.
func (l *lab) jobs(states, format string) (lines []string) {
	for line := range strings.Lines(l.ask("squeue", "--noheader", "--array", "--states="+states, "--format="+format+"|%Z")) {
		if fields, dir, _ := strings.Cut(line, "|"); strings.HasPrefix(dir, l.dir) {
			lines = append(lines, fields)
		}
	}
	return lines
}

func (l *lab) holdingTasksAt(word string) *lab {
	return l.with("TOY_HOLD="+word, "TOY_GATE="+l.path("gate"), "TOY_TRACE="+l.path("trace"))
}

func (l *lab) awaitTrace(line string) {
	await(l.t, line, func() bool { return slices.Contains(l.traced(), line) })
}

func slurmSweep(t *testing.T, l *lab) {
	const hostile = `it's "$(touch x)" %a;`
	l.write("toy.yaml", strings.Replace(toyExperiment, "odd:", "'odd $(touch x)':", 1)+"sweep: {system.parameters.r: [3.7, 3.8]}\n")
	args := slices.Concat(onSlurm, []string{"--cache", hostile + "/cache.db"})
	// Four tasks need two arrays, since the cluster takes at most three in one.
	remote := l.start(append(args, "--partition", "other", "--account", "$(id)", "--time", "5", "--mem", "100M")...).exits(0, "submitted 4 tasks").rows()
	if jobs := l.jobs("all", "%P %a %l %m"); !slices.Equal(jobs, slices.Repeat([]string{"other $(id) 5:00 100M"}, 4)) {
		t.Errorf("the tasks were %q", jobs)
	}
	sameBits(t, remote, l.run("--cache", "local.db", "--out", "local"))
	if !maps.Equal(l.folder("results/toy").results(), l.folder("local").results()) {
		t.Error("the files differ from a local run's")
	}
	if roots := find(t, remote, "roots"); roots.Status != "ran" || roots.Computed != 3 {
		t.Errorf("the record of a task's work is %+v", roots)
	}
	if left, _ := os.ReadDir(l.path(hostile + "/cache.db.slurm")); len(left) != 1 {
		t.Errorf("beside the lock, the batch left %v", left)
	}
	if again := l.start(args...).exits(0); strings.Contains(again.stderr.String(), "submitted") {
		t.Errorf("cached work was submitted:\n%s", &again.stderr)
	}
}

func slurmFailure(t *testing.T, l *lab) {
	l.write("toy.yaml", toyExperiment+"  wild: {system.parameters.r: 4.5}\n")
	l.run("--variant", "odd")
	p := l.with("TOY_TRACE="+l.path("trace")).start(onSlurm...).exits(1, "submitted 2 tasks", "the orbit escapes")
	// The tasks start from what the cache had, and the failure is not tried again here.
	traced := l.traced()
	if slices.Sort(traced); !slices.Equal(traced, []string{"", "item 2", "item 4", "item 6", "orbit", "roots", "total", "words"}) {
		t.Errorf("the work done was %q", traced)
	}
	path := regexp.MustCompile(`\(log: (.*?)\)`).FindStringSubmatch(p.stderr.String())
	if len(path) == 0 {
		t.Fatalf("no log is named in\n%s", &p.stderr)
	}
	if log, err := os.ReadFile(path[1]); !strings.Contains(string(log), "the orbit escapes") {
		t.Errorf("the log is %q, %v", log, err)
	}
	if files := l.folder("results/toy"); files["figures/wild/orbit.svg"] == "" || files["all/total.csv"] == "" {
		t.Errorf("the files are %v", slices.Collect(maps.Keys(files)))
	}
}

// Slurm ends a task at its time limit as it does one that is cancelled, but takes
// a minute at least.
func slurmLostTask(t *testing.T, l *lab) {
	p := l.holdingTasksAt("4").start(onSlurm...)
	l.awaitTrace("item 4")
	held := slices.DeleteFunc(l.jobs("all", "%i"), func(id string) bool { return !strings.HasSuffix(id, "_1") })
	l.ask("scancel", held...)
	p.exits(1, "Slurm task "+held[0]+" was cancelled", "CANCELLED AT")
	resumed := l.start(onSlurm...).exits(0, "submitted 1 task,").rows()
	if roots := find(t, resumed[4:], "roots"); roots.Computed != 2 || roots.Reused != 4 {
		t.Errorf("the task did not resume: %+v", roots)
	}
	sameBits(t, resumed, l.run("--cache", "local.db"))
}

func slurmCtrlC(t *testing.T, l *lab) {
	p := l.holdingTasksAt("1").start(onSlurm...)
	l.awaitTrace("item 1")
	must(t, p.Process.Signal(os.Interrupt))
	p.exits(130, "cancelled the jobs")
	await(t, "both tasks to be cancelled", func() bool { return len(l.jobs("CANCELLED", "%i")) == 2 })
}

func slurmLogout(t *testing.T, l *lab) {
	l = l.holdingTasksAt("1")
	p := l.with("SQUEUE_PARTITION=other").start(onSlurm...)
	l.awaitTrace("item 1")
	must(t, p.Process.Signal(syscall.SIGTERM))
	p.exits(130)
	l.start(append(onSlurm, "--detach")...).exits(0, "submitted earlier")
	l.write("toy.yaml", "edited meanwhile")
	l.write("gate", "")
	collected := l.start("collect", "--json").exits(0).rows()
	l.write("toy.yaml", toyExperiment)
	sameBits(t, collected, l.run("--cache", "local.db", "--out", "local"))
	if jobs := l.jobs("all", "%T"); !slices.Equal(jobs, []string{"COMPLETED", "COMPLETED"}) || l.folder("results/toy")["all/total.csv"] == "" {
		t.Errorf("the tasks were %q, or their files are missing", jobs)
	}
	l.start("collect").exits(2, "no jobs to collect")
}

func slurmRefusal(t *testing.T, l *lab) {
	l.start(append(onSlurm, "--partition", "absent")...).exits(2, "nvalid partition")
	if left, _ := filepath.Glob(l.path("results/cache.db.slurm/orbitrun-*")); len(left) > 0 {
		t.Errorf("a refused batch left %v", left)
	}
	l.with("PATH=").start(onSlurm...).exits(2, "is not on the PATH")
}
