//go:build cgo

package cache

/*
#define _FILE_OFFSET_BITS 64
#include <fcntl.h>

static int lock_first_byte(int fd) {
	struct flock lock = {.l_type = F_RDLCK, .l_len = 1};
	return fcntl(fd, F_SETLK, &lock);
}
*/
import "C"

import (
	"errors"
	"os"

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
		switch e.ExtendedCode {
		case sqlite3.ErrIoErrLock, sqlite3.ErrIoErrRDlock, sqlite3.ErrIoErrUnlock, sqlite3.ErrIoErrCheckReservedLock, sqlite3.ErrIoErrSHMLock:
			return lockFailure
		}
		return inputOutput
	}
	return other
}

// lockFirstByte takes a shared lock by the very call that SQLite makes, on a byte
// that SQLite never locks.
func lockFirstByte(file *os.File) error {
	if status, err := C.lock_first_byte(C.int(file.Fd())); status != 0 {
		return err
	}
	return nil
}
