// Package tableblob stores a stage's tables in a form that every later build
// can read, whatever has become of the stage's own types.
package tableblob

import (
	"bytes"
	"errors"
	"reflect"

	"github.com/orbitrun/orbitrun/runner/internal/codec"
	"github.com/orbitrun/orbitrun/runner/view"
)

// The types below are the stored form, and must never change. When view.Table
// gains a field, add a new form under a new header, and go on reading this one.
const header = "tables 1\n"

type table struct {
	Name, Title, Key string
	Shape, BriefRows int
	Notes, Warnings  []string
	Estimates        []estimate
	Spread           spread
	Columns          []column
}

type column struct {
	Name     string
	Numbers  []float64
	Integers []int
	Texts    []string
	Detail   bool
}

type estimate struct {
	Quantity, Method string
	Value, Error     float64
}

type spread struct {
	Quantity string
	Values   []float64
}

// Encode returns the stored form of the tables.
func Encode(tables []view.Table) ([]byte, error) {
	c, err := codec.For(reflect.TypeFor[[]table]())
	if err != nil {
		return nil, err
	}
	stored := convert(tables, func(t view.Table) table {
		return table{
			Name: t.Name, Title: t.Title, Key: t.Key, Shape: int(t.Shape), BriefRows: t.BriefRows,
			Notes: t.Notes, Warnings: t.Warnings, Spread: spread(t.Spread),
			Estimates: convert(t.Estimates, func(e view.Estimate) estimate { return estimate(e) }),
			Columns:   convert(t.Columns, func(c view.Column) column { return column(c) }),
		}
	})
	return c.Append([]byte(header), reflect.ValueOf(stored)), nil
}

// Decode returns the tables that [Encode] stored.
func Decode(data []byte) ([]view.Table, error) {
	c, err := codec.For(reflect.TypeFor[[]table]())
	if err != nil {
		return nil, err
	}
	body, ok := bytes.CutPrefix(data, []byte(header))
	if !ok {
		return nil, errors.New("the tables are in a form that this build cannot read")
	}
	var stored []table
	if err := c.Decode(body, reflect.ValueOf(&stored).Elem()); err != nil {
		return nil, err
	}
	return convert(stored, func(t table) view.Table {
		return view.Table{
			Name: t.Name, Title: t.Title, Key: t.Key, Shape: view.Shape(t.Shape), BriefRows: t.BriefRows,
			Notes: t.Notes, Warnings: t.Warnings, Spread: view.Spread(t.Spread),
			Estimates: convert(t.Estimates, func(e estimate) view.Estimate { return view.Estimate(e) }),
			Columns:   convert(t.Columns, func(c column) view.Column { return view.Column(c) }),
		}
	}), nil
}

func convert[A, B any](from []A, one func(A) B) (to []B) {
	for _, a := range from {
		to = append(to, one(a))
	}
	return to
}
