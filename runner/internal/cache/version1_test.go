//go:build cgo

package cache

import (
	"compress/gzip"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/tableblob"
)

// The fixture holds two runs of the toy in runner's tests. It stands for the caches
// that users have, so it must never be made again.
func TestVersion1OpensWhole(t *testing.T) {
	file, err := os.Open("testdata/version1.db.gz")
	must(t, err)
	unzipped, err := gzip.NewReader(file)
	must(t, err)
	data, err := io.ReadAll(unzipped)
	path := filepath.Join(t.TempDir(), "cache.db")
	must(t, errors.Join(err, file.Close(), os.WriteFile(path, data, 0o666)))
	c := openAt(t, path, Options{})

	if damage, err := c.Check(); len(damage) > 0 || err != nil {
		t.Errorf("the check gave %v, %v", damage, err)
	}
	if merged, err := create(t).Merge(c); err != nil || merged != (Merged{Results: 13, Packs: 2, Drawings: 11, Runs: 2}) {
		t.Errorf("the merge gave %+v, %v", merged, err)
	}
	runs, err := c.Runs()
	if err != nil || len(runs) != 2 || runs[1].State != manifest.Done || !slices.Contains(runs[1].Sets, "words.count=7") {
		t.Fatalf("the history is %+v, %v", runs, err)
	}
	var cases []manifest.Record
	must(t, c.Cases(runs[1].Number, func(one manifest.Record) error {
		cases = append(cases, one)
		return nil
	}))
	roots, _ := cases[0].Stage("roots")
	key, err := digest.Parse[digest.Key](roots.Key)
	must(t, err)
	result, err := c.Result(key)
	must(t, err)
	data, err = c.Load(result.Tables)
	must(t, err)
	tables, err := tableblob.Decode(data)
	must(t, err)
	words, values, oddities := tables[0].Columns[0].Texts, tables[0].Columns[1].Numbers, tables[1].Columns[0].Numbers
	if !slices.Equal(words, []string{"001", "011", "101"}) || values[0] != math.Sqrt(3.9) || !math.IsNaN(oddities[0]) || !math.Signbit(oddities[1]) ||
		!slices.Equal(result.Warnings, []string{"1 roots are missing"}) {
		t.Errorf("the result is %+v, with the tables %+v", result, tables)
	}
	family, err := digest.Parse[digest.Key](result.Families[0])
	must(t, err)
	packs, err := c.Packs(Family{Key: family}, func(Hint) bool { return true })
	must(t, err)
	items := 0
	for _, hash := range packs {
		pack, err := c.LoadPack(Family{Key: family}, hash)
		must(t, err)
		for range pack.All() {
			items++
		}
	}
	if items != 6 {
		t.Errorf("the packs hold %d items, want 6", items)
	}
}
