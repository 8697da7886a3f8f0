//go:build cgo

package cache

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openAt(t *testing.T, path string, options Options) *Cache {
	t.Helper()
	c, err := Open(t.Context(), path, options)
	must(t, err)
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func create(t *testing.T) *Cache {
	return openAt(t, filepath.Join(t.TempDir(), "cache.db"), Options{Create: true})
}

func noise(size int) Blob {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return NewBlob(data)
}

func put(c *Cache, name string, output Blob) error {
	return c.PutResult("", digest.For(name).Key(), output, NewBlob(nil), Facts{})
}

func expect(t *testing.T, c *Cache, name string, want Blob) {
	t.Helper()
	result, err := c.Result(digest.For(name).Key())
	must(t, err)
	if data, err := c.Load(result.Output); err != nil || !bytes.Equal(data, want.data) {
		t.Errorf("%s came back as %d bytes of %d: %v", name, len(data), len(want.data), err)
	}
}

func TestBlobsAroundTheChunkSize(t *testing.T) {
	c := create(t)
	for _, size := range []int{0, 1, chunkSize - 1, chunkSize, chunkSize + 1, 3 * chunkSize} {
		must(t, put(c, "result", noise(size)))
		expect(t, c, "result", noise(size))
	}
	must(t, c.exec(`DELETE FROM chunks WHERE part = 2`))
	if _, err := c.Load(noise(3 * chunkSize).Hash()); !errors.Is(err, ErrDamaged) {
		t.Errorf("a blob without its end gave %v", err)
	}
}

func TestFullDiskLeavesTheCacheWhole(t *testing.T) {
	c := create(t)
	must(t, put(c, "small", noise(100)))
	must(t, c.exec(`PRAGMA max_page_count = 40`))
	if err := put(c, "large", noise(4*chunkSize)); err == nil || !strings.Contains(err.Error(), "the disk is full") {
		t.Errorf("got %v", err)
	}
	expect(t, c, "small", noise(100))
	_, err := c.Result(digest.For("large").Key())
	if damage, checkErr := c.Check(); !errors.Is(err, ErrAbsent) || len(damage) > 0 || checkErr != nil {
		t.Errorf("the failed write left %v, %v, %v", err, damage, checkErr)
	}
}

func TestNoWALOnANetworkFileSystem(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cache.db")
	// The file goes back and forth, as between a laptop and a cluster.
	for _, network := range []bool{true, false, true} {
		c, err := open(t.Context(), path, Options{Create: true}, disk{func(string) bool { return network }, writable})
		must(t, err)
		must(t, put(c, "result", noise(10)))
		if _, err := os.Stat(path + "-wal"); (err == nil) == network {
			t.Errorf("on a network: %t; the WAL: %v", network, err)
		}
		must(t, c.Close())
	}
}

func TestWriterWaitsForAnother(t *testing.T) {
	t.Parallel()
	holder := create(t)
	ctx, giveUp := context.WithCancel(t.Context())
	waiting := make(chan struct{})
	patient := openAt(t, holder.path, Options{Waiting: func() { close(waiting) }})
	impatient, err := Open(ctx, holder.path, Options{})
	must(t, err)
	tx, err := holder.db.Begin()
	must(t, err)

	stored := make(chan error)
	go func() { stored <- put(patient, "result", noise(10)) }()
	giveUp()
	if err := put(impatient, "other", noise(10)); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted wait gave %v", err)
	}
	<-waiting
	must(t, errors.Join(tx.Commit(), <-stored, impatient.Close()))
	expect(t, holder, "result", noise(10))
}

func TestMergeSalvagesACorruptFile(t *testing.T) {
	broken := create(t)
	must(t, errors.Join(put(broken, "small", noise(100)), put(broken, "large", noise(2*chunkSize)), broken.Close()))
	data, err := os.ReadFile(broken.path)
	must(t, err)
	const page = 16384
	clear(data[len(data)-8*page : len(data)-6*page]) // in the large blob's chain of pages
	must(t, os.WriteFile(broken.path, data, 0o666))

	broken = openAt(t, broken.path, Options{ReadOnly: true})
	if _, err := broken.Check(); err == nil || !strings.Contains(err.Error(), "orbitrun merge") {
		t.Errorf("the check gave %v", err)
	}
	c := create(t)
	if merged, err := c.Merge(broken); err != nil || merged != (Merged{Results: 1, Damaged: 1}) {
		t.Errorf("the merge gave %+v, %v", merged, err)
	}
	expect(t, c, "small", noise(100))
}

func TestKeptRuns(t *testing.T) {
	var runs []Run
	add := func(path string, state manifest.State, variants ...string) {
		runs = append(runs, Run{Number: len(runs) + 1, Path: path, Variants: variants, Run: manifest.Run{Name: "same", State: state}})
	}
	add("copy", manifest.Done, "a")        // 1: the only run of another file
	add("file", manifest.Done, "a", "b")   // 2: the latest of b
	add("file", manifest.Unfinished, "a")  // 3
	add("file", manifest.Done, "a")        // 4
	add("file", manifest.Done, "a")        // 5: the latest of a with no failure
	add("file", manifest.Failed, "a")      // 6
	add("file", manifest.Failed, "a")      // 7: the latest of a
	add("file", manifest.Interrupted, "a") // 8: to be resumed
	for keep, want := range map[int][]int{1: {8, 7, 5, 2, 1}, 4: {8, 7, 6, 5, 4, 2, 1}} {
		var got []int
		for _, run := range keptRuns(runs, keep) {
			got = append(got, run.Number)
		}
		if !slices.Equal(got, want) {
			t.Errorf("keeping %d gave %v, want %v", keep, got, want)
		}
	}
}

func TestCollectShrinksTheFile(t *testing.T) {
	c := create(t)
	must(t, put(c, "orphan", noise(8*chunkSize)))
	garbage, err := c.Collect(1)
	must(t, errors.Join(err, c.Close()))
	info, err := os.Stat(c.path)
	must(t, err)
	if garbage != (Garbage{Results: 1, Bytes: 8 * chunkSize}) || info.Size() > 2*chunkSize {
		t.Errorf("removed %+v, and left %d bytes", garbage, info.Size())
	}
}

func TestPackIgnoresABrokenTail(t *testing.T) {
	var pack Pack
	for _, name := range []string{"first", "second"} {
		pack = pack.Add(digest.For(name).Key(), func(dst []byte) []byte { return append(dst, name...) })
	}
	for end, want := range map[int]string{len(pack): "firstsecond", len(pack) - 1: "first", 10: ""} {
		got := ""
		for key, data := range pack[:end].All() {
			if got += string(data); key != digest.For(string(data)).Key() {
				t.Errorf("%s has the wrong key", data)
			}
		}
		if got != want {
			t.Errorf("%d bytes gave %q, want %q", end, got, want)
		}
	}
}
