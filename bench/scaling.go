package main

import (
	"fmt"
	"math"
	"strconv"
)

// The shorter time is that of experiments/two-mode.yaml.
const shortTime, longTime = 5000, 10 * 5000

// A cost holds the least figures among the runs for one time of integration.
type cost struct{ stageSeconds, memory, stored float64 }

func (c *cost) trial(w workspace, time int) trial {
	*c = cost{math.Inf(1), math.Inf(1), math.Inf(1)}
	return func() (float64, error) {
		ours, err := w.runAfresh("bench/experiments/crossings.yaml", "--no-report", "--set", "trajectory.time="+strconv.Itoa(time))
		if err != nil {
			return 0, err
		}
		seconds, err := ours.stageSeconds("trajectory", "crossings")
		*c = cost{min(c.stageSeconds, seconds), min(c.memory, ours.memory), min(c.stored, w.cacheSize())}
		return ours.seconds, err
	}
}

func measureScaling(r *rig) (result, error) {
	var short, long cost
	w := r.workspace("scaling")
	times, err := r.best(short.trial(w, shortTime), long.trial(w, longTime))
	if err != nil {
		return result{}, err
	}
	memory := versus(long.memory/megabyte, short.memory/megabyte, "MB")
	stored := versus(long.stored/megabyte, short.stored/megabyte, "MB")
	return result{
		findings: []finding{
			atMost(11, "Growth of the time", times[1]/times[0], versus(times[1], times[0], "s")),
			ratio("The same for the two stages alone", long.stageSeconds/short.stageSeconds, versus(long.stageSeconds, short.stageSeconds, "s")),
			atMost(long.stored/short.stored, "Growth of peak memory; the target is that of the cache", long.memory/short.memory, memory+"; cache "+stored),
			ratio("Bytes of memory added for each byte added to the cache", (long.memory-short.memory)/(long.stored-short.stored), ""),
		},
		method: fmt.Sprintf("The two-mode trajectory and its crossings on an empty cache, with `time` at %d and at %d. "+
			"Whole processes, taking turns, best of %d.", shortTime, longTime, r.runs),
	}, nil
}
