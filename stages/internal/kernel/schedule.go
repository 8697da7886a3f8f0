package kernel

import (
	"cmp"
	"slices"
)

// A task is to find a row's coefficients of order k+1. That of order 0 is a task only
// if the equation resumes.
type task struct{ row, k int }

// schedule lists the tasks, each after those whose coefficients it reads.
//
// To go order by order would sweep a large system out of the cache each time. So it
// finishes the first few rows, with as little of the others as that needs, then the
// next few, and so on. In a lattice the work then moves along as a narrow front, which
// fits the second cache. Within one such move it takes a few orders at a time, whose
// neighbourhood nearly fits the first.
func schedule(in instruction) (tasks []task) {
	const rowsTogether, ordersTogether = 16, 4
	matrix, order := in.matrix, in.order
	done := make([]int, len(matrix))
	if in.resumes {
		done = slices.Repeat([]int{-1}, len(matrix))
	}
	var advance func(row, to int)
	advance = func(row, to int) {
		for ; done[row] < to; done[row]++ {
			for _, e := range matrix[row] {
				advance(e.Column, done[row])
				if e.paired {
					advance(e.opposite, done[row])
				}
			}
			tasks = append(tasks, task{row, done[row]})
		}
	}
	for first := 0; first < len(matrix); first += rowsTogether {
		before := len(tasks)
		for row := first; row < min(first+rowsTogether, len(matrix)); row++ {
			advance(row, order)
		}
		slices.SortStableFunc(tasks[before:], func(a, b task) int {
			return cmp.Compare((order-1-b.k)/ordersTogether, (order-1-a.k)/ordersTogether)
		})
	}
	return tasks
}
