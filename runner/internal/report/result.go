package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/compare"
	"github.com/orbitrun/orbitrun/runner/internal/graph"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A result is the output or the failure of a stage, which cases may share.
type result struct {
	outcome.Stage
	system   []outcome.Setting
	tables   []view.Table
	pictures []outcome.Picture
	// final is set if no other stage needs it.
	final bool
	depth int
	// labels lists the cases that have it, and variants says so in words.
	labels   []string
	variants string
}

// loadResults returns each distinct result once, with those of a stage together.
func loadResults(cases []outcome.Result) ([]*result, error) {
	var results []*result
	var ids []string
	labels := compare.Labels(cases)
	for i, c := range cases {
		depths := graph.Depths(c)
		for k, stage := range c.Stages {
			if !slices.Contains(ids, stage.ID) {
				ids = append(ids, stage.ID)
			}
			at := slices.IndexFunc(results, func(r *result) bool { return r.is(stage, c.System) })
			if at < 0 {
				r, err := loadResult(stage, c)
				if err != nil {
					return nil, err
				}
				r.depth = depths[k]
				at, results = len(results), append(results, r)
			}
			results[at].labels = append(results[at].labels, labels[i])
		}
	}
	for _, r := range results {
		r.variants = whose(r.labels, len(cases))
	}
	slices.SortStableFunc(results, func(a, b *result) int { return slices.Index(ids, a.ID) - slices.Index(ids, b.ID) })
	return results, nil
}

// whose names some of a run's cases.
func whose(labels []string, cases int) string {
	switch {
	case cases == 1:
		return ""
	case len(labels) == cases:
		return "all variants"
	}
	return strings.Join(labels, ", ")
}

// is compares the systems too, since what a stage shows may depend on its system.
func (r *result) is(stage outcome.Stage, system []outcome.Setting) bool {
	if r.ID != stage.ID || r.Kind != stage.Kind || !slices.Equal(r.system, system) {
		return false
	}
	if r.Status == outcome.Failed || stage.Status == outcome.Failed {
		return r.Status == stage.Status && r.Key == stage.Key && r.Reason == stage.Reason
	}
	return r.Hash != "" && r.Hash == stage.Hash
}

func loadResult(stage outcome.Stage, c outcome.Result) (*result, error) {
	r := &result{Stage: stage, system: c.System, final: !graph.Needed(c, stage.ID)}
	var err error
	if r.tables, err = graph.Tables(stage); err != nil || stage.Views == nil {
		return r, err
	}
	if r.pictures, err = stage.Views.Pictures(); err != nil {
		return nil, fmt.Errorf("loading the figures of stage %q: %w", stage.ID, err)
	}
	return r, nil
}
