package stages

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// A directedCrossing has the direction 1 if it is rising, and −1 if it is falling.
type directedCrossing struct {
	poincare.Crossing
	direction int
}

// A sectionScan is what a trajectory shows of a section.
type sectionScan struct {
	crossings []directedCrossing
	// leaps counts the changes of sign that are jumps or poles.
	leaps    int
	warnings []string
}

// scanners returns a source of scanners of a trajectory, one for each goroutine.
func scanners(sys *model.System, t *result.Trajectory, surface result.Surface) func() *poincare.Scanner {
	section := surface.Compile(sys)
	if t.Measured {
		full := t.Samples.Full(sys.Group)
		return func() *poincare.Scanner { return section.NewMeasuredScanner(&t.Samples, full) }
	}
	motion := sys.Motion(t.Stepping)
	return func() *poincare.Scanner { return section.NewScanner(motion, &t.Samples) }
}

// scanSection finds the crossings in each direction of a surface, in the order of time.
func scanSection(job runner.Job, sys *model.System, t *result.Trajectory, surface result.Surface, noise float64) (scan sectionScan, err error) {
	directions := []int{1}
	if surface.Both {
		directions = []int{1, -1}
	} else if surface.Falling {
		directions = []int{-1}
	}
	for _, direction := range directions {
		surface.Falling = direction < 0
		newScanner := scanners(sys, t, surface)
		found, leaps, err := scanInChunks(job, t.Samples.Len()-1, newScanner)
		if err != nil {
			return scan, err
		}
		found, warnings, err := mergeNoise(newScanner(), found, noise, t.Measured)
		if err != nil {
			return scan, err
		}
		for _, c := range found {
			scan.crossings = append(scan.crossings, directedCrossing{c, direction})
		}
		scan.leaps, scan.warnings = scan.leaps+leaps, append(scan.warnings, warnings...)
	}
	if surface.Both {
		slices.SortStableFunc(scan.crossings, func(a, b directedCrossing) int { return cmp.Compare(a.Time, b.Time) })
	}
	return scan, nil
}

// scanInChunks scans the intervals between samples, in parallel.
func scanInChunks(job runner.Job, intervals int, newScanner func() *poincare.Scanner) (found []poincare.Crossing, leaps int, err error) {
	const chunk = 2048
	var leapt atomic.Int64
	chunks := make([][]poincare.Crossing, (intervals+chunk-1)/chunk)
	err = job.Parallel(len(chunks), func() func(int) error {
		scanner := newScanner()
		return func(i int) (err error) {
			chunks[i], err = scanner.Scan(i*chunk, min((i+1)*chunk, intervals))
			leapt.Add(int64(scanner.Leaps()))
			return err
		}
	})
	found = slices.Concat(chunks...)
	slices.SortFunc(found, func(a, b poincare.Crossing) int { return cmp.Compare(a.Time, b.Time) })
	return found, int(leapt.Load()), err
}
