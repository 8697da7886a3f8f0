package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// A workspace is a folder with one cache and one output folder of orbitrun.
type workspace struct {
	rig    *rig
	folder string
	// kernel names the vector kernel. Without one, orbitrun chooses.
	kernel string
}

func (r *rig) workspace(name string) workspace { return workspace{rig: r, folder: r.path(name)} }

func (w workspace) cache() string { return filepath.Join(w.folder, "cache.db") }

func (w workspace) output(name string) string { return filepath.Join(w.folder, "out", name) }

// A run is a process of orbitrun run.
type run struct {
	process
	// stages holds, by id, those that were not cached.
	stages map[string]stage
}

type stage struct {
	seconds float64
	// computed and reused count cycles.
	computed, reused int
}

// runAfresh empties the workspace, and runs an experiment.
func (w workspace) runAfresh(experiment string, flags ...string) (run, error) {
	if err := os.RemoveAll(w.folder); err != nil {
		return run{}, err
	}
	return w.run(experiment, flags...)
}

func (w workspace) run(experiment string, flags ...string) (run, error) {
	args := append([]string{"run", experiment, "--cache", w.cache(), "--out", w.output(""), "--log-json"}, flags...)
	p, err := w.rig.execute([]string{"ORBITRUN_KERNEL=" + w.kernel}, w.rig.binary(), args...)
	if err != nil {
		return run{}, err
	}
	stages, err := readLog(p.stderr)
	return run{p, stages}, err
}

func readLog(log string) (map[string]stage, error) {
	stages := map[string]stage{}
	for line := range strings.Lines(log) {
		var entry struct {
			Message, Stage, Took string
			Computed, Reused     int
		}
		if err := json.Unmarshal([]byte(line), &entry); err != nil {
			return nil, fmt.Errorf("orbitrun's log has the line %q: %w", line, err)
		}
		if entry.Message != "ran" {
			continue
		}
		took, err := time.ParseDuration(entry.Took)
		if err != nil {
			return nil, fmt.Errorf("orbitrun's log has the line %q: %w", line, err)
		}
		stages[entry.Stage] = stage{took.Seconds(), entry.Computed, entry.Reused}
	}
	return stages, nil
}

// stageSeconds adds up the logged times of some stages, which must have run.
func (r run) stageSeconds(ids ...string) (total float64, err error) {
	for _, id := range ids {
		s, ran := r.stages[id]
		if !ran {
			return 0, fmt.Errorf("the stage %s did not run", id)
		}
		total += s.seconds
	}
	return total, nil
}
