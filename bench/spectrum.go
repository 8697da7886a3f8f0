package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
)

// A spectrum is a Lyapunov spectrum that orbitrun and Boost.odeint both compute.
type spectrum struct {
	// flow is the name of its files in experiments/ and peers/.
	flow      string
	variables int
	// The ensemble, spelled as both programs read it.
	trajectories, time, transient string
	// horizon is the time after which errors are compared: a few Lyapunov times.
	horizon string
	// target is the least ratio of speeds, and kernelTargets that of each kernel that has its own.
	target        float64
	kernelTargets map[string]float64
	// portable adds one run with that kernel, which is too slow to repeat.
	portable bool
}

const tolerance, spectrumTable = "1e-12", "base/direct.csv"

var (
	twoModeSpectrum = spectrum{
		flow: "two-mode", variables: 4, trajectories: "64", time: "2000", transient: "200", horizon: "20",
		target: 4.2, kernelTargets: map[string]float64{"avx2": 2.6}, portable: true,
	}
	ringSpectrum = spectrum{flow: "lorenz96", variables: 40, trajectories: "16", time: "200", transient: "20", horizon: "2", target: 3}
	chuaSpectrum = spectrum{flow: "chua", variables: 3, trajectories: "64", time: "2000", transient: "200", horizon: "5", target: 1.5}
	jerkSpectrum = spectrum{flow: "jerk", variables: 3, trajectories: "64", time: "5000", transient: "500", horizon: "40", target: 1.5}
)

func (s spectrum) experiment() string { return "bench/experiments/" + s.flow + ".yaml" }

func (s spectrum) measure(r *rig) (result, error) {
	program := r.path("boost-" + s.flow)
	if _, err := r.execute(nil, "g++", "-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-o", program, "bench/peers/"+s.flow+".cpp"); err != nil {
		return result{}, err
	}
	var peer process
	boost := func() (seconds float64, err error) {
		peer, err = r.execute(nil, program, "spectrum", s.trajectories, s.time, s.transient, tolerance)
		return peer.seconds, err
	}
	// An untimed run tells which kernels there are, and gives the table that each must match.
	first := r.workspace(s.flow)
	if _, err := s.run(first); err != nil {
		return result{}, err
	}
	kernels, err := slowerKernels(first)
	if err != nil {
		return result{}, err
	}
	trials := []trial{boost, s.kernelTrial(first, "")}
	for _, kernel := range kernels {
		trials = append(trials, s.kernelTrial(first, kernel))
	}
	times, err := r.best(trials...)
	if err != nil {
		return result{}, err
	}
	if s.portable {
		seconds, err := s.kernelTrial(first, "portable")()
		if err != nil {
			return result{}, err
		}
		kernels, times = append(kernels, "portable"), append(times, seconds)
	}
	distance, err := compareSpectra(first.output(spectrumTable), peer.stdout)
	if err != nil {
		return result{}, err
	}
	accuracy, err := s.compareErrors(first, program)
	if err != nil {
		return result{}, err
	}

	theirs, ours := times[0], times[1]
	findings := []finding{atLeast(s.target, "Times as fast as Boost.odeint", theirs/ours, versus(ours, theirs, "s"))}
	for i, seconds := range times[2:] {
		f := ratio("The same with the "+kernels[i]+" kernel", theirs/seconds, versus(seconds, theirs, "s"))
		if target, ok := s.kernelTargets[kernels[i]]; ok {
			f = atLeast(target, f.work, theirs/seconds, f.basis)
		}
		findings = append(findings, f)
	}
	return result{findings: append(findings, accuracy), method: fmt.Sprintf(
		"%s trajectories of %s time units after a transient of %s, at a tolerance of %s, on one core. "+
			"Whole processes, taking turns, best of %d. The exponents agree within %.1f standard errors, and the kernels to the bit.",
		s.trajectories, s.time, s.transient, tolerance, r.runs, distance)}, nil
}

func (s spectrum) run(w workspace, flags ...string) (run, error) {
	return w.runAfresh(s.experiment(), append([]string{"--jobs", "1", "--no-report",
		"--set", "direct.trajectories=" + s.trajectories, "--set", "direct.time=" + s.time,
		"--set", "direct.transient=" + s.transient, "--set", "direct.tolerance=" + tolerance}, flags...)...)
}

// kernelTrial times the ensemble with a kernel, which must give first's spectrum.
func (s spectrum) kernelTrial(first workspace, kernel string) trial {
	w := first.rig.workspace("kernel")
	w.kernel = kernel
	return func() (float64, error) {
		ours, err := s.run(w)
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

// slowerKernels returns the vector kernels that the processor has besides its
// fastest, by the features in a run's manifest.
func slowerKernels(w workspace) ([]string, error) {
	data, err := os.ReadFile(w.output("manifest.json"))
	if err != nil {
		return nil, err
	}
	var manifest struct{ Build struct{ Platform string } }
	if err := json.Unmarshal(data, &manifest); err != nil {
		return nil, err
	}
	if slices.Contains(strings.Fields(manifest.Build.Platform), "avx512") {
		return []string{"avx2"}, nil
	}
	return nil, nil
}

// compareSpectra returns the largest difference between two estimates of an
// exponent, in standard errors of that difference.
func compareSpectra(ourFile, theirText string) (largest float64, err error) {
	// With 16 trajectories, chance alone takes one of 40 exponents past this in about
	// 1 of 1000 comparisons.
	const allowed = 5
	ours, err := readTable(ourFile, "quantity", "mean", "standard_error")
	if err != nil {
		return 0, err
	}
	theirs, err := parseTable(strings.NewReader(theirText), "quantity", "mean", "standard_error")
	if err != nil {
		return 0, err
	}
	for k := range len(theirs) {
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
