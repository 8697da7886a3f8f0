// Package outdir keeps an output folder in step with one run.
//
// Files are prepared out of sight and then committed: the manifest is removed,
// then the files that are out of date, and only then are the new files moved in,
// the manifest last. So at every moment the folder holds part of one run, and if
// it has a manifest, all of it.
package outdir

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/sys/unix"
)

// The folder's private files.
const (
	private    = ".orbitrun"
	lockPath   = private + "/lock"
	ledgerPath = private + "/ledger"
	staging    = private + "/staging"
)

// A Folder is an output folder, held by this process alone. Keep and Put may be
// called concurrently.
type Folder struct {
	// root confines every path, whatever links or ledger the folder holds.
	root *os.Root
	lock *os.File
	log  zerolog.Logger
	// before is what the folder held when it was opened, as of the time committed.
	before    ledger
	committed int64

	mu    sync.Mutex
	after ledger
	// staged gives, for each path that is to be replaced, where its new file is.
	staged   map[string]string
	contents map[string]func() (stagedFile, error)
	serial   int
}

// Open creates the folder if need be, and waits until no other run is using it.
func Open(ctx context.Context, path string, log zerolog.Logger) (*Folder, error) {
	f := &Folder{log: log, after: ledger{}, staged: map[string]string{}, contents: map[string]func() (stagedFile, error){}}
	if err := f.open(ctx, path); err != nil {
		f.release()
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		return nil, fmt.Errorf("cannot write to the output folder %s: %w; choose another with --out", path, err)
	}
	return f, nil
}

func (f *Folder) open(ctx context.Context, path string) (err error) {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return err
	}
	if f.root, err = os.OpenRoot(path); err != nil {
		return err
	}
	if err := f.root.MkdirAll(private, 0o777); err != nil {
		return err
	}
	if f.lock, err = f.root.OpenFile(lockPath, os.O_RDWR|os.O_CREATE, 0o666); err != nil {
		return err
	}
	// The kernel frees the lock when its holder dies. Where the file system has no
	// locks, there is nothing to do but go on.
	const pause, pausesBeforeTelling = 5 * time.Millisecond, 200
	for tries := 0; errors.Is(unix.Flock(int(f.lock.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK); tries++ {
		if tries == pausesBeforeTelling {
			f.log.Info().Str("folder", path).Msg("waiting for another run to finish with the output folder")
		}
		if time.Sleep(pause); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	f.before = f.readLedger()
	if err := f.root.RemoveAll(staging); err != nil { // what a killed run left
		return err
	}
	return f.root.Mkdir(staging, 0o777)
}

// Close discards whatever was not committed, and lets the next run in.
func (f *Folder) Close() {
	_ = f.root.RemoveAll(staging) // or else the next run will
	f.release()
}

func (f *Folder) release() {
	if f.lock != nil {
		_ = f.lock.Close()
	}
	if f.root != nil {
		_ = f.root.Close()
	}
}

func (f *Folder) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write to the output folder %s: %w", f.root.Name(), err)
}
