package main

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

const (
	paperExperiment = "experiments/two-mode.yaml"
	paperCycles     = 133
)

var paperFlags = []string{"--variant", "paper-all", "--no-report"}

// sciPyEnvironment holds each usual BLAS to one thread, and keeps bytecode out of the checkout.
var sciPyEnvironment = []string{"OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", "MKL_NUM_THREADS=1", "PYTHONDONTWRITEBYTECODE=1"}

func measureCold(r *rig) (result, error) {
	w := r.workspace("cold")
	cold := func(flags ...string) trial {
		return func() (float64, error) {
			ours, err := w.runAfresh(paperExperiment, slices.Concat(paperFlags, flags)...)
			return ours.seconds, err
		}
	}
	times, err := r.best(cold(), cold("--jobs", "1"))
	if err != nil {
		return result{}, err
	}
	cycles := w.output("paper-all/cycles.csv")
	ours, err := readTable(cycles, "itinerary", "period", "phase")
	if err != nil {
		return result{}, err
	}
	peer, err := r.execute(sciPyEnvironment, r.python, "bench/peers/cycles.py", cycles)
	if err != nil {
		return result{}, err
	}
	theirs, err := parseTable(strings.NewReader(peer.stdout), "itinerary", "period", "phase", "steps", "seconds")
	if err != nil {
		return result{}, err
	}
	difference, err := compareCycles(ours, theirs)
	if err != nil {
		return result{}, err
	}

	var symbols, steps, seconds float64
	for itinerary, numbers := range theirs {
		symbols, steps, seconds = symbols+float64(len(itinerary)), steps+numbers[2], seconds+numbers[3]
	}
	return result{
		findings: []finding{
			atLeast(250, "Times as fast as SciPy's Newton step", seconds/times[0], versus(times[0], seconds, "s")),
			ratio("The same with `--jobs 1`", seconds/times[1], versus(times[1], seconds, "s")),
		},
		method: fmt.Sprintf("The whole process of `run %s %s` on an empty cache, best of %d. "+
			"SciPy runs once, on one core, and only its Newton iterations count: %.0f symbols at %s ms each, and %.1f steps a cycle. "+
			"The periods and phases of the %d cycles agree within %.1e.",
			paperExperiment, strings.Join(paperFlags, " "), r.runs, symbols, round(1e3*seconds/symbols), steps/paperCycles, len(theirs), difference),
	}, nil
}

// compareCycles returns the largest difference in a period or a phase. Twins at
// the cusp have nearly one period, and it is their phases, π apart, that tell
// whether SciPy has slid from one to the other.
func compareCycles(ours, theirs table) (largest float64, err error) {
	const allowed = 1e-7
	if len(ours) != paperCycles || len(theirs) != paperCycles {
		return 0, fmt.Errorf("orbitrun has %d cycles and SciPy %d, but there are %d", len(ours), len(theirs), paperCycles)
	}
	for _, itinerary := range slices.Sorted(maps.Keys(ours)) {
		a, b := ours[itinerary], theirs[itinerary]
		if b == nil {
			return 0, fmt.Errorf("the cycle %s is missing from SciPy's", itinerary)
		}
		difference := max(math.Abs(a[0]-b[0]), math.Abs(math.Remainder(a[1]-b[1], 2*math.Pi)))
		if math.IsNaN(difference) || difference > allowed {
			return 0, fmt.Errorf("the cycle %s has the period and phase %v by orbitrun, but %v by SciPy", itinerary, a, b[:2])
		}
		largest = max(largest, difference)
	}
	return largest, nil
}
