package datafile

import (
	"archive/zip"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

// savedByNumPy returns the files in testdata, and each array in them as an .npy
// file of its own, such as "tables/fortran".
func savedByNumPy(t *testing.T) map[string]string {
	t.Helper()
	files := map[string]string{}
	for _, name := range []string{"tables", "others", "named", "states"} {
		content, err := os.ReadFile("testdata/" + name + ".npz")
		if err != nil {
			t.Fatal(err)
		}
		files[name] = string(content)
		archive, err := zip.NewReader(strings.NewReader(files[name]), int64(len(content)))
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.File {
			if content, err = fs.ReadFile(archive, file.Name); err != nil {
				t.Fatal(err)
			}
			files[name+"/"+strings.TrimSuffix(file.Name, ".npy")] = string(content)
		}
	}
	return files
}

func TestArraysOfOneTable(t *testing.T) {
	files := savedByNumPy(t)
	layouts := map[string]Layout{"named": {}, "states": {}, "tables": {Time: "big_f4_1", Columns: []Column{"fortran_2", "little_u1_3"}}}
	for name := range files {
		if strings.HasPrefix(name, "tables/") {
			layouts[name] = Layout{}
		}
	}
	for name, layout := range layouts {
		s, err := readXY(files[name], layout)
		if err != nil || !slices.Equal(s.Times, []float64{0, 2, 4, 6}) || !slices.Equal(s.Points, []float64{5, 9, 6, 8, 7, 100, 3, 1}) {
			t.Errorf("%s: got %v at %v, %v", name, s.Points, s.Times, err)
		}
	}
}

func TestShapesOfArrays(t *testing.T) {
	files := savedByNumPy(t)
	for _, c := range []struct {
		file   string
		layout Layout
		want   []float64
	}{
		{"others/vector", Layout{Variables: []string{"x"}, Interval: 1}, []float64{5, 6, 7, 3}},
		{"others/one_row", Layout{Signal: "1", Interval: 1}, []float64{5, 6, 7, 3}},
		{"others/wide", Layout{FirstLine: 2, LastLine: 3}, []float64{1, 11, 2, 12}},
		{"others/tiny", Layout{Signal: "1", Interval: 1}, []float64{0x1p-24, -0x1p-15, 0}},
		{"named", Layout{Signal: "y"}, []float64{9, 8, 100, 1}},
	} {
		if s, err := readXY(files[c.file], c.layout); err != nil || !slices.Equal(s.Points, c.want) {
			t.Errorf("%s: got %v, %v; want %v", c.file, s.Points, err, c.want)
		}
	}
}

func TestRefusalsOfArrays(t *testing.T) {
	files := savedByNumPy(t)
	files["twice"] = files["tables/fortran"] + files["tables/fortran"]
	for _, c := range []struct {
		file, says string
		layout     Layout
	}{
		{file: "others/complex", says: "complex"},
		{file: "others/text", says: "dtype '<U1'"},
		{file: "others/objects", says: "Python objects"},
		{file: "others/fields", says: "named fields"},
		{file: "others/cube", says: "3 axes"},
		{file: "others/scalar", says: "single number"},
		{file: "others/empty", says: "at least 2 rows"},
		{file: "others/dates", says: "M8"},
		{file: "others/nan", says: "row 3: column 2 holds NaN"},
		{file: "others/vector", says: "set signal"},
		{file: "twice", says: "more data"},
		{"named", `"gains" has 2`, Layout{Columns: []Column{"", "gains"}}},
		{"named", `"note" has the dtype`, Layout{Signal: "note"}},
		{"named", `no column is named "z"`, Layout{Signal: "z"}},
		{"named", "widen", Layout{FirstLine: 4}},
	} {
		if _, err := readXY(files[c.file], c.layout); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v, want %q", c.file, err, c.says)
		}
	}
}

func TestArraysThatAreCutShortAreRefused(t *testing.T) {
	files := savedByNumPy(t)
	for _, name := range []string{"tables/big_f8", "states"} {
		for length := len(npySignature); length < len(files[name]); length++ {
			if _, err := readXY(files[name][:length], Layout{}); err == nil || !strings.Contains(err.Error(), "cut short") {
				t.Errorf("%d bytes of %s: %v", length, name, err)
			}
		}
	}
}
