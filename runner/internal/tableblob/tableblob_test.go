package tableblob

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/orbitrun/orbitrun/runner/view"
)

// The tables are filled by reflection, so this fails when view.Table gains a field
// that the stored form lacks.
func TestEveryFieldIsStored(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := rapid.Make[view.Table]().Draw(t, "table")
		table.Columns, table.Estimates = append(table.Columns, view.Column{}), append(table.Estimates, view.Estimate{})
		data, err := Encode([]view.Table{table})
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Decode(data); err != nil || !reflect.DeepEqual(got, []view.Table{table}) {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func FuzzDecode(f *testing.F) {
	seed, _ := Encode([]view.Table{{Title: "Cycles", Columns: []view.Column{{Name: "itinerary", Texts: []string{"011"}}, {Numbers: []float64{1}}}}})
	f.Add(seed)
	f.Add([]byte("tables 2\n\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		tables, err := Decode(data)
		if err != nil {
			return
		}
		if again, err := Encode(tables); err != nil || len(again) != len(data) {
			t.Errorf("%x decodes to tables that encode as %x, %v", data, again, err)
		}
	})
}
