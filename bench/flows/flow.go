package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
)

// A flow is an entry of flows.json.
type flow struct {
	Name          string
	Variables     []string
	Parameters    json.RawMessage
	Equations     json.RawMessage
	Flip          []string
	ForcingPeriod float64 `json:"forcing_period"`
	Start         json.RawMessage
	MaxPeriod     float64 `json:"max_period"`
	LoopTime      float64 `json:"loop_time"`
	// MeanSquare holds the mean of the first variable's square, and its error.
	MeanSquare          []float64 `json:"mean_square"`
	StronglyContracting bool      `json:"strongly_contracting"`
	// Orbits holds periods in the full space, each with its leading exponent.
	Orbits [][2]float64
}

// readFlows returns the flows with some names, or all of them.
func readFlows(path string, names []string) (flows []flow, _ error) {
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &flows)
	}
	for _, name := range names {
		if err == nil && !slices.ContainsFunc(flows, func(f flow) bool { return f.Name == name }) {
			err = fmt.Errorf("%s has no flow %q", path, name)
		}
	}
	return slices.DeleteFunc(flows, func(f flow) bool { return len(names) > 0 && !slices.Contains(names, f.Name) }), err
}

// head returns the start of an experiment: the system, and a trajectory of 2000 loops.
func (f flow) head(flip bool) string {
	oneLine := func(text json.RawMessage) string { return strings.Join(strings.Fields(string(text)), " ") }
	text := fmt.Sprintf("system:\n  variables: [%s]\n  parameters: %s\n  equations: %s\n",
		strings.Join(f.Variables, ", "), cmp.Or(oneLine(f.Parameters), "{}"), oneLine(f.Equations))
	if f.ForcingPeriod > 0 {
		text += fmt.Sprintf("  forcing_period: %v\n", f.ForcingPeriod)
	}
	if flip && len(f.Flip) > 0 {
		text += fmt.Sprintf("  symmetry: {flip: [%s]}\n", strings.Join(f.Flip, ", "))
	}
	return text + fmt.Sprintf("stages:\n  trajectory: {kind: integrate, start: %s, time: %v}\n", oneLine(f.Start), 2000*f.LoopTime)
}

// lacking returns the listed orbits that a floquet stage's table does not have. A
// row stands for one of them at most, unless its leading multipliers are complex: the
// list has some such orbits several times, with one period and exponents within 1%.
func (f flow) lacking(cycles table) (lacking [][2]float64) {
	periods, exponents, angles := cycles.numbers("full_period"), cycles.numbers("exponent"), cycles.numbers("angle")
	if periods == nil {
		periods = cycles.numbers("period")
	}
	for _, orbit := range f.Orbits {
		best, least := -1, 0.02*math.Abs(orbit[1])
		for i, period := range periods {
			if gap := math.Abs(exponents[i] - orbit[1]); math.Abs(period/orbit[0]-1) < 1e-7 && gap < least {
				best, least = i, gap
			}
		}
		if best < 0 {
			lacking = append(lacking, orbit)
		} else if angles == nil || math.Abs(math.Sin(angles[best])) < 1e-9 {
			periods[best] = 0
		}
	}
	return lacking
}

// periodsOf lists the periods of some orbits.
func periodsOf(orbits [][2]float64) (text string) {
	for _, orbit := range orbits {
		text += fmt.Sprintf(" %.6g", orbit[0])
	}
	return strings.TrimSpace(text)
}
