package compare

import (
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A setting has a value in each case, which is nil where the case lacks it.
type setting struct {
	Path   string    `json:"path"`
	Values []*string `json:"values"`
}

// differences returns the settings that are not the same in every case. A stage
// that some cases lack differs by its kind, not by each of its parameters.
func differences(cases []outcome.Result) []setting {
	var all []setting
	var owners []string
	index := make(map[string]int)
	for i, c := range cases {
		add := func(owner, path, value string) {
			if _, seen := index[path]; !seen {
				index[path] = len(all)
				all, owners = append(all, setting{path, make([]*string, len(cases))}), append(owners, owner)
			}
			all[index[path]].Values[i] = &value
		}
		for _, s := range c.System {
			add("", s.Path, s.Value)
		}
		for _, stage := range c.Stages {
			add("", stage.ID+".kind", stage.Kind)
			add(stage.ID, stage.ID+".needs", "["+strings.Join(stage.Needs, ", ")+"]")
			for _, s := range stage.Settings {
				add(stage.ID, stage.ID+"."+s.Path, s.Value)
			}
		}
	}
	differing := []setting{}
	for k, s := range all {
		var values []*string
		for i, value := range s.Values {
			if owners[k] == "" || all[index[owners[k]+".kind"]].Values[i] != nil {
				values = append(values, value)
			}
		}
		if slices.ContainsFunc(values, func(v *string) bool { return !sameValue(v, values[0]) }) {
			differing = append(differing, s)
		}
	}
	return differing
}

func sameValue(a, b *string) bool { return a == b || a != nil && b != nil && *a == *b }

func settingsTable(settings []setting, labels []string) view.Table {
	if len(settings) == 0 {
		return view.Table{Notes: []string{"No setting differs."}}
	}
	t := textTable("Settings that differ", "setting", labels)
	for _, s := range settings {
		row := []string{s.Path}
		for _, value := range s.Values {
			if value == nil {
				row = append(row, tabular.Missing)
			} else {
				row = append(row, outcome.Readable(*value))
			}
		}
		addRow(&t, row)
	}
	return t
}

// textTable returns a table with no rows, a leading column and one per label.
func textTable(title, first string, labels []string) view.Table {
	t := view.Table{Title: title, Columns: []view.Column{{Name: first}}}
	for _, label := range labels {
		t.Columns = append(t.Columns, view.Column{Name: label})
	}
	return t
}

func addRow(t *view.Table, row []string) {
	for i, text := range row {
		t.Columns[i].Texts = append(t.Columns[i].Texts, text)
	}
}
