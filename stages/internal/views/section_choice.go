package views

import (
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// withChoice adds to the tables of crossings the section that was chosen for them, if one was.
func withChoice(c result.Crossings, tables []view.Table) []view.Table {
	if c.Choice == "" {
		return tables
	}
	tables[0].Notes = append(tables[0].Notes, c.Choice)
	return append(tables, view.Table{Name: "choice", Title: "The section that was chosen", Columns: []view.Column{
		{Name: "surface", Texts: []string{c.Section.Formula}}, {Name: "direction", Texts: []string{c.Section.Direction()}},
	}})
}
