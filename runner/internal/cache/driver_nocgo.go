//go:build !cgo

package cache

import (
	"errors"
	"os"
)

var errNoDriver = errors.New("this orbitrun was built without cgo, which its SQLite cache needs; " +
	"install a C compiler (gcc or clang) and build it again with CGO_ENABLED=1")

func classify(error) condition { return other }

func lockFirstByte(*os.File) error { return errNoDriver }
