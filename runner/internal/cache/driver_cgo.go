//go:build cgo

package cache

import (
	"errors"

	"github.com/mattn/go-sqlite3"
)

// errNoDriver is nil in a build that has SQLite.
var errNoDriver error

func classify(err error) condition {
	var e sqlite3.Error
	if !errors.As(err, &e) {
		return other
	}
	switch e.Code {
	case sqlite3.ErrBusy, sqlite3.ErrLocked, sqlite3.ErrProtocol:
		return busy
	case sqlite3.ErrFull:
		return full
	case sqlite3.ErrReadonly, sqlite3.ErrCantOpen, sqlite3.ErrPerm:
		return unwritable
	case sqlite3.ErrCorrupt, sqlite3.ErrNotADB:
		return corrupt
	case sqlite3.ErrIoErr:
		return inputOutput
	}
	return other
}
