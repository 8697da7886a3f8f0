package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
)

func measureCores(r *rig) (result, error) {
	if runtime.NumCPU() < 2 {
		return result{}, errors.New("this row needs two processors, and there is one")
	}
	inputs, one, two := r.workspace("inputs"), r.workspace("one-core"), r.workspace("two-cores")
	if _, err := inputs.runAfresh("bench/experiments/words.yaml", "--no-report"); err != nil {
		return result{}, err
	}
	var cycles stage
	newton := func(w workspace, jobs string) trial {
		return func() (float64, error) {
			if err := errors.Join(os.RemoveAll(w.folder), os.CopyFS(w.folder, os.DirFS(inputs.folder))); err != nil {
				return 0, err
			}
			ours, err := w.run("bench/experiments/cycles.yaml", "--no-report", "--jobs", jobs)
			if err != nil {
				return 0, err
			}
			if cycles = ours.stages["cycles"]; len(ours.stages) != 1 || cycles.computed == 0 || cycles.reused > 0 {
				return 0, fmt.Errorf("newton should have run alone, and solved every cycle:\n%s", ours.stderr)
			}
			return cycles.seconds, nil
		}
	}
	times, err := r.best(newton(one, "1"), newton(two, "2"))
	if err != nil {
		return result{}, err
	}
	if same, err := sameFiles(one.output("base/cycles.csv"), two.output("base/cycles.csv")); err != nil {
		return result{}, err
	} else if !same {
		return result{}, errors.New("--jobs 1 and --jobs 2 give different cycles")
	}
	return result{
		findings: []finding{atLeast(1.8, "`newton` on two cores, times as fast as on one", times[0]/times[1], versus(times[1], times[0], "s"))},
		method: fmt.Sprintf("The stage's time in the log for %d Lorenz cycles, with its inputs cached. "+
			"`--jobs 1` and `--jobs 2` take turns, best of %d. Their tables are the same to the bit.", cycles.computed, r.runs),
	}, nil
}
