package cache

import "fmt"

// A condition is the sort of trouble that SQLite reports.
type condition int

const (
	other condition = iota
	busy
	full
	unwritable
	corrupt
	lockFailure
	inputOutput
)

// A corruptError is damage to the structure of the file, which no recomputing mends.
type corruptError struct {
	path  string
	cause error
}

func (corruptError) Is(target error) bool { return target == ErrUnusable }

func (e corruptError) Error() string {
	return fmt.Sprintf("the cache %s is damaged beyond repair (%v); move it away, and take in what it still holds with orbitrun merge", e.path, e.cause)
}

// explain adds the path, and the way out, to an error of SQLite.
func (c *Cache) explain(err error) error {
	switch classify(err) {
	case full:
		return fmt.Errorf("cannot write to the cache %s: the disk is full; what was stored is whole, so free some space (orbitrun gc may help) and run again", c.path)
	case unwritable:
		if c.options.ReadOnly { // A reader needs to write only while a journal is half made, or half removed.
			return fmt.Errorf("the cache %s %w (%v); try again, and if that fails too, have its owner open it once", c.path, ErrMoving, err)
		}
		return fmt.Errorf("cannot write to the cache %s: %w; it and its folder must not be read-only, or choose another with --cache", c.path, err)
	case corrupt:
		return corruptError{c.path, err}
	case lockFailure:
		return noLocks(c.path, err)
	case inputOutput:
		return fmt.Errorf("cannot use the cache %s: %w; what was stored is whole, so check the disk's space and quota and run again", c.path, err)
	}
	return err
}

// A foreignError is the path of a file that is not a cache.
type foreignError string

func (foreignError) Is(target error) bool { return target == ErrUnusable }

func (e foreignError) Error() string {
	return string(e) + " is not an orbitrun cache, and was left untouched; choose another file"
}
