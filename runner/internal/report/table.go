package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

const (
	// rawRows bounds a stage's table of plain records, such as a trajectory.
	rawRows = 2000
	// A table longer than exactRows has its numbers rounded to shownDigits, as
	// the page shows them, which saves a third of its size.
	exactRows   = 5000
	shownDigits = 11
)

// A table is embedded as data, which the script shows a page at a time.
type table struct {
	view.Table
	Stage, Variants, File string
	// Rows counts the rows of the whole table, even if only some are embedded.
	Rows int
	Open bool
	// Data holds a JSON list of values for each column.
	Data template.JS
}

func newTable(t view.Table, open bool) table {
	return table{Table: t, Rows: t.Len(), Open: open, Data: template.JS(columnsJSON(tabular.WithoutNoise(t)))}
}

func stageTable(r *result, t view.Table, final bool) table {
	file, rows := strings.TrimSuffix(r.ID+"."+t.Name, ".")+".csv", t.Len()
	raw := t.Shape == view.Records && rows > rawRows
	if raw {
		t = tabular.Rows(t, 0, rawRows)
		note := fmt.Sprintf("Only the first %d of %d rows are in this report, and only they are sorted and filtered. %s has them all.", rawRows, rows, file)
		t.Notes = slices.Concat([]string{note}, t.Notes)
	}
	shown := newTable(t, !raw && (final || t.Shape == view.Approximations))
	shown.Stage, shown.Variants, shown.File, shown.Rows = r.ID, r.variants, file, rows
	return shown
}

// columnsJSON is safe inside a script element, since JSON texts have < escaped.
func columnsJSON(t view.Table) []byte {
	buf := []byte{'['}
	round := t.Len() > exactRows
	for i, c := range t.Columns {
		if i > 0 {
			buf = append(buf, ',')
		}
		buf = append(buf, '[')
		for row := range c.Len() {
			if row > 0 {
				buf = append(buf, ',')
			}
			if round && len(c.Numbers) > 0 && math.Abs(c.Numbers[row]) < 1e308 {
				buf = strconv.AppendFloat(buf, c.Numbers[row], 'g', shownDigits, 64)
			} else {
				buf = tabular.AppendJSON(buf, c, row)
			}
		}
		buf = append(buf, ']')
	}
	return append(buf, ']')
}
