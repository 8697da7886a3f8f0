// Package graph draws the stages of a case and what each needs, and finds the
// stages that hold its final results.
package graph

import (
	"cmp"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// An edge leads from a stage to one that needs it, by their places in the case.
type edge struct{ from, to int }

func edges(c outcome.Result) []edge {
	var all []edge
	for to, stage := range c.Stages {
		for _, need := range stage.Needs {
			from := slices.IndexFunc(c.Stages[:to], func(s outcome.Stage) bool { return s.ID == need })
			if from >= 0 && !slices.Contains(all, edge{from, to}) {
				all = append(all, edge{from, to})
			}
		}
	}
	return all
}

// Needed reports whether some stage of the case needs this one.
func Needed(c outcome.Result, id string) bool {
	return slices.ContainsFunc(c.Stages, func(s outcome.Stage) bool { return slices.Contains(s.Needs, id) })
}

// Depths returns, for each stage, the length of the longest chain that it needs.
func Depths(c outcome.Result) []int {
	depths := make([]int, len(c.Stages))
	for _, e := range edges(c) {
		depths[e.to] = max(depths[e.to], depths[e.from]+1)
	}
	return depths
}

func depthByID(c outcome.Result) map[string]int {
	depth := make(map[string]int)
	for i, d := range Depths(c) {
		depth[c.Stages[i].ID] = d
	}
	return depth
}

// DeepestFirst returns the stages by falling depth. Equal depths go by id, since
// the order in the file must not matter.
func DeepestFirst(c outcome.Result) []outcome.Stage {
	depth := depthByID(c)
	return slices.SortedFunc(slices.Values(c.Stages), func(a, b outcome.Stage) int {
		return cmp.Or(depth[b.ID]-depth[a.ID], cmp.Compare(a.ID, b.ID))
	})
}

// colors returns the fill and the outline of a stage's box.
func colors(status outcome.Status) (fill, outline string) {
	switch status {
	case outcome.Ran:
		return "#dff3e6", "#2b8a57"
	case outcome.Cached:
		return "#e3eefa", "#3b76b5"
	case outcome.Failed:
		return "#fde4e1", "#c23b2e"
	case outcome.Pending:
		return "#fdf1d6", "#b07d12"
	}
	return "#f3f4f6", "#8a919c"
}

// caption is the second line of a stage's box.
func caption(s outcome.Stage) string {
	if s.Status == "" {
		return s.Kind
	}
	return s.Kind + " · " + string(s.Status)
}
