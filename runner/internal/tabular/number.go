package tabular

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/orbitrun/orbitrun/runner/view"
)

// Missing stands for a value that a row does not have.
const Missing = "–"

const (
	// shownDigits is the number of significant digits given to a reader.
	shownDigits = 11
	// errorDigits is the number of significant digits of an uncertainty.
	errorDigits = 2
)

// Exact returns a cell as the CSV file has it, before any quoting.
func Exact(c view.Column, row int) string {
	switch {
	case len(c.Numbers) > 0:
		return strconv.FormatFloat(c.Numbers[row], 'g', -1, 64)
	case len(c.Integers) > 0:
		return strconv.Itoa(c.Integers[row])
	}
	return c.Texts[row]
}

// Uncertain returns a value and its error, with the error rounded to two digits
// and the value to the same place. An error that is not known is left out.
func Uncertain(value, err float64) string {
	switch {
	case !finite(value) || math.IsNaN(err) || err <= 0:
		return rounded(value, shownDigits)
	case math.IsInf(err, 0):
		return rounded(value, shownDigits) + " ± Inf"
	}
	place := exponent(err, errorDigits) - errorDigits + 1
	digits := min(exponent(value, 17)-place+1, 17)
	var text string
	switch {
	case value == 0 || place < -5 && math.Abs(value) < math.Pow10(place)/2:
		text = "0"
	case digits < 1 && place < -5:
		text = strconv.FormatFloat(value, 'e', 0, 64)
	case place > 0 || math.Abs(value) < 1e-4 && place < -5:
		text = strconv.FormatFloat(value, 'e', max(digits-1, 0), 64)
	default:
		text = strconv.FormatFloat(value, 'f', min(-place, 16-exponent(value, 17)), 64)
	}
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	if -5 <= place && place <= 0 {
		return text + " ± " + strconv.FormatFloat(err, 'f', -place, 64)
	}
	return text + " ± " + strconv.FormatFloat(err, 'e', errorDigits-1, 64)
}

// cells returns a column's values as a reader sees them.
func cells(c view.Column) []string {
	texts := make([]string, c.Len())
	if len(c.Numbers) == 0 {
		for row := range texts {
			texts[row] = oneLine(Exact(c, row))
		}
		return texts
	}
	largest := 0.0
	for _, v := range c.Numbers {
		if finite(v) {
			largest = max(largest, math.Abs(v))
		}
	}
	// Values below 1 end at a common decimal place, so that a column that tends
	// to zero is seen to, but each keeps at least three digits.
	top := min(exponent(largest, shownDigits), -1)
	for row, v := range c.Numbers {
		digits := shownDigits - max(0, top-exponent(v, shownDigits))
		switch {
		case isUncertainty(c):
			texts[row] = rounded(v, errorDigits)
		case v != 0 && math.Abs(v) < 1e-4 && top >= -4 && digits >= 3:
			texts[row] = strconv.FormatFloat(v, 'f', shownDigits-1-top, 64)
		default:
			texts[row] = rounded(v, max(3, digits))
		}
	}
	return texts
}

// rounded keeps the trailing zeros of a rounded number, and adds none to a
// number that is exact in fewer digits.
func rounded(v float64, digits int) string {
	switch {
	case math.IsNaN(v):
		return Missing
	case v == 0:
		return "0"
	case math.IsInf(v, 0):
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e")
	needed := min(digits, len(strings.Replace(mantissa, ".", "", 1)))
	power := exponent(v, needed)
	if power < -4 || power >= digits {
		return strconv.FormatFloat(v, 'e', needed-1, 64)
	}
	return strconv.FormatFloat(v, 'f', max(0, needed-1-power), 64)
}

// exponent returns the power of ten of v's first digit, once v is rounded.
func exponent(v float64, digits int) int {
	_, power, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
	n, _ := strconv.Atoi(power) // zero for NaN and the infinities
	return n
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// oneLine blanks line breaks, and the codes that would steer a terminal.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
