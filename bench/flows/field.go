package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
)

// searchField sets the orbits of the shipped Kuramoto–Sivashinsky experiment beside
// the published ones with periods below 50.
func searchField(p program) error {
	const length, exponents = 22, 4
	experiment, experimentErr := os.ReadFile(filepath.Join("experiments", "kuramoto-sivashinsky.yaml"))
	published, publishedErr := outcome{out: filepath.Join("testdata", "reference")}.table("ks22-orbits")
	if err := errors.Join(experimentErr, publishedErr); err != nil {
		return err
	}
	o, err := p.run("field", string(experiment))
	if err != nil {
		return err
	}
	found, err := o.table("stability")
	if err != nil {
		return err
	}
	fmt.Printf("%14s %13s %12s %15s\n", "period", "period error", "shift error", "exponent error")
	periods, matched := found.numbers("period"), 0
	for k, period := range published.numbers("period") {
		i := slices.IndexFunc(periods, func(own float64) bool { return math.Abs(own-period) < 1e-5 })
		if i < 0 {
			fmt.Printf("%14.10f   not found\n", period)
			continue
		}
		worst := 0.0
		for n := 1; n <= exponents; n++ {
			worst = max(worst, math.Abs(found.numbers(fmt.Sprint("exponent_", n))[i]-published.numbers(fmt.Sprint("mu", n))[k]))
		}
		shift := found.numbers("phase")[i] * length / (2 * math.Pi)
		fmt.Printf("%14.10f %13.1e %12.1e %15.1e\n", period, periods[i]-period, shift-published.numbers("abs_shift")[k], worst)
		matched++
	}
	fmt.Printf("\nPublished orbits with T < 50: %d of %d (target 30). Orbits with T < 70: %d (86 are published). Processor time: %.0f s.\n",
		matched, len(published)-1, len(periods), o.seconds)
	return nil
}
