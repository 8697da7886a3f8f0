package tabular

import (
	"io"
	"math"
	"testing"

	"github.com/orbitrun/orbitrun/runner/view"
)

func BenchmarkWriteCSV(b *testing.B) {
	numbers := make([]float64, 111000)
	for i := range numbers {
		numbers[i] = math.Sin(float64(i))
	}
	var table view.Table
	for range 14 {
		table.Columns = append(table.Columns, view.Column{Name: "x", Numbers: numbers})
	}
	for b.Loop() {
		if err := WriteCSV(io.Discard, table); err != nil {
			b.Fatal(err)
		}
	}
}
