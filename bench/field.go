package main

import (
	"fmt"
	"strconv"
	"strings"
)

const fieldExperiment, fieldPeer = "bench/experiments/kuramoto-sivashinsky.yaml", "bench/peers/kuramoto-sivashinsky.cpp"

func findFFTW(r *rig) (string, error) {
	compiler, err := r.ask("g++", "--version")
	if err != nil {
		return "", missing("there is no working g++", "g++, and libfftw3-dev with it")
	}
	if _, err := r.execute(nil, "g++", "-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-o", r.path("fftw"), fieldPeer, "-lfftw3"); err != nil {
		return "", missing("g++ cannot build with FFTW", "libfftw3-dev")
	}
	return "FFTW 3, " + compiler, nil
}

func runField(w workspace, modes, trajectories, time, transient int) (run, error) {
	return w.runAfresh(fieldExperiment, "--jobs", "1", "--no-report", "--set", fmt.Sprint("system.parameters.modes=", modes),
		"--set", fmt.Sprint("direct.trajectories=", trajectories), "--set", fmt.Sprint("direct.time=", time), "--set", fmt.Sprint("direct.transient=", transient))
}

// measureField times the spectrum of Kuramoto–Sivashinsky. FFTW's planning does not count.
func measureField(r *rig) (result, error) {
	const modes, trajectories, time, transient, step = 32, 16, 2000, 400, 0.05
	var peer process
	fftw := func() (_ float64, err error) {
		if peer, err = r.execute(nil, r.path("fftw"), fmt.Sprint(trajectories), fmt.Sprint(time), fmt.Sprint(transient), fmt.Sprint(step)); err != nil {
			return 0, err
		}
		return strconv.ParseFloat(strings.TrimSpace(peer.stderr), 64)
	}
	with := func(w workspace) trial {
		return func() (float64, error) {
			ours, err := runField(w, modes, trajectories, time, transient)
			return ours.seconds, err
		}
	}
	first := r.workspace("field")
	if _, err := with(first)(); err != nil {
		return result{}, err
	}
	kernels, err := slowerKernels(first)
	if err != nil {
		return result{}, err
	}
	trials := []trial{fftw, with(first)}
	for _, kernel := range kernels {
		w := r.workspace(kernel)
		w.kernel = kernel
		trials = append(trials, with(w))
	}
	times, err := r.best(trials...)
	if err != nil {
		return result{}, err
	}
	distance, err := compareSpectra(first.output(spectrumTable), peer.stdout)
	findings := []finding{atLeast(2, "Times as fast as ETDRK4 with FFTW", times[0]/times[1], versus(times[1], times[0], "s"))}
	for i, seconds := range times[2:] {
		findings = append(findings, ratio("The same with the "+kernels[i]+" kernel", times[0]/seconds, versus(seconds, times[0], "s")))
	}
	return result{findings: findings, method: fmt.Sprintf(
		"%d trajectories of %d time units after a transient of %d, with %d modes, 8 exponents and a step of %g, on one core. orbitrun is a whole process; "+
			"the peer's planning is left out. Taking turns, best of %d. The exponents agree within %.1f standard errors.",
		trajectories, time, transient, modes, step, r.runs, distance)}, err
}

// measureModes compares the same ensemble at two resolutions.
func measureModes(r *rig) (result, error) {
	const few, many, trajectories, time, transient = 32, 320, 8, 1000, 100
	memory := map[int]float64{}
	with := func(modes int) trial {
		return func() (float64, error) {
			ours, err := runField(r.workspace("modes"), modes, trajectories, time, transient)
			if err != nil {
				return 0, err
			}
			memory[modes] = ours.memory / megabyte
			return ours.stageSeconds("direct")
		}
	}
	times, err := r.best(with(few), with(many))
	if err != nil {
		return result{}, err
	}
	return result{
		findings: []finding{
			atMost(20, "Time with ten times the modes", times[1]/times[0], versus(times[1], times[0], "s")),
			atMost(12, "Peak memory with ten times the modes", memory[many]/memory[few], versus(memory[many], memory[few], "MB")),
		},
		method: fmt.Sprintf("%d trajectories of %d time units with %d and with %d modes, at one step, on one core. "+
			"The time is the stage's own, best of %d, and the memory the whole process's.", trajectories, time, few, many, r.runs),
	}, nil
}
