package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
)

// compareErrors tells whether one tolerance makes both programs equally accurate. From
// points along first's trajectory, each integrates for the horizon, and is compared
// with the peer in long doubles. The error is that of the distance from the origin,
// which a slice does not change; the figure is its geometric mean over the points.
func (s spectrum) compareErrors(first workspace, program string) (finding, error) {
	const points = 16
	r := first.rig
	path, err := s.readPoints(first)
	if err != nil {
		return finding{}, err
	}
	ours, theirs := 1.0, 1.0
	for i := range points {
		start := path[len(path)/2+i*len(path)/2/points]
		peer, err := r.execute(nil, program, append([]string{"move", s.horizon, tolerance}, start...)...)
		if err != nil {
			return finding{}, err
		}
		ends, err := parseTable(strings.NewReader(peer.stdout), "variable", "value", "exact")
		if err != nil {
			return finding{}, err
		}
		var value, exact float64
		for j := range s.variables {
			end := ends[strconv.Itoa(j)]
			value, exact = math.Hypot(value, end[0]), math.Hypot(exact, end[1])
		}
		size, err := s.endSize(r.workspace("accuracy"), start)
		if err != nil {
			return finding{}, err
		}
		factor := func(x float64) float64 { return math.Pow(max(math.Abs(x/exact-1), 0x1p-53), 1.0/points) }
		ours, theirs = ours*factor(size), theirs*factor(value)
	}
	return ratio("Relative error after "+s.horizon+" time units, against Boost.odeint's", ours/theirs,
		fmt.Sprintf("%.1e against %.1e", ours, theirs)), nil
}

// endSize returns how far from the origin orbitrun takes a point within the horizon.
func (s spectrum) endSize(w workspace, start []string) (size float64, err error) {
	brief := s
	brief.trajectories, brief.time, brief.transient = "2", "0.1", "0"
	if _, err := brief.run(w, "--set", "trajectory.start=["+strings.Join(start, ", ")+"]",
		"--set", "trajectory.time="+s.horizon, "--set", "trajectory.tolerance="+tolerance); err != nil {
		return 0, err
	}
	path, err := s.readPoints(w)
	if err != nil {
		return 0, err
	}
	for _, cell := range path[len(path)-1] {
		x, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			return 0, err
		}
		size = math.Hypot(size, x)
	}
	return size, nil
}

// readPoints returns the points of a run's trajectory, as its table spells them.
func (s spectrum) readPoints(w workspace) (points [][]string, err error) {
	text, err := os.ReadFile(w.output("base/trajectory.csv"))
	if err != nil {
		return nil, err
	}
	lines, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		return nil, err
	}
	first := slices.Index(lines[0], "time") + 1
	for _, cells := range lines[1:] {
		points = append(points, cells[first:][:s.variables])
	}
	return points, nil
}
