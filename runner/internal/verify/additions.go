package verify

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/view"
)

// withoutAdditions returns as much of a table as other code recorded in a CSV file.
// A later version may add columns, and rows for new quantities, but may drop none.
func withoutAdditions(t view.Table, recorded []byte) (view.Table, error) {
	r := csv.NewReader(bytes.NewReader(recorded))
	header, err := r.Read()
	if err != nil {
		return t, fmt.Errorf("no header: %w", err)
	}
	columns := make([]view.Column, len(header))
	for i, name := range header {
		at := slices.IndexFunc(t.Columns, func(c view.Column) bool { return name == c.Name || name == "'"+c.Name })
		if at < 0 {
			return t, fmt.Errorf("its column %q is no longer computed", name)
		}
		columns[i] = t.Columns[at]
	}
	if t.Columns = columns; header[0] != "quantity" || len(columns[0].Texts) == 0 {
		return t, nil
	}
	rows, err := r.ReadAll()
	if err != nil {
		return t, err
	}
	t.Columns = make([]view.Column, len(columns))
	for _, row := range rows {
		at := slices.IndexFunc(columns[0].Texts, func(name string) bool { return name == row[0] || name == strings.TrimPrefix(row[0], "'") })
		if at < 0 {
			return t, fmt.Errorf("its quantity %q is no longer computed", row[0])
		}
		for i, c := range columns {
			to := &t.Columns[i]
			to.Name, to.Detail = c.Name, c.Detail
			to.Numbers, to.Integers, to.Texts = appendAt(to.Numbers, c.Numbers, at), appendAt(to.Integers, c.Integers, at), appendAt(to.Texts, c.Texts, at)
		}
	}
	return t, nil
}

func appendAt[T any](to, from []T, at int) []T {
	if len(from) == 0 {
		return to
	}
	return append(to, from[at])
}
