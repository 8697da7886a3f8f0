package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/graph"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// An alignment matches the rows of one stage's first table across the cases.
type alignment struct {
	stage, title string
	shape        view.Shape
	// tables holds each case's table, and present the cases that have one.
	tables  []view.Table
	present []int
	// doubts holds each case's warnings, or why it has no table.
	doubts [][]string
	// key holds every key that some case has. Tables that share no key column
	// are matched by row number.
	key view.Column
	// rows[i][k] is the row of case i that has key k, or -1.
	rows [][]int
	// names lists the columns to compare.
	names []string
}

func align(cases []outcome.Result, id string) (*alignment, error) {
	a := &alignment{stage: id, tables: make([]view.Table, len(cases)), doubts: make([][]string, len(cases))}
	for i, c := range cases {
		at := slices.IndexFunc(c.Stages, func(s outcome.Stage) bool { return s.ID == id })
		if at < 0 {
			continue
		}
		tables, err := graph.Tables(c.Stages[at])
		if err != nil {
			return nil, err
		}
		for _, t := range tables {
			a.doubts[i] = append(a.doubts[i], t.Warnings...)
		}
		switch status := c.Stages[at].Status; {
		case len(tables) > 0:
			a.tables[i], a.present = tables[0], append(a.present, i)
		case graph.Finished(c.Stages[at]):
			a.doubts[i] = []string{"it has no table"}
		case status != outcome.Failed:
			a.doubts[i] = []string{"it has no result: it is " + string(status)}
		}
	}
	if len(a.present) == 0 {
		return a, nil
	}
	first := a.tables[a.present[0]]
	a.title, a.shape = first.Title, first.Shape
	if slices.ContainsFunc(a.present, func(i int) bool { return a.tables[i].Shape != a.shape }) {
		a.shape = view.Records
	}
	keyed := a.matchRows()
	if !keyed && a.shape == view.Members {
		a.shape = view.Records
	}
	for _, i := range a.present {
		for _, c := range a.tables[i].Columns {
			if !c.Detail && (!keyed || c.Name != a.key.Name) {
				a.names = appendNew(a.names, c.Name)
			}
		}
	}
	return a, nil
}

// matchRows fills key and rows, and reports whether the tables share a key. The
// second row with some key is matched with the second in the other cases.
func (a *alignment) matchRows() (keyed bool) {
	type identity struct {
		text   string
		repeat int
	}
	keys, keyed := a.keyColumns()
	a.key.Name = keys[a.present[0]].Name
	index := make(map[identity]int)
	a.rows = make([][]int, len(a.tables))
	for _, i := range a.present {
		a.rows[i] = slices.Repeat([]int{-1}, len(index))
		for row := range keys[i].Len() {
			id := identity{text: tabular.Exact(keys[i], row)}
			k, known := index[id]
			for known && a.rows[i][k] >= 0 {
				id.repeat++
				k, known = index[id]
			}
			if known {
				a.rows[i][k] = row
				continue
			}
			index[id] = len(index)
			a.rows[i] = append(a.rows[i], row)
			appendCell(&a.key, keys[i], row)
		}
	}
	order := a.keyOrder()
	a.key = pick(a.key, order)
	for i, rows := range a.rows {
		a.rows[i] = gather(rows, order, -1)
	}
	return keyed
}

func (a *alignment) keyColumns() (keys []view.Column, keyed bool) {
	keys, keyed = make([]view.Column, len(a.tables)), true
	var filled []view.Column
	for _, i := range a.present {
		key, found := tabular.Column(a.tables[i], a.tables[a.present[0]].Key)
		if key.Len() > 0 {
			filled = append(filled, key)
			found = sameType(key, filled[0])
		}
		keys[i], keyed = key, keyed && found
	}
	if !keyed {
		for _, i := range a.present {
			keys[i] = view.Column{Name: "row"}
			for row := range a.tables[i].Len() {
				keys[i].Integers = append(keys[i].Integers, row+1)
			}
		}
	}
	return keys, keyed
}

// keyOrder sorts numbers by value and members by length, then spelling. Other
// texts keep the order in which they were met.
func (a *alignment) keyOrder() []int {
	order := count(a.key.Len())
	slices.SortStableFunc(order, func(p, q int) int {
		switch key := &a.key; {
		case len(key.Integers) > 0:
			return cmp.Compare(key.Integers[p], key.Integers[q])
		case len(key.Numbers) > 0:
			return cmp.Compare(key.Numbers[p], key.Numbers[q])
		case a.shape == view.Members:
			return cmp.Or(len(key.Texts[p])-len(key.Texts[q]), strings.Compare(key.Texts[p], key.Texts[q]))
		}
		return 0
	})
	return order
}

// cell finds the value of one case, in a column that may not exist, at a key.
func (a *alignment) cell(c view.Column, i, k int) (row int, found bool) {
	row = a.rows[i][k]
	return row, 0 <= row && row < c.Len() && (len(c.Numbers) == 0 || !math.IsNaN(c.Numbers[row]))
}

// columns returns each case's column of this name, empty where there is none.
func (a *alignment) columns(name string) []view.Column {
	columns := make([]view.Column, len(a.tables))
	for i, t := range a.tables {
		columns[i], _ = tabular.Column(t, name)
	}
	return columns
}

// unshared returns the keys that some case with a table lacks.
func (a *alignment) unshared() []int {
	return slices.DeleteFunc(count(a.key.Len()), func(k int) bool {
		return !slices.ContainsFunc(a.present, func(i int) bool { return a.rows[i][k] < 0 })
	})
}

func (a *alignment) warnings(labels []string) []string {
	var remarks outcome.Remarks
	for i, doubts := range a.doubts {
		remarks.Add(a.stage, labels[i], doubts...)
	}
	var warnings []string
	for _, r := range remarks {
		warnings = append(warnings, fmt.Sprintf("%s: stage %s: %s", r.Who(), r.Stage, r.Text))
	}
	return warnings
}
