package main

import (
	"fmt"
	"strings"
)

// measureSites compares the cost of a unit of time on two rings. It takes the
// difference of two runs of each, so that what is done only once does not count.
func measureSites(r *rig) (result, error) {
	const few, many, short, long = 40, 400, 10, 60
	var memory float64
	ring := func(sites, time int) trial {
		s := ringSpectrum
		s.trajectories, s.time, s.transient = "8", fmt.Sprint(time), "10"
		return func() (float64, error) {
			ours, err := s.run(r.workspace("sites"), "--set", fmt.Sprint("system.ring=", sites), "--set", "direct.exponents=10",
				"--set", "trajectory.start=[1"+strings.Repeat(", 0", sites-1)+"]")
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
