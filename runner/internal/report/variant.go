package report

import (
	"html/template"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/compare"
	"github.com/orbitrun/orbitrun/runner/internal/graph"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A variant is the stages of one case, with their parameters.
type variant struct {
	Label  string
	DAG    template.HTML
	Groups []settingGroup
}

type settingGroup struct {
	Name, Kind string
	Settings   []setting
}

type setting struct {
	outcome.Setting
	// Differs is set if some other case lacks this value.
	Differs bool
}

func variants(cases []outcome.Result) []variant {
	var all []variant
	for i, label := range compare.Labels(cases) {
		group := func(name, kind string, of func(outcome.Result) []outcome.Setting) settingGroup {
			g := settingGroup{Name: name, Kind: kind}
			for _, s := range of(cases[i]) {
				differs := slices.ContainsFunc(cases, func(c outcome.Result) bool { return !slices.Contains(of(c), s) })
				g.Settings = append(g.Settings, setting{outcome.Setting{Path: strings.TrimPrefix(s.Path, "system."), Value: outcome.Readable(s.Value)}, differs})
			}
			return g
		}
		v := variant{Label: label, DAG: template.HTML(graph.SVG(cases[i]))}
		v.Groups = append(v.Groups, group("system", "", func(c outcome.Result) []outcome.Setting { return c.System }))
		for _, stage := range cases[i].Stages {
			v.Groups = append(v.Groups, group(stage.ID, stage.Kind, func(c outcome.Result) []outcome.Setting {
				if at := slices.IndexFunc(c.Stages, func(s outcome.Stage) bool { return s.ID == stage.ID }); at >= 0 {
					return c.Stages[at].Settings
				}
				return nil
			}))
		}
		all = append(all, v)
	}
	return all
}

func provenance(cases []outcome.Result) view.Table {
	t := view.Table{Title: "What became of each stage"}
	for _, name := range []string{"variant", "stage", "kind", "status", "reason", "computed", "reused", "key", "hash"} {
		t.Columns = append(t.Columns, view.Column{Name: name})
	}
	for i, label := range compare.Labels(cases) {
		for _, s := range cases[i].Stages {
			for k, text := range []string{label, s.ID, s.Kind, string(s.Status), s.Reason, strconv.Itoa(s.Computed), strconv.Itoa(s.Reused), s.Key, s.Hash} {
				t.Columns[k].Texts = append(t.Columns[k].Texts, text)
			}
		}
	}
	return t
}
