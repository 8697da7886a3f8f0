// Package view holds the tables and figures that a stage shows of its output.
// They are plain data: the runner stores, prints, compares and draws them.
package view

// A Table is a list of columns of equal length. A stage's first table is saved
// as STAGE.csv, and each further one as STAGE.NAME.csv.
type Table struct {
	// Name tells a stage's tables apart. It is empty for the first.
	Name string
	// Title says what the rows are: "Cycle averages by order".
	Title   string
	Columns []Column

	// Key names the column that identifies a row, by which variants are aligned.
	Key string
	// Shape says how the rows relate to each other.
	Shape Shape

	// BriefRows is the number of leading rows that a run prints. At zero, the
	// table is printed only if it has estimates, or is the first of a stage that
	// no other needs. A run looks only at such stages, and at those that they
	// alone need.
	BriefRows int

	// Notes are remarks printed under the table. Warnings are reasons to doubt
	// it, and are repeated by every run that uses it, cached or not.
	Notes, Warnings []string

	// Estimates are the table's headline results. Those of one quantity are set
	// side by side across stages, variants and the points of a sweep.
	Estimates []Estimate
	// Spread holds values to scatter against a swept parameter, as a
	// bifurcation diagram does.
	Spread Spread
}

// Shape says how the rows of a table relate to each other.
type Shape int

const (
	// Records are rows with no special relation.
	Records Shape = iota
	// Members are the elements of a set, which variants may or may not share.
	Members
	// Approximations are successive approximations, the best one last. A column
	// named NAME_error holds the estimated error of the column NAME.
	Approximations
)

// A Column holds its values in one of Numbers, Integers and Texts. NaN in
// Numbers means that the row has no value.
type Column struct {
	Name     string
	Numbers  []float64
	Integers []int
	Texts    []string
	// Detail keeps the column out of brief printouts and comparisons.
	Detail bool
}

// Len returns the number of values in the column.
func (c Column) Len() int {
	return max(len(c.Numbers), len(c.Integers), len(c.Texts))
}

// Len returns the number of rows in the table.
func (t Table) Len() int {
	if len(t.Columns) == 0 {
		return 0
	}
	return t.Columns[0].Len()
}

// An Estimate is a value with its uncertainty.
type Estimate struct {
	// Quantity names what was estimated, and Method how.
	Quantity, Method string
	Value, Error     float64
}

// A Spread is a sample of the values that one quantity took.
type Spread struct {
	Quantity string
	Values   []float64
}
