package view

// A Figure is a grid of panels, saved as STAGE.svg, or as STAGE.NAME.svg if it
// has a name.
type Figure struct {
	Name string
	// Title is the caption. It is not drawn, as a panel's title is.
	Title string
	// Panels fill rows of Columns panels each; zero puts them all in one row.
	Panels  []Panel
	Columns int
	// Width and Height are in centimetres; zero chooses them from the grid.
	Width, Height float64
	// Formats lists the files to save, out of "svg", "png" and "pdf". When it
	// is empty the figure is saved as SVG.
	Formats []string
}

// A Panel is one pair of axes, or a box seen in projection if its series have Z.
type Panel struct {
	Title   string
	X, Y, Z Axis
	Series  []Series
	// Field, if it has values, is drawn in colour under the series.
	Field Field
	// Azimuth and Elevation turn a box, in degrees. Both zero is the usual view.
	Azimuth, Elevation float64
}

// An Axis spans the data unless Min < Max. Any label may hold Greek letters,
// Unicode subscripts and superscripts, and a combining hat, bar, tilde or dot.
type Axis struct {
	Label    string
	Log      bool
	Min, Max float64
}

// A Series is a list of points drawn in one way, over the series before it. X and
// Y have one length, and so has Z in a box. A value that its axis cannot show,
// such as NaN or zero on a logarithmic one, breaks a line.
type Series struct {
	// Label is the legend's entry; a series with none has no entry.
	Label   string
	Mark    Mark
	X, Y, Z []float64
	// Errors, if not empty, are the half-lengths of error bars on Y.
	Errors []float64
	Color  Color
}

// Mark is a way to draw a series.
type Mark int

// The marks.
const (
	Line       Mark = iota
	Hairline        // a thin, pale line, for a long trajectory
	Dashes          // a dashed line
	Dots            // small points, for thousands
	Points          // large points, for a few
	LinePoints      // a line through large points
	Arrows          // an arrow from each even-numbered point to the next
	Patch           // a translucent polygon
)

// Color is an entry of a palette that colour-blind readers can tell apart.
type Color int

// The colours. Automatic takes the next one that the panel has not used.
const (
	Automatic Color = iota
	Blue
	Red
	Green
	Cyan
	Orange
	Pink
	Gray
	Black
)

// A Field is a function sampled on an evenly spaced grid: Values[j*len(X)+i]
// is its value at (X[i], Y[j]). One that takes both signs is drawn from blue to
// red, centred on zero.
type Field struct {
	Label        string
	X, Y, Values []float64
}
