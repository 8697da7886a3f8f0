//go:build cgo

package cache

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

// readerOf opens a cache as a user does who may not write it. A process must open a
// file only once, but SQLite keeps its own connections in step without POSIX locks.
func readerOf(t *testing.T, path string) *Cache {
	c, err := open(t.Context(), path, Options{ReadOnly: true}, disk{onNetwork, func(string) bool { return false }})
	must(t, err)
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func TestReadOnlyUserFollowsAJournalledCache(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cache.db")
	writer, err := open(t.Context(), path, Options{Create: true}, disk{func(string) bool { return true }, writable})
	must(t, err)
	defer func() { must(t, writer.Close()) }()
	must(t, put(writer, "first", noise(10)))
	reader := readerOf(t, path)
	expect(t, reader, "first", noise(10))
	must(t, put(writer, "second", noise(3*chunkSize)))
	if merged, err := create(t).Merge(reader); err != nil || merged != (Merged{Results: 2}) {
		t.Errorf("merged %+v, %v", merged, err)
	}
}

func TestReadOnlyUserNoticesALateWriterOfAWAL(t *testing.T) {
	writer := create(t)
	must(t, put(writer, "first", noise(10)))
	must(t, writer.Close())
	reader := readerOf(t, writer.path)
	expect(t, reader, "first", noise(10))
	if _, err := os.Stat(writer.path + "-wal"); err == nil {
		t.Error("the reader made a WAL")
	}
	writer = openAt(t, writer.path, Options{})
	must(t, errors.Join(put(writer, "second", noise(3*chunkSize)), writer.Sync()))
	if merged, err := create(t).Merge(reader); !errors.Is(err, ErrMoving) || merged.Damaged > 0 {
		t.Errorf("merged %+v, %v", merged, err)
	}
	expect(t, readerOf(t, writer.path), "second", noise(3*chunkSize))
}
