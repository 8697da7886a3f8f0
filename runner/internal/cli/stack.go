package cli

import (
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/view"
)

// stack puts tables with the same columns one under another.
func stack(tables []view.Table, variants []string) (view.Table, error) {
	stacked := view.Table{Title: tables[0].Title, Columns: make([]view.Column, 1+len(tables[0].Columns))}
	stacked.Columns[0].Name = "variant"
	for i, t := range tables {
		if !slices.EqualFunc(t.Columns, tables[0].Columns, func(a, b view.Column) bool { return a.Name == b.Name }) {
			return view.Table{}, refusef("variants %q and %q have different columns; choose one with --variant", variants[0], variants[i])
		}
		stacked.Columns[0].Texts = append(stacked.Columns[0].Texts, slices.Repeat(variants[i:i+1], t.Len())...)
		for k, c := range t.Columns {
			s := &stacked.Columns[k+1]
			s.Name, s.Numbers, s.Integers, s.Texts = c.Name, append(s.Numbers, c.Numbers...), append(s.Integers, c.Integers...), append(s.Texts, c.Texts...)
		}
		for _, warning := range t.Warnings {
			stacked.Warnings = append(stacked.Warnings, variants[i]+": "+warning)
		}
	}
	return stacked, nil
}

// gatherRemarks moves each note and warning that several variants have to the end.
func gatherRemarks(tables []view.Table, variants []string) []view.Table {
	gather := func(of func(*view.Table) *[]string) (shared []string) {
		var remarks outcome.Remarks
		for i := range tables {
			remarks.Add("", variants[i], *of(&tables[i])...)
		}
		for _, r := range slices.DeleteFunc(remarks, func(r outcome.Remark) bool { return len(r.Cases) == 1 }) {
			shared = append(shared, r.Who()+": "+r.Text)
			for i := range tables {
				own := of(&tables[i])
				*own = slices.DeleteFunc(slices.Clone(*own), func(text string) bool { return text == r.Text })
			}
		}
		return shared
	}
	end := view.Table{Notes: gather(func(t *view.Table) *[]string { return &t.Notes }), Warnings: gather(func(t *view.Table) *[]string { return &t.Warnings })}
	if len(end.Notes)+len(end.Warnings) == 0 {
		return tables
	}
	return append(tables, end)
}
