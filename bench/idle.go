package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func measureIdle(r *rig) (result, error) {
	w, folder := r.workspace("idle"), r.path("snakemake")
	snakemake := func() (process, error) {
		return r.execute([]string{"XDG_CACHE_HOME=" + r.path("snakemake-cache")},
			"snakemake", "averages.csv", "--snakefile", "bench/peers/Snakefile", "--directory", folder, "--cores", "all")
	}
	first, err := w.runAfresh(paperExperiment, paperFlags...)
	if err != nil {
		return result{}, err
	}
	if _, err := snakemake(); err != nil {
		return result{}, err
	}
	if err := sameSteps(first, folder); err != nil {
		return result{}, err
	}

	times, err := r.best(func() (float64, error) {
		ours, err := w.run(paperExperiment, paperFlags...)
		if len(ours.stages) > 0 {
			err = fmt.Errorf("orbitrun found something to do:\n%s", ours.stderr)
		}
		return ours.seconds, err
	}, func() (float64, error) {
		peer, err := snakemake()
		if err == nil && !strings.Contains(peer.stderr, "Nothing to be done") {
			err = fmt.Errorf("the peer found something to do:\n%s", peer.stderr)
		}
		return peer.seconds, err
	})
	if err != nil {
		return result{}, err
	}
	return result{
		findings: []finding{atLeast(45, "Times as fast as Snakemake", times[1]/times[0], versus(1e3*times[0], 1e3*times[1], "ms"))},
		method: fmt.Sprintf("The cold row's command on a full cache, and a Snakefile of the same %d steps. "+
			"Whole processes, taking turns, best of %d. Neither ran a step.", len(first.stages), r.runs),
	}, nil
}

// sameSteps checks that Snakemake has made a file for each stage of a run, and no other.
func sameSteps(ours run, folder string) error {
	for id := range ours.stages {
		if _, err := os.Stat(filepath.Join(folder, id+".csv")); err != nil {
			return fmt.Errorf("the Snakefile has no step for the stage %s: %w", id, err)
		}
	}
	files, err := filepath.Glob(filepath.Join(folder, "*.csv"))
	if err == nil && len(files) != len(ours.stages) {
		err = fmt.Errorf("the Snakefile has %d steps, but the experiment %d", len(files), len(ours.stages))
	}
	return err
}
