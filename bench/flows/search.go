package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

type searchOptions struct {
	effort float64
	seed   int
	flip   bool
}

// A score is how the four stages have done on one flow.
type score struct {
	cycles int
	// lacking holds the listed orbits that were not found.
	lacking [][2]float64
	// missing is the search's own estimate.
	missing float64
	// deviation is that of weigh's mean square from the reference, in their joint
	// errors, and relative is weigh's error over its value.
	deviation, relative float64
	seconds             float64
}

func search(p program, f flow, options searchOptions) (s score, _ error) {
	o, err := p.run(f.Name, f.head(options.flip)+fmt.Sprintf(`  cycles: {kind: find_cycles, needs: [trajectory], max_period: %v, effort: %v, seed: %d}
  stability: {kind: floquet, needs: [cycles]}
  averages: {kind: weigh, needs: [stability, trajectory], observables: {square: %s^2}}
`, f.MaxPeriod, options.effort, options.seed, f.Variables[0]))
	if err != nil {
		return s, err
	}
	cycles, cyclesErr := o.table("stability")
	census, censusErr := o.table("cycles.completeness")
	averages, averagesErr := o.table("averages")
	if err := errors.Join(cyclesErr, censusErr, averagesErr); err != nil {
		return s, err
	}
	mean, spread := averages.numbers("mean")[0], averages.numbers("standard_error")[0]
	s = score{len(cycles) - 1, f.lacking(cycles), floats.Sum(census.numbers("estimated_missing")), math.NaN(), spread / mean, o.seconds}
	if len(f.MeanSquare) > 0 {
		s.deviation = math.Abs(mean-f.MeanSquare[0]) / math.Hypot(spread, f.MeanSquare[1])
	}
	return s, nil
}

// searchAll runs integrate, find_cycles, floquet and weigh on each flow.
func searchAll(p program, flows []flow, options searchOptions) (failures error) {
	fmt.Printf("%-16s %7s %7s %8s %10s %8s %8s  %s\n", "flow", "listed", "cycles", "missing", "deviation", "error", "CPU s", "lacking")
	var found, listed int
	var seconds []float64
	least, deviation, relative := 1.0, 0.0, 0.0
	for _, f := range flows {
		s, err := search(p, f, options)
		own := 0
		if err == nil {
			own = len(f.Orbits) - len(s.lacking)
		}
		found, listed, least = found+own, listed+len(f.Orbits), min(least, float64(own)/float64(len(f.Orbits)))
		if err != nil {
			fmt.Printf("%-16s fails: %v\n", f.Name, err)
			failures = errors.New("not every flow ran")
			continue
		}
		fmt.Printf("%-16s %3d/%-3d %7d %8.0f %10.1f %7.2f%% %8.1f  %s\n", f.Name, own, len(f.Orbits), s.cycles, s.missing, s.deviation, 100*s.relative, s.seconds,
			periodsOf(s.lacking))
		if seconds, relative = append(seconds, s.seconds), max(relative, s.relative); s.deviation > deviation {
			deviation = s.deviation
		}
	}
	if slices.Sort(seconds); len(seconds) > 0 {
		fmt.Printf("\nListed orbits found: %d of %d, %.1f%% (target 97%%); on the worst flow %.0f%% (80%%).\n", found, listed, 100*float64(found)/float64(listed), 100*least)
		fmt.Printf("Mean square: at worst %.1f errors off (4), and an error of %.2f%% (2%%).\n", deviation, 100*relative)
		fmt.Printf("Processor time: median %.1f s, at most %.1f s.\n", seconds[len(seconds)/2], seconds[len(seconds)-1])
	}
	return failures
}
