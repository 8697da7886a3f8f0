package main

import (
	"fmt"
	"os"
	"strings"
)

// sitesExperiment takes the number of sites, the rest of the start, and the time.
const sitesExperiment = `
system:
  variables: [x]
  ring: %d
  equations: {x: "(x[1] - x[-2])*x[-1] - x + 8"}
stages:
  trajectory: {kind: integrate, start: [1%s], time: 100, interval: 1}
  direct:     {kind: lyapunov, needs: [trajectory], exponents: 10, trajectories: 8, transient: 10, time: %d}
`

// measureSites compares the cost of a unit of time on two rings. It takes the
// difference of two runs of each, so that what is done only once does not count.
func measureSites(r *rig) (result, error) {
	const few, many, short, long = 40, 400, 10, 60
	var memory float64
	ring := func(sites, time int) trial {
		return func() (float64, error) {
			experiment := r.path("sites.yaml")
			text := fmt.Sprintf(sitesExperiment, sites, strings.Repeat(", 0", sites-1), time)
			if err := os.WriteFile(experiment, []byte(text), 0o644); err != nil {
				return 0, err
			}
			ours, err := r.workspace("sites").runAfresh(experiment, "--jobs", "1", "--no-report")
			memory = max(memory, ours.memory)
			return ours.seconds, err
		}
	}
	// The small ring runs ten times as long, to be timed as well.
	const longer = many / few
	times, err := r.best(ring(few, short*longer), ring(few, long*longer), ring(many, short), ring(many, long))
	if err != nil {
		return result{}, err
	}
	small, large := (times[1]-times[0])/((long-short)*longer), (times[3]-times[2])/(long-short)
	return result{
		findings: []finding{
			atMost(13, "Time for a unit of time, against 40 sites", large/small, versus(1e3*large, 1e3*small, "ms")),
			atMost(200, "Peak memory in MB", memory/megabyte, "the whole process"),
		},
		method: fmt.Sprintf("Eight trajectories on one core. The difference of two whole processes, each the best of %d: "+
			"%d and %d time units with %d sites, and %d times as long with %d.", r.runs, short, long, many, longer, few),
	}, nil
}
