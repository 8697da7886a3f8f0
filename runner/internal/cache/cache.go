// Package cache keeps results in one SQLite file, which any number of processes
// may use at once.
//
// Bytes are stored under their hash, and every other row carries a seal, the
// hash of its fields. Nothing is returned that does not match its hash or seal.
// Each result is written in one transaction, so a kill loses at most that result.
package cache

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"sync/atomic"
	"time"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
)

var (
	// ErrAbsent reports that there is no such entry, or no such cache.
	ErrAbsent = errors.New("not in the cache")
	// ErrDamaged reports an entry that does not match its hash, or has lost a part.
	ErrDamaged = errors.New("damaged")
	// ErrUnusable reports a file that is no cache, or whose structure is damaged.
	ErrUnusable = errors.New("not a usable cache")
	// ErrMoving reports that a cache was written while it was read without locks.
	ErrMoving = errors.New("was written to while it was being read")
)

// A Cache is an open cache file. It is safe for concurrent use.
type Cache struct {
	path string
	// db is the one connection that writes. spare, which connects when it is first
	// needed, serves the reads that would otherwise wait for a write.
	db, spare *sql.DB
	writers   atomic.Int32
	// checkpointed is the time of the last early checkpoint, in Unix seconds.
	checkpointed atomic.Int64
	// checkpoints are the early ones under way. Close reports the first that failed.
	checkpoints       sync.WaitGroup
	checkpointFailure atomic.Pointer[error]
	options           Options
	// patience ends the wait for another process's lock.
	patience context.Context
	// still is the file as it was when opened, if it is read without locks although
	// another process may start to write it.
	still fs.FileInfo
	probe lockProbe
}

// Close closes the cache. The last process to do so leaves a single file.
func (c *Cache) Close() error {
	defer c.probe.close()
	c.checkpoints.Wait()
	var failure error
	if failed := c.checkpointFailure.Load(); failed != nil {
		failure = *failed
	}
	return errors.Join(failure, c.explain(errors.Join(c.spare.Close(), c.db.Close())))
}

// Sync puts what was stored on the disk, where it outlasts a power cut.
func (c *Cache) Sync() error { return c.exec(`PRAGMA wal_checkpoint(PASSIVE)`) }

// write runs change in a transaction. It may call it more than once.
func (c *Cache) write(change func(tx *sql.Tx) error) error {
	c.writers.Add(1)
	defer c.writers.Add(-1)
	return c.retry(func() error {
		tx, err := c.db.Begin()
		if err != nil {
			return err
		}
		if err := change(tx); err != nil {
			_ = tx.Rollback() // SQLite has done so itself after a full disk.
			return err
		}
		return tx.Commit()
	})
}

// each calls visit for every row of a query. visit must not use the cache, whose
// connection is taken. SQLite is busy only before the first row, so no row is
// visited twice.
func (c *Cache) each(visit func(*sql.Rows) error, query string, args ...any) error {
	db := c.db
	if c.writers.Load() > 0 {
		db = c.spare
	}
	return c.retry(func() error { return eachRow(db, visit, query, args...) })
}

// checkpointEarly moves the WAL into the file while the run has other work to do,
// which saves Close from waiting for the disk. It does so at most once a second, and
// in the background, so that the result's files are written meanwhile.
func (c *Cache) checkpointEarly() {
	if now := time.Now().Unix(); c.checkpointed.Swap(now) == now {
		return
	}
	c.checkpoints.Go(func() {
		// An interruption may end its wait for another process. The WAL then keeps the result.
		if err := c.Sync(); err != nil && c.patience.Err() == nil {
			c.checkpointFailure.CompareAndSwap(nil, &err)
		}
	})
}

// A querier is the database, or a transaction on it.
type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
}

func eachRow(q querier, visit func(*sql.Rows) error, query string, args ...any) error {
	rows, err := q.Query(query, args...)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// texts returns the one column of a query.
func (c *Cache) texts(query string, args ...any) (column []string, err error) {
	err = c.retry(func() error {
		column, err = texts(c.db, query, args...)
		return err
	})
	return column, err
}

func texts(q querier, query string, args ...any) (column []string, err error) {
	err = eachRow(q, func(rows *sql.Rows) error {
		column = append(column, "")
		return rows.Scan(&column[len(column)-1])
	}, query, args...)
	return column, err
}

// retry waits for other processes for as long as it takes. SQLite's own wait is
// kept short, since it is deaf to Ctrl-C and skipped where it could deadlock.
func (c *Cache) retry(try func() error) error {
	const quietWait = 3 * time.Second
	started, told := time.Now(), false
	for {
		err := try()
		if c.moved() {
			return fmt.Errorf("the cache %s %w; try again", c.path, ErrMoving)
		}
		if classify(err) != busy {
			return c.explain(err)
		}
		if err := c.probe.check(c.path); err != nil {
			return err
		}
		if time.Since(started) > quietWait {
			if c.patience.Err() != nil {
				return context.Cause(c.patience)
			}
			if !told && c.options.Waiting != nil {
				c.options.Waiting()
			}
			told = true
		}
		time.Sleep(2 * time.Millisecond)
	}
}

func seal(fields ...string) string { return digest.For(fields...).Key().String() }
