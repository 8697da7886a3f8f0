package decode

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

var (
	// A literal is decimal whatever it starts with. It may have underscores
	// between digits, and Fortran's d before its exponent.
	literal      = regexp.MustCompile(`^[-+]?(\d+(_\d+)*(\.(\d+(_\d+)*)?)?|\.\d+(_\d+)*)([eEdD][-+]?\d+)?$`)
	toGo         = strings.NewReplacer("_", "", "d", "e", "D", "e", "E", "e")
	decimalComma = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\d,\d`) })
	// spacedList matches -2.7 -2.66, which is an expression too, but is meant as
	// two numbers whenever it is pasted from NumPy or MATLAB.
	spacedList = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[-+]?[\d.][\d.eE+-]*(\s+[-+]?[\d.][\d.eE+-]*)+$`) })
	notFinite  = []string{"nan", "inf", "infinity"}
)

func (d Decoder) integer(n *yamldoc.Node, s *shape.Shape, path string) int64 {
	x, ok := d.number(n, s, path)
	if !ok {
		return 0
	}
	// Digits are read apart from x, which has rounded those of a long seed.
	if i, err := strconv.ParseInt(toGo.Replace(strings.TrimSpace(formula(n.Text))), 10, s.Type.Bits()); err == nil {
		return i
	}
	const firstInexact = 1 << 53
	switch {
	case x != math.Trunc(x):
		d.Faults.Addf(n.Place, "%s must be a whole number, not %s", path, shape.FormatNumber(x))
	case math.Abs(x) >= firstInexact || s.Type.OverflowInt(int64(x)):
		d.Faults.Addf(n.Place, "%s is too large to be held exactly; write a smaller whole number than %s", path, n.Describe())
	}
	return int64(x)
}

// number reads a finite number within the shape's bounds.
func (d Decoder) number(n *yamldoc.Node, s *shape.Shape, path string) (x float64, ok bool) {
	before := d.Faults.Raised()
	x = d.evaluate(n, s, path)
	switch {
	case d.Faults.Raised() > before:
	case math.IsNaN(x) || math.IsInf(x, 0):
		d.Faults.Addf(n.Place, "%s must be a finite number, not %s", path, n.Describe())
	case s.Min != nil && x < *s.Min, s.Above != nil && x <= *s.Above:
		d.Faults.Addf(n.Place, "%s must be %s, not %s", path, s.Range(), shape.FormatNumber(x))
	case s.Max != nil && x > *s.Max:
		d.Faults.Addf(n.Place, "%s must be %s, not %s, which is past the limit", path, s.Range(), shape.FormatNumber(x))
	}
	return x, d.Faults.Raised() == before
}

func (d Decoder) evaluate(n *yamldoc.Node, s *shape.Shape, path string) float64 {
	text := formula(n.Text)
	switch trimmed := strings.TrimSpace(text); {
	case literal.MatchString(trimmed):
		digits := toGo.Replace(trimmed)
		x, _ := strconv.ParseFloat(digits, 64) // Its only error is an overflow, to ±Inf.
		if mantissa, _, _ := strings.Cut(digits, "e"); x == 0 && strings.ContainsAny(mantissa, "123456789") {
			d.Faults.Addf(n.Place, "%s is too small for double precision, which would read %s as 0", path, n.Describe())
		}
		return x
	case slices.Contains(notFinite, strings.ToLower(strings.TrimLeft(trimmed, "+-."))):
		return math.NaN()
	case decimalComma().MatchString(trimmed):
		d.Faults.Addf(n.Place, "%s: %s has a decimal comma; write a point, and no commas between thousands", path, fault.Quote(trimmed))
		return 0
	case spacedList().MatchString(trimmed):
		d.Faults.Addf(n.Place, "%s: %s looks like several numbers; put commas between them, or spaces on both sides of a sign that joins them",
			path, fault.Quote(trimmed))
		return 0
	case trimmed == "" || d.Number == nil:
		n.Mismatch(d.Faults, path, wanted(s))
		return 0
	}
	x, err := d.Number(text)
	if err != nil {
		d.Faults.Addf(placeOf(err, n), "%s must be %s, not %s: %v", path, wanted(s), n.Describe(), err)
	}
	return x
}
