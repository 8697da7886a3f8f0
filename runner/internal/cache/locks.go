package cache

import (
	"errors"
	"fmt"
	"os"
	"sync"

	"golang.org/x/sys/unix"
)

// A lockProbe tells a file system without locks from a lock that another process
// holds. SQLite reports both ENOLCK and EAGAIN as "busy".
type lockProbe struct {
	opening sync.Once
	// file stays open for as long as the cache does, since closing any descriptor of
	// a file drops all the process's POSIX locks on it.
	file *os.File
}

// check returns an error if the file at path cannot be locked at all.
func (p *lockProbe) check(path string) error {
	p.opening.Do(func() { p.file, _ = os.Open(path) })
	if p.file == nil {
		return nil
	}
	if err := lockFirstByte(p.file); errors.Is(err, unix.ENOLCK) || errors.Is(err, errors.ErrUnsupported) {
		return noLocks(path, err)
	}
	return nil
}

func (p *lockProbe) close() {
	if p.opening.Do(func() {}); p.file != nil {
		_ = p.file.Close() // It was never written.
	}
}

func noLocks(path string, cause error) error {
	return fmt.Errorf("cannot use the cache %s: its file system gives no file locks (%w), which keep it whole; choose a --cache on a local disk", path, cause)
}

// lacksWAL reports whether a cache is in WAL mode but has no WAL, as when no
// process has it open. Byte 18 of SQLite's header is 2 in that mode.
func lacksWAL(file string, header []byte) bool {
	_, err := os.Stat(file + "-wal")
	return err != nil && len(header) > 18 && header[18] == 2
}

// moved reports whether a file that is read without locks has changed, so that
// what was read of it may be a mixture of old and new.
func (c *Cache) moved() bool {
	if c.still == nil {
		return false
	}
	now, err := os.Stat(c.path)
	return err != nil || now.Size() != c.still.Size() || !now.ModTime().Equal(c.still.ModTime())
}
