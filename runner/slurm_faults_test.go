package runner_test

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestUnreadableTaskCacheIsKept(t *testing.T) {
	s := newStandIn(t)
	s.detach().exits(0)
	s.drain()
	path := s.inBatches("task-1.db")[0]
	must(t, os.Rename(path, s.path("aside")))
	s.start("collect").exits(1, "cannot take in "+path, "nothing was deleted") // not yet visible from here
	must(t, os.Mkdir(path, 0o777))                                             // Reading it now fails.
	s.start("collect").exits(1, "cannot take in "+path, "is a directory")
	s.detach().exits(1, "cannot take in "+path)
	must(t, os.Remove(path))
	must(t, os.Rename(s.path("aside"), path))
	s.collected()
}

func TestDamagedTaskCacheIsKeptAndItsWorkResubmitted(t *testing.T) {
	s := newStandIn(t)
	s.detach().exits(0)
	s.drain()
	path := s.inBatches("task-1.db")[0]
	must(t, os.WriteFile(path, make([]byte, 4096), 0o666))
	s.detach().exits(0, path+" is damaged, and is kept", "submitted 1 task,")
	if _, err := os.Stat(path); err != nil {
		t.Error(err)
	}
}

func TestJobsAreSoughtOnTheirOwnCluster(t *testing.T) {
	s := newStandIn(t)
	s.detach().exits(0)
	s.waits(s.startCollect("SLURM_CLUSTERS=other"))
	s.write("slurm/local", "other")
	s.waits(s.startCollect())
	s.drain()
	s.collected()
}

func TestCollectDuringASlowSbatch(t *testing.T) {
	s := newStandIn(t)
	s.write("slurm/sbatch.hook", "until [ -e gate ]; do sleep 0.02; done")
	submitter := s.detach()
	await(t, "sbatch", func() bool { return len(s.lines("calls", "sbatch")) > 0 })
	collector := s.startCollect()
	must(t, submitter.Process.Kill()) // Its lock goes, and sbatch goes on.
	s.waits(collector)
	s.write("slurm/gate", "")
	await(t, "the job", func() bool { return len(s.lines("queue", "")) == 2 })
	s.drain()
	s.collected()
}

const lostAnswer = "echo 'sbatch: error: Batch job submission failed: Socket timed out on send/recv operation' >&2; exit 1"

func TestJobOfATimedOutSbatchIsAdopted(t *testing.T) {
	s := newStandIn(t)
	s.write("slurm/sbatch.after", lostAnswer)
	s.detach().exits(0, "submitted 2 tasks", "101")
	s.drain()
	s.collected()
}

func TestJobOfATimedOutSbatchIsFoundLater(t *testing.T) {
	s := newStandIn(t)
	s.write("slurm/sbatch.after", lostAnswer)
	s.write("slurm/squeue.hook", "exit 0")
	s.detach("--sbatch=--clusters=far").exits(2, "Socket timed out", "folder is kept")
	s.write("slurm/squeue.hook", "")
	s.detach().exits(0, "submitted earlier")
	s.drain()
	s.collected()
}

func TestGCSparesWhatABatchReliesOn(t *testing.T) {
	s := newStandIn(t)
	// What show computes belongs to no run. One variant is then whole, and the other begun.
	s.start("show", "toy.yaml", "total", "--variant", "odd").exits(0)
	s.detach().exits(0, "submitted 1 task,")
	s.start("gc").exits(0)
	s.drain()
	s.collected()
}

func TestSeedIsMergedBack(t *testing.T) {
	s := newStandIn(t)
	s.start("show", "toy.yaml", "orbit").exits(0)
	s.detach().exits(0)
	must(t, os.Remove(s.path("results/cache.db")))
	s.drain()
	s.collected()
}

func TestQueuedWorkIsKnownByItsKeys(t *testing.T) {
	s := newStandIn(t)
	s.detach("--variant", "odd").exits(0, "submitted 1 task,")
	s.detach().exits(0, "submitted earlier", "submitted 1 task,")
	s.write("copy.yaml", strings.NewReplacer("name: toy", "name: copy", "total: {", "sum: {").Replace(toyExperiment))
	s.write("toy.yaml", "# A comment.\n"+toyExperiment)
	s.start("show", "toy.yaml", "orbit").exits(0) // Keys further down can now be formed.
	for _, file := range []string{"./toy.yaml", "copy.yaml"} {
		s.start("run", file, "--executor", "slurm", "--detach").exits(0, "submitted earlier")
	}
	if tasks := s.lines("queue", ""); len(tasks) != 2 {
		t.Fatalf("the queue is %q", tasks)
	}
	s.drain()
	s.start("run", "copy.yaml", "--executor", "slurm").exits(0)
	s.start("collect").exits(0) // The copy has left these runs to be finished.
	if files := s.folder("results/toy"); files["all/total.csv"] == "" || files["odd/total.csv"] == "" || len(s.lines("calls", "sbatch")) != 2 {
		t.Errorf("files are missing, or the calls were %q", s.lines("calls", "sbatch"))
	}
}

const overLimit = "echo 'sbatch: error: AssocMaxSubmitJobLimit' >&2; exit 1"

func TestSubmitLimitKeepsWhatWasTaken(t *testing.T) {
	s := newStandIn(t)
	s.write("slurm/sbatch.hook", overLimit)
	if s.detach().exits(2, "--cases-per-task"); len(s.inBatches("*")) > 0 {
		t.Error("a refused batch left files")
	}
	s.write("slurm/sbatch.hook", "[ ! -s queue ] || { "+overLimit+"; }")
	s.detach("--sbatch=--clusters=small").exits(1, "submitted 1 task,", "--cases-per-task")
	waiting := s.start(append(onSlurm, "--sbatch=--clusters=small")...)
	await(t, "a second refusal", func() bool { return len(s.lines("calls", "sbatch")) == 4 && len(s.inBatches("batch.json")) == 1 })
	s.drain()
	await(t, "the rest", func() bool { return len(s.lines("queue", "")) == 1 })
	s.drain()
	sameBits(t, waiting.exits(0, "the rest will be submitted").rows(), s.run("--cache", "local.db", "--out", "local"))
	if calls := s.lines("calls", "scancel"); len(calls) > 0 {
		t.Errorf("jobs were cancelled: %q", calls)
	}
}

func TestThrottleHoldsAcrossTheNamedClustersArrays(t *testing.T) {
	s := newStandIn(t)
	s.detach("--sbatch=--clusters=small", "--sbatch=--array=%3").exits(0)
	calls := s.lines("calls", "sbatch")
	if len(calls) != 2 || !strings.Contains(calls[0], "--array=0-0%3") || strings.Contains(calls[0], "--dependency") ||
		!strings.Contains(calls[1], "--array=0-0%3") || !strings.Contains(calls[1], "--dependency=afterany:101") {
		t.Errorf("the calls were %q", calls)
	}
}

func TestLostTasksAreToldApart(t *testing.T) {
	s := newStandIn(t)
	s.detach().exits(0)
	queue := s.lines("queue", "")
	s.write("slurm/queue", strings.Replace(queue[0], "PENDING", "PREEMPTED", 1)) // The other is forgotten.
	for index, cause := range map[string]string{"0": "", "1": " DUE TO NODE FAILURE, SEE SLURMCTLD LOG FOR DETAILS"} {
		log := strings.Fields(queue[0])[5] + "/array-0-task-" + index + ".log"
		must(t, os.WriteFile(log, []byte("slurmstepd: error: *** JOB 101 ON n1 CANCELLED AT 2026-01-01T00:00:00"+cause+" ***\n"), 0o666))
	}
	s.start("collect").exits(1, "failed: Slurm task 101_0 was preempted", "Slurm task 101_1 was lost in a node failure")
}

// The first release wrote no keys, and only these fields. Its code is not ours.
func TestBatchOfAnEarlierVersionIsFinishedByItsOwnProgram(t *testing.T) {
	s := newStandIn(t)
	earlier := standIn{s.with("TOY_CODE=earlier")}
	earlier.detach().exits(0)
	order := s.inBatches("batch.json")[0]
	text, err := os.ReadFile(order)
	must(t, err)
	var fields map[string]json.RawMessage
	must(t, json.Unmarshal(text, &fields))
	for name := range fields {
		if !slices.Contains(strings.Fields("path out set variants no_report code tasks job_name jobs array_size"), name) {
			delete(fields, name)
		}
	}
	text, err = json.Marshal(fields)
	must(t, err)
	must(t, os.WriteFile(order, text, 0o666))
	must(t, os.Remove(s.inBatches("keys.json")[0]))
	program := s.inBatches("orbitrun")[0]
	must(t, os.Remove(program))
	s.write("earlier", "#!/bin/sh\nTOY_CODE=earlier exec orbitrun \"$@\"\n")
	must(t, os.Chmod(s.path("earlier"), 0o777))
	must(t, os.Symlink(s.path("earlier"), program))

	s.waits(s.startCollect("SLURM_CLUSTERS=other"))
	s.drain()
	sameBits(t, s.start("collect", "--json").exits(0, "another build").rows(), earlier.run("--cache", "local.db", "--out", "local"))
	if left := s.inBatches("*"); len(left) > 0 || s.folder("results/toy")["all/total.csv"] == "" {
		t.Errorf("collect left %v, or wrote no files", left)
	}
}
