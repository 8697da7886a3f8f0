package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
)

// The ensemble, spelled as both programs read it.
const trajectories, ensembleTime, transient, tolerance = "64", "2000", "200", "1e-12"

const spectrumTable = "base/direct.csv"

func measureLyapunov(r *rig) (result, error) {
	program := r.path("boost-lyapunov")
	if _, err := r.execute(nil, "g++", "-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-o", program, "bench/peers/lyapunov.cpp"); err != nil {
		return result{}, err
	}
	var peer process
	boost := func() (seconds float64, err error) {
		peer, err = r.execute(nil, program, trajectories, ensembleTime, transient, tolerance)
		return peer.seconds, err
	}
	// An untimed run tells which kernels there are, and gives the table that each must match.
	first := r.workspace("lyapunov")
	if _, err := runEnsemble(first); err != nil {
		return result{}, err
	}
	kernels, err := vectorKernels(first)
	if err != nil {
		return result{}, err
	}
	trials := []trial{boost, kernelTrial(first, "")}
	for _, kernel := range kernels {
		trials = append(trials, kernelTrial(first, kernel))
	}
	times, err := r.best(trials...)
	if err != nil {
		return result{}, err
	}
	// The portable kernel is too slow to repeat.
	portable, err := kernelTrial(first, "portable")()
	if err != nil {
		return result{}, err
	}
	kernels, times = append(kernels, "portable"), append(times, portable)
	distance, err := compareSpectra(first.output(spectrumTable), peer.stdout)
	if err != nil {
		return result{}, err
	}

	theirs, ours := times[0], times[1]
	findings := []finding{atLeast(2.5, "Times as fast as Boost.odeint", theirs/ours, versus(ours, theirs, "s")).aiming(4)}
	for i, seconds := range times[2:] {
		findings = append(findings, ratio("The same with the "+kernels[i]+" kernel", theirs/seconds, versus(seconds, theirs, "s")))
	}
	return result{findings: findings, method: fmt.Sprintf(
		"%s two-mode trajectories of %s time units after a transient of %s, at a tolerance of %s, on one core. "+
			"Whole processes, taking turns, best of %d; the portable kernel runs once. "+
			"The exponents agree within %.1f standard errors, and the kernels to the bit.",
		trajectories, ensembleTime, transient, tolerance, r.runs, distance)}, nil
}

func runEnsemble(w workspace) (run, error) {
	return w.runAfresh("bench/experiments/ensemble.yaml", "--jobs", "1", "--no-report",
		"--set", "direct.trajectories="+trajectories, "--set", "direct.time="+ensembleTime,
		"--set", "direct.transient="+transient, "--set", "direct.tolerance="+tolerance)
}

// kernelTrial times the ensemble with a kernel, which must give first's spectrum.
func kernelTrial(first workspace, kernel string) trial {
	w := first.rig.workspace("kernel")
	w.kernel = kernel
	return func() (float64, error) {
		ours, err := runEnsemble(w)
		if err != nil {
			return 0, err
		}
		same, err := sameFiles(first.output(spectrumTable), w.output(spectrumTable))
		if err == nil && !same {
			err = fmt.Errorf("the spectrum changes with ORBITRUN_KERNEL=%s", kernel)
		}
		return ours.seconds, err
	}
}

// vectorKernels reads the processor's features from a run's manifest. Asked
// for a kernel that the processor lacks, orbitrun would silently use another.
func vectorKernels(w workspace) ([]string, error) {
	data, err := os.ReadFile(w.output("manifest.json"))
	if err != nil {
		return nil, err
	}
	var manifest struct{ Build struct{ Platform string } }
	if err := json.Unmarshal(data, &manifest); err != nil {
		return nil, err
	}
	features := strings.Fields(manifest.Build.Platform)
	return slices.DeleteFunc([]string{"avx512", "avx2"}, func(k string) bool { return !slices.Contains(features, k) }), nil
}

// compareSpectra returns the largest difference between two estimates of an
// exponent, in standard errors of that difference.
func compareSpectra(ourFile, theirText string) (largest float64, err error) {
	// Chance alone takes one of four exponents past this in about 1 of 2000 comparisons.
	const exponents, allowed = 4, 4
	ours, err := readTable(ourFile, "quantity", "mean", "standard_error")
	if err != nil {
		return 0, err
	}
	theirs, err := parseTable(strings.NewReader(theirText), "quantity", "mean", "standard_error")
	if err != nil {
		return 0, err
	}
	for k := range exponents {
		name := fmt.Sprint("exponent_", k+1)
		a, b := ours[name], theirs[name]
		if a == nil || b == nil {
			return 0, fmt.Errorf("a spectrum has no %s", name)
		}
		distance := math.Abs(a[0]-b[0]) / math.Hypot(a[1], b[1])
		if math.IsNaN(distance) || distance > allowed {
			return 0, fmt.Errorf("%s is %g ± %.2g by orbitrun, but %g ± %.2g by Boost.odeint", name, a[0], a[1], b[0], b[1])
		}
		largest = max(largest, distance)
	}
	return largest, nil
}
