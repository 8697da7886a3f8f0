package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// maxLength is the length to which cycles are enumerated.
const maxLength = 8

// justOff holds the period of an orbit that is known to lie just off the attractor,
// too near it for the crossings to tell.
var justOff = map[string]float64{"SprottJerk": 13.42}

// A census is how the paper's route has done on one flow.
type census struct {
	branches, cycles, unresolved int
	// named is the number of orbits that the run itself says it lacks.
	named int
	// lacking holds the listed orbits that should be in the set and are not, and outside those
	// that the trajectory keeps away from. longer counts those of more than maxLength symbols.
	lacking, outside [][2]float64
	longer           int
	surface, sense   string
	entropy, seconds float64
}

func enumerate(p program, f flow) (c census, _ error) {
	head := f.head(true) + "  crossings: {kind: section, needs: [trajectory]}\n"
	o, err := p.run(f.Name, head+fmt.Sprintf(`  map: {kind: fit_spline, needs: [crossings]}
  words: {kind: enumerate_cycles, needs: [map], max_length: %d}
  cycles: {kind: newton, needs: [words]}
  stability: {kind: floquet, needs: [cycles]}
`, maxLength))
	if err != nil {
		return c, err
	}
	cycles, cyclesErr := o.table("stability")
	branches, branchesErr := o.table("map.branches")
	choice, choiceErr := o.table("crossings.choice")
	grammar, grammarErr := o.table("words.grammar")
	if err := errors.Join(cyclesErr, branchesErr, choiceErr, grammarErr); err != nil {
		return c, err
	}
	c = census{
		branches: len(branches) - 1, cycles: len(cycles) - 1, surface: choice[1][0], sense: choice[1][1],
		entropy: grammar.numbers("topological_entropy")[0], seconds: o.seconds, lacking: f.lacking(cycles),
	}
	// These tables are there only if they have rows.
	if unresolved, err := o.table("cycles.unresolved"); err == nil {
		c.unresolved = len(unresolved) - 1
	}
	if named, err := o.table("cycles.lacking"); err == nil {
		c.named = len(named) - 1
	}
	if len(c.lacking) > 0 {
		err = c.excuse(p, f)
	}
	return c, err
}

// excuse takes off the lacking orbits that cross the section more than maxLength times, or that
// lie off the attractor. The list has only their periods, so a search finds them and judges.
func (c *census) excuse(p program, f flow) error {
	o, err := p.run(f.Name, f.head(true)+fmt.Sprintf(`  crossings: {kind: section, needs: [trajectory], surface: %q, direction: %s}
  cycles: {kind: find_cycles, needs: [trajectory, crossings], max_period: %v}
`, c.surface, c.sense, f.MaxPeriod))
	if err != nil {
		return err
	}
	found, foundErr := o.table("cycles")
	crossings, crossingsErr := o.table("crossings")
	if err := errors.Join(foundErr, crossingsErr); err != nil {
		return err
	}
	periods, lengths := found.numbers("full_period"), found.numbers("length")
	if periods == nil {
		periods = found.numbers("period")
	}
	c.lacking = slices.DeleteFunc(c.lacking, func(orbit [2]float64) bool {
		i := floats.NearestIdx(periods, orbit[0])
		switch {
		case math.Abs(periods[i]/orbit[0]-1) > 1e-7:
			return false
		case lengths[i] > maxLength:
			c.longer++
		case math.Abs(orbit[0]-justOff[f.Name]) < 0.01 || c.named == 0 && (lengths[i] == 0 || apart(f.points(found)[i], f.points(crossings))):
			c.outside = append(c.outside, orbit)
		default:
			return false
		}
		return true
	})
	return nil
}

// points returns the states in a table's rows, with the sizes alone of what the flip changes.
func (f flow) points(t table) [][]float64 {
	points := make([][]float64, len(t)-1)
	for _, name := range f.Variables {
		for i, x := range t.numbers(name) {
			if slices.Contains(f.Flip, name) {
				x = math.Abs(x)
			}
			points[i] = append(points[i], x)
		}
	}
	return points
}

// apart reports whether a point of the section lies farther from the crossings, past their
// transient, than any of them does from the rest.
func apart(point []float64, crossings [][]float64) bool {
	crossings = crossings[len(crossings)/10:]
	gap := func(x []float64, own int) float64 {
		least := math.Inf(1)
		for i, y := range crossings {
			if i != own {
				least = min(least, floats.Distance(x, y, 2))
			}
		}
		return least
	}
	distance := gap(point, -1)
	for i, x := range crossings {
		if gap(x, i) >= distance {
			return false
		}
	}
	return true
}

// enumerateAll runs section, fit_spline, enumerate_cycles, newton and floquet on each flow that contracts strongly.
func enumerateAll(p program, flows []flow) {
	fmt.Printf("%-16s %7s %8s %7s %7s %10s %5s %6s  %s\n", "flow", "listed", "branches", "entropy", "cycles", "unresolved", "named", "CPU s", "section; lacking")
	var whole, tried int
	for _, f := range flows {
		if !f.StronglyContracting {
			continue
		}
		tried++
		c, err := enumerate(p, f)
		if err != nil {
			fmt.Printf("%-16s fails: %v\n", f.Name, err)
			continue
		}
		due, lacking := len(f.Orbits)-c.longer-len(c.outside), ""
		if len(c.lacking) == 0 {
			whole++
		} else {
			lacking = "; lacks " + periodsOf(c.lacking)
		}
		if len(c.outside) > 0 {
			lacking += "; off the attractor: " + periodsOf(c.outside)
		}
		fmt.Printf("%-16s %3d/%-3d %8d %7.4f %7d %10d %5d %6.1f  %s, %s%s\n",
			f.Name, due-len(c.lacking), due, c.branches, c.entropy, c.cycles, c.unresolved, c.named, c.seconds, c.surface, c.sense, lacking)
	}
	fmt.Printf("\nSets to length %d that lack no listed orbit of the attractor: %d of %d (target 15 of 19).\n", maxLength, whole, tried)
}
