package main

import (
	"fmt"
	"slices"
	"strings"
)

// A row is one piece of work with a target.
type row struct {
	name, summary string
	// findPeer, if there is one, returns the peer's version or names what to install.
	findPeer func(*rig) (string, error)
	measure  func(*rig) (result, error)
}

var rows = []row{
	{"lyapunov", "the two-mode Lyapunov spectrum, against Boost.odeint", findBoost, twoModeSpectrum.measure},
	{"ring", "that of Lorenz-96 with 40 sites, against Boost.odeint", findBoost, ringSpectrum.measure},
	{"sites", "ten exponents of Lorenz-96 with 400 sites, against 40", nil, measureSites},
	{"chua", "the spectrum of Chua's circuit, against Boost.odeint", findBoost, chuaSpectrum.measure},
	{"jerk", "that of a flow with tanh and exp, against Boost.odeint", findBoost, jerkSpectrum.measure},
	{"field", "eight exponents of Kuramoto–Sivashinsky, against ETDRK4 with FFTW", findFFTW, measureField},
	{"modes", "the same with 320 modes, against 32", nil, measureModes},
	{"cold", "the paper's cycles from an empty cache, against SciPy", findSciPy, measureCold},
	{"idle", "a run with nothing to do, against Snakemake", findSnakemake, measureIdle},
	{"cores", "newton on two cores, against one", nil, measureCores},
	{"lorenz", "the Lorenz cycles to length 20, against length 14", nil, measureLorenz},
	{"scaling", "integrate and section for ten times as long", nil, measureScaling},
}

// choose returns the named rows, or all of them if there are no names.
func choose(names []string) ([]row, error) {
	var known []string
	var chosen []row
	for _, r := range rows {
		known = append(known, r.name)
		if len(names) == 0 || slices.Contains(names, r.name) {
			chosen = append(chosen, r)
		}
	}
	for _, name := range names {
		if strings.HasPrefix(name, "-") {
			return nil, fmt.Errorf("put %s before the names of the rows", name)
		} else if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no row %q; the rows are %s", name, strings.Join(known, ", "))
		}
	}
	return chosen, nil
}
