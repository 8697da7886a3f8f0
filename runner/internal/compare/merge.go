package compare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A final table is printed whole up to summaryRows; of a longer one that is not a
// list of approximations, only excerptRows are. Where cases differ, each shows its
// last excerptRows approximations.
const (
	summaryRows = 40
	excerptRows = 3
)

// A block is one table of a run's printout, as each of some cases has it. The
// tables have the same title and columns.
type block struct {
	labels []string
	tables []view.Table
	// file names the CSV file that has the whole table.
	file string
}

func (b *block) accepts(t view.Table, file string) bool {
	return b.file == file && b.tables[0].Title == t.Title && slices.EqualFunc(b.tables[0].Columns, t.Columns, func(a, b view.Column) bool {
		return a.Name == b.Name && sameType(a, b)
	})
}

// A sharedRow is a row of one of a block's tables, with all the cases that show it.
type sharedRow struct {
	table  view.Table
	index  int
	labels []string
}

// merged returns the block as one table, in which what cases share stands once.
// cases is the number of cases in the run.
func (b *block) merged(cases int) view.Table {
	briefs, rows := b.excerpts(summaryRows)
	differ := func(r sharedRow) bool { return len(r.labels) < len(b.labels) }
	if slices.ContainsFunc(rows, differ) && b.tables[0].Shape == view.Approximations {
		briefs, rows = b.excerpts(excerptRows)
	}
	t := view.Table{Title: b.tables[0].Title, Columns: make([]view.Column, len(b.tables[0].Columns))}
	who := view.Column{Name: "variant"}
	for k, c := range b.tables[0].Columns {
		t.Columns[k].Name = c.Name
		for _, r := range rows {
			appendCell(&t.Columns[k], r.table.Columns[k], r.index)
		}
	}
	for _, r := range rows {
		if len(r.labels) == cases {
			r.labels = []string{"(all)"}
		}
		who.Texts = append(who.Texts, strings.Join(r.labels, ", "))
	}
	if slices.ContainsFunc(rows, differ) {
		t.Columns = slices.Insert(t.Columns, 0, who)
	} else if len(b.labels) < cases {
		t.Title += " (" + strings.Join(b.labels, ", ") + ")"
	}
	t.Notes = append(b.omission(briefs), b.once(func(t view.Table) []string { return t.Notes })...)
	t.Warnings = b.once(func(t view.Table) []string { return t.Warnings })
	return t
}

// excerpts cuts each table short, and lists the distinct rows in an order that
// keeps each table's own. Of approximations it takes the last ones, which are the
// best, and shares them only if all are the same.
func (b *block) excerpts(approximations int) (briefs []view.Table, rows []sharedRow) {
	for i, t := range b.tables {
		switch {
		case t.BriefRows > 0:
			t = tabular.Rows(t, 0, t.BriefRows)
		case t.Shape == view.Approximations:
			t = tabular.Rows(t, max(0, t.Len()-approximations), t.Len())
		case t.Len() > summaryRows:
			t = tabular.Rows(t, 0, excerptRows)
		}
		briefs = append(briefs, t)
		next := len(rows)
		for index := range t.Len() {
			at := slices.IndexFunc(rows, func(r sharedRow) bool {
				return !slices.Contains(r.labels, b.labels[i]) && sameRow(r.table, r.index, t, index) && (t.Shape != view.Approximations || sameRows(r.table, t))
			})
			if at < 0 {
				at, rows = next, slices.Insert(rows, next, sharedRow{table: t, index: index})
			}
			rows[at].labels, next = append(rows[at].labels, b.labels[i]), at+1
		}
	}
	return briefs, rows
}

func sameRow(a view.Table, p int, b view.Table, q int) bool {
	return slices.EqualFunc(a.Columns, b.Columns, func(x, y view.Column) bool { return sameCell(x, p, y, q) })
}

func sameRows(a, b view.Table) bool {
	return a.Len() == b.Len() && !slices.ContainsFunc(count(a.Len()), func(row int) bool { return !sameRow(a, row, b, row) })
}

// omission says where the rows are that the excerpts leave out.
func (b *block) omission(briefs []view.Table) []string {
	var lengths outcome.Remarks
	for i, t := range b.tables {
		if left := t.Len() - briefs[i].Len(); left > 0 {
			lengths.Add("", b.labels[i], fmt.Sprint(left))
		}
	}
	if len(lengths) == 0 {
		return nil
	}
	format := "… and %s more%s, in %s."
	if t := b.tables[0]; t.Shape == view.Approximations && t.BriefRows <= 0 {
		format = "These rows follow %s others%s, in %s."
	}
	var each []string
	for _, r := range lengths[1:] {
		each = append(each, fmt.Sprintf(", %s (%s)", r.Text, r.Who()))
	}
	if len(lengths[0].Cases) < len(b.labels) {
		each = slices.Insert(each, 0, " ("+lengths[0].Who()+")")
	}
	return []string{fmt.Sprintf(format, lengths[0].Text, strings.Join(each, ""), b.file)}
}

// once lists the distinct remarks of the tables, and names the cases of any that not all have.
func (b *block) once(of func(view.Table) []string) (texts []string) {
	var remarks outcome.Remarks
	for i, t := range b.tables {
		remarks.Add("", b.labels[i], of(t)...)
	}
	for _, r := range remarks {
		if len(r.Cases) < len(b.labels) {
			r.Text = r.Who() + ": " + r.Text
		}
		texts = append(texts, r.Text)
	}
	return texts
}
