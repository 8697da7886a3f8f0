package datafile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

var rotation = symmetry.Group{Planes: []symmetry.Plane{{X: 0, Y: 1, Mode: 1}}}

// readXY reads the variables x and y, unless the layout names others.
func readXY(text string, layout Layout) (Series, error) {
	if layout.Variables == nil {
		layout.Variables = []string{"x", "y"}
	}
	if layout.MaxRows == 0 {
		layout.MaxRows = 1000
	}
	return Read([]byte(text), layout)
}

func TestSpellingsOfOneTable(t *testing.T) {
	const rows = "0,1.5,-2\n0.5,1250.25,3\n1,-0.125,4\n"
	spaced, german := strings.ReplaceAll(rows, ",", " "), strings.NewReplacer(",", ";", ".", ",").Replace(rows)
	wide := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, err := unicode.UTF16(order, mark).NewEncoder().String("t\tx\ty\r\n" + strings.ReplaceAll(rows, ",", "\t"))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for _, c := range []struct {
		name, text string
		layout     Layout
	}{
		{name: "header", text: "time,x,y\n" + rows},
		{name: "no header", text: rows},
		{name: "savetxt", text: "# t x y\n0.0e+00 1.5e+00 -2.0e+00\n5.0e-01 1.25025e+03 3.0e+00\n1.0e+00 -1.25e-01 4.0e+00\n"},
		{name: "typed header", text: "# columns: y, t, x\n# rho = 28\n-2 0 1.5\n3 0.5 1250.25\n4 1 -0.125"},
		{name: "comment of three words", text: "# my first run\n" + spaced},
		{name: "comment with a start", text: "# x = 1.5, y = -2\n" + spaced},
		{name: "units between spaces", text: "y [m]  t (s)  x (m)\n-2 0 1.5\n3 0.5 1250.25\n4 1 -0.125\n"},
		{name: "row of units", text: "Time,X,Y\ns,m,m\n" + rows},
		{name: "pandas", text: ",y,x,t\n0,-2,1.5,0\n1,3,1250.25,0.5\n2,4,-0.125,1\n"},
		{name: "pandas without names", text: ",0,1,2\n0,0,1.5,-2\n1,0.5,1250.25,3\n2,1,-0.125,4\n"},
		{name: "R", text: "\"t\" \"x\" \"y\"\n\"1\" 0 1.5 -2\n\"2\" 0.5 1250.25 3\n\"3\" 1 -0.125 4\n"},
		{name: "Fortran", text: "! run 3\n  0.0D+00  1.5D0 -2.\n  .5  1.25025d+03\t0.3+001\n  1. -0.125E+00 +4\n"},
		{name: "MATLAB", text: "% t x y\n   " + strings.ReplaceAll(spaced, "\n", "\r\n   ")},
		{name: "titles", text: "Run 3 of 2024,,\nrate,2,\n,,\nt,x,y\n" + rows + ",,\n\n"},
		{name: "German Excel", text: "\ufeffsep=;\r\nt;x;y;\r\n" + strings.ReplaceAll(german, "\n", ";\r\n")},
		{name: "decimal commas between spaces", text: strings.ReplaceAll(german, ";", " ")},
		{name: "quotes", text: "\"t\",\"x\n(m)\",\"y\"\n\"0\",\"1,5\",-2\n\"0,5\",\"1.250,25\",3\n1, \"-0,125\" ,4\n"},
		{name: "thousands", text: "0\t1.5\t-2\n0.5\t1,250.25\t3\n1\t-0.125\t4\n"},
		{name: "notes", text: "t,x,y,note\n0,1.5,-2,\"a, \"\"b\"\"\"\n0.5,1250.25,3\n1,-0.125,4,5\" pipe # last\n"},
		{name: "temperature", text: "T,time,x,y\n9,0,1.5,-2\n8,0.5,1250.25,3\n7,1,-0.125,4\n"},
		{name: "code page", text: "t (\xb5s),x (\xb0),y\n" + rows},
		{name: "typeset", text: strings.NewReplacer("-", "−", " ", "\u00a0").Replace(spaced)},
		{name: "old Mac", text: strings.ReplaceAll(rows, "\n", "\r") + "\x1a"},
		{name: "UTF-16", text: wide(unicode.LittleEndian, unicode.UseBOM)},
		{name: "UTF-16 without a mark", text: wide(unicode.BigEndian, unicode.IgnoreBOM)},
		{"subscripts", "t,x_2,x₁\n0,-2,1.5\n0.5,3,1250.25\n1,4,-0.125\n", Layout{Variables: []string{"x1", "x2"}}},
		{"variables that differ in case", "t,R,r\n0,-2,1.5\n0.5,3,1250.25\n1,4,-0.125\n", Layout{Variables: []string{"r", "R"}}},
		{"variable named time", "time,time_,y\n" + rows, Layout{Variables: []string{"time", "y"}}},
		{"named columns", "clock,a,b\n" + rows, Layout{Time: "clock", Columns: []Column{"A", "3"}}},
		{"time left over", "1.5 -2 0\n1250.25 3 0.5\n-0.125 4 1\n", Layout{Columns: []Column{"1", "2"}}},
		{"interval", "1.5 -2\n1250.25 3\n\n-0.125 4\n", Layout{Interval: 0.5}},
		{"times ignored", "t,x,y\n0,1.5,-2\n0,1250.25,3\n1,-0.125,4\n", Layout{Time: None, Interval: 0.5}},
		{"part", "t,x,y\n7,NaN,1\n" + rows + "total,1\n", Layout{FirstLine: 3, LastLine: 5}},
	} {
		s, err := readXY(c.text, c.layout)
		if err != nil || !slices.Equal(s.Times, []float64{0, 0.5, 1}) || !slices.Equal(s.Points, []float64{1.5, -2, 1250.25, 3, -0.125, 4}) {
			t.Errorf("%s: got %v at %v, %v", c.name, s.Points, s.Times, err)
		}
	}
}

func TestDeclaredDecimalMark(t *testing.T) {
	for mark, want := range map[byte]float64{',': 1.25, '.': 1250} {
		s, err := readXY("t;x;y\n0;1,250;2\n1;2,500;3\n", Layout{Decimal: mark})
		if err != nil || s.Points[0] != want {
			t.Errorf("with %q: got %v, %v; want %v first", mark, s.Points, err, want)
		}
	}
}

func TestPhaseColumn(t *testing.T) {
	const rows = "0,1,0,0.25,1\n1,2,0,7,2\n"
	for _, c := range []struct {
		header string
		phase  Column
		want   []float64
	}{
		{"time,x,y,phase,border_distance\n", "", []float64{0.25, 7}},
		{"time,x,y,angle,r\n", "angle", []float64{0.25, 7}},
		{"time,x,y,phase,r\n", None, nil},
	} {
		s, err := readXY(c.header+rows, Layout{Group: rotation, Phase: c.phase})
		if err != nil || !slices.Equal(s.Phases, c.want) {
			t.Errorf("%q: got %v, %v; want %v", c.header, s.Phases, err, c.want)
		}
	}
}

// circle samples a unit circle at some times.
func circle(times ...float64) string {
	var text strings.Builder
	for _, time := range times {
		fmt.Fprintf(&text, "%.4f %.6f %.6f\n", time, math.Cos(time), math.Sin(time))
	}
	return text.String()
}

func evenTimes(from, step float64, n int) (times []float64) {
	for i := range n {
		times = append(times, from+step*float64(i))
	}
	return times
}

func TestRefusals(t *testing.T) {
	const rows = "0.5,1,2\n1.5,2,3\n2.5,3,4\n"
	before := circle(evenTimes(0, 0.1, 30)...)
	for _, c := range []struct {
		name, text string
		layout     Layout
		line       int
		says       string
	}{
		{name: "empty", says: "no row of numbers"},
		{name: "header alone", text: "t,x,y\n", says: "no row of numbers"},
		{name: "one row", text: "t,x,y\n0,1.5,2\n", line: 2, says: "only row"},
		{name: "npy", text: "\x93NUMPY\x01\x00", says: "cut short"},
		{name: "xlsx", text: "PK\x03\x04\x14\x00", says: "CSV"},
		{name: "binary", text: rows + "\x01\x00", line: 4, says: "binary"},
		{name: "NaN", text: rows + "3,nan,1\n", line: 4, says: `"nan"`},
		{name: "overflow", text: rows + "3,1e999,1\n", line: 4, says: "not a finite"},
		{name: "hexadecimal", text: rows + "3,0x1p2,1\n", line: 4, says: "not a number"},
		{name: "missing", text: "t\tx\ty\n0\t1\t2\n1\t\t3\n2\t3\t4\n", line: 3, says: `column 2 ("x") has no value`},
		{name: "first row missing", text: "t,x,y\n0,,\n" + rows, line: 2, says: "no value"},
		{name: "first row mistyped", text: "t\tx\ty\nabout 0\t1\t2\n1\t2\t3\n2\t3\t4\n", line: 2, says: `"about 0"`},
		{name: "failed cell", text: rows + "#N/A,1,2\n", line: 4, says: `"#N/A"`},
		{name: "line after a broken cell", text: "t,\"x\n(m)\",y\n" + rows + "3,?,1\n", line: 6, says: `"?"`},
		{name: "short row", text: rows + "3,1", line: 4, says: "2 fields where the other rows have 3"},
		{name: "long row", text: rows + "3,1,5,2\n", line: 4, says: "4 fields"},
		{name: "long row among padded ones", text: "0.5,1,2,\n1,2,3,\n2,1,5,2,\n", line: 3, says: "4 fields"},
		{name: "count of rows", text: "3\n" + rows, line: 1, says: "first_line"},
		{name: "repeated time", text: rows + "2.5,1,1\n", line: 4, says: "repeats"},
		{name: "falling time", text: rows + "2,1,1\n", line: 4, says: "falls from 2.5 to 2"},
		{name: "thousands or decimals", text: "t;x;y\n0;1,250;2\n1;2,500;3\n", line: 2, says: "decimal: comma"},
		{name: "two marks", text: "t;x;y\n0;1,5;2\n1;2.5;3\n", line: 3, says: "one decimal mark"},
		{name: "commas for both", text: "t,x,y\n0,5,1,5,2,5\n1,5,2,5,3,5\n", line: 1, says: "semicolons"},
		{name: "other names", text: "t,a,b\n" + rows, line: 1, says: `no column is named "x"`},
		{name: "derivative", text: "t,x',y\n" + rows, line: 1, says: `no column is named "x"`},
		{name: "name twice", text: "t,x (m),x (mm),y\n0,1,2,3\n1,2,3,4\n", line: 1, says: "may be column 2"},
		{name: "header out of step", text: "# the order is y then x then t\n" + rows, line: 1, says: "names the variables"},
		{name: "no time", text: "x,y\n1,2\n3,4\n", line: 1, says: "interval"},
		{name: "no time and no header", text: "1,2\n3,4\n", line: 1, says: "interval"},
		{name: "spare column", text: "0.5,1,2,3\n1,2,3,4\n", line: 1, says: "4 columns"},
		{name: "transposed", text: "1 2 3 4 5 6\n1 2 3 4 5 6\n1 2 3 4 5 6\n", line: 1, says: "transpose"},
		{name: "index or time", text: "0,1.5,2\n1,2,3\n2,3,4\n", line: 1, says: "index"},
		{name: "names or sample", text: "0,1,2\n" + rows, line: 1, says: "first_line: 2"},
		{name: "gap", text: before + circle(evenTimes(9.2, 0.1, 30)...), line: 31, says: "last_line: 30 or first_line: 31"},
		{name: "two gaps", text: before + circle(6) + circle(evenTimes(9, 0.1, 30)...), line: 31, says: "leaps"},
		{name: "gap at the end", text: before + circle(9), line: 31, says: "leaps"},
		{"step too long", before, Layout{MaxStep: 0.05}, 2, "max_step is 0.05"},
		{"outlier", before + "3 -999 0\n" + circle(evenTimes(3.1, 0.1, 9)...), Layout{MaxJump: 0.15}, 31, "-999"},
		{"lost sample", "x,y\n1,2\n,\n3,4\n", Layout{Interval: 1}, 3, "lost sample"},
		{"times twice", "t,x,y\n" + rows, Layout{Interval: 1}, 1, "time: none"},
		{"column twice", "t,x,y\n" + rows, Layout{Columns: []Column{"y", ""}}, 1, "both x and y"},
		{"column past the end", rows, Layout{Columns: []Column{"2", "9"}}, 1, "no column 9"},
		{"foreign phase", "t,x,y,phase\n0,1,2,3\n1,2,3,4\n", Layout{Group: rotation}, 1, "phase: none"},
		{"too many rows", rows, Layout{MaxRows: 2}, 3, "limit of 2"},
	} {
		_, err := readXY(c.text, c.layout)
		if fault, ok := errors.AsType[*Error](err); !ok || fault.Line != c.line || !strings.Contains(fault.Message, c.says) {
			t.Errorf("%s: got %v; want %q on line %d", c.name, err, c.says, c.line)
		}
	}
}

func TestSparseSamplesAreRefused(t *testing.T) {
	for step, refused := range map[float64]bool{0.6: false, 2: true} {
		if _, err := readXY(circle(evenTimes(0, step, 50)...), Layout{MaxJump: 0.15}); (err != nil) != refused {
			t.Errorf("at a step of %v: got %v; want a refusal: %v", step, err, refused)
		}
	}
}

func TestUnevenStepsAreNoGaps(t *testing.T) {
	for name, times := range map[string][]float64{
		"adaptive start":     append([]float64{0, 0.0001, 0.0011, 0.0111}, evenTimes(0.1111, 0.1, 30)...),
		"change of rate":     append(evenTimes(0, 0.01, 30), evenTimes(0.3, 0.2, 30)...),
		"three lost samples": slices.Delete(evenTimes(0, 0.1, 40), 20, 23),
	} {
		if _, err := readXY(circle(times...), Layout{MaxJump: 0.15}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestMemoReadsOnceForEachContentAndLayout(t *testing.T) {
	var memo Memo
	read := func(text string, interval float64) Series {
		s, err := memo.Read([]byte(text), Layout{Variables: []string{"x"}, Interval: interval, MaxRows: 9})
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	first := read("1\n2\n", 1)
	if s := read("1\n3\n", 1); s.Points[1] != 3 {
		t.Errorf("other content gave %v", s.Points)
	}
	if s := read("1\n2\n", 5); s.Times[1] != 5 {
		t.Errorf("another interval gave %v", s.Times)
	}
	if again := read("1\n2\n", 1); &again.Points[0] != &first.Points[0] {
		t.Error("the same file was parsed twice")
	}
}

func FuzzRead(f *testing.F) {
	f.Add("t,x,y\n0,1.5,2\n1,\"2\",3 # note\n", false)
	f.Add("# x y\n1,5 2\n2D0 3\n", true)
	f.Add(",0,1,2\r0;1;2;\r\t\n", false)
	f.Fuzz(func(t *testing.T, text string, even bool) {
		layout := Layout{MaxJump: 0.15, Group: rotation}
		if even {
			layout.Interval = 1
		}
		s, err := readXY(text, layout)
		if err != nil {
			return
		}
		infinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
		if len(s.Times) < 2 || len(s.Points) != 2*len(s.Times) || !slices.IsSorted(s.Times) || slices.ContainsFunc(s.Points, infinite) {
			t.Errorf("accepted %v at %v", s.Points, s.Times)
		}
	})
}
