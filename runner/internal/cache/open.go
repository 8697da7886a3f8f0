package cache

import (
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// Options say how to open a cache.
type Options struct {
	// Create makes the cache, and its folder, if there is none.
	Create bool
	// ReadOnly forbids every change.
	ReadOnly bool
	// Frozen, with ReadOnly, promises that no process writes the file. It is then
	// read without locks, which is safe from many machines at once.
	Frozen bool
	// Base, if set, is looked in for whatever the cache itself lacks.
	Base *Cache
	// Waiting, if set, is called when another process has held the cache for long.
	Waiting func()
}

// Open opens the cache at path. If there is none and it is not to be created,
// the error is [ErrAbsent]. Any other file is refused, and left untouched.
// Cancelling ctx ends every later wait for another process.
//
// A process must have a file open only once: reading its header here would drop
// the POSIX locks of an earlier connection.
func Open(ctx context.Context, path string, options Options) (*Cache, error) {
	return open(ctx, path, options, disk{onNetwork, writable})
}

// A disk answers questions about the file system.
type disk struct {
	onNetwork, writable func(path string) bool
}

func writable(path string) bool { return unix.Access(path, unix.W_OK) == nil }

func open(ctx context.Context, path string, options Options, d disk) (*Cache, error) {
	if errNoDriver != nil {
		return nil, errNoDriver
	}
	var header [72]byte
	switch err := checkHeader(path, &header); {
	case errors.Is(err, ErrAbsent) && options.Create:
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return nil, fmt.Errorf("cannot create the cache %s: %w; choose another with --cache", path, err)
		}
	case err != nil:
		return nil, err
	}
	file, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if target, err := filepath.EvalSymlinks(file); err == nil {
		file = target
	}
	c := &Cache{path: path, options: options, patience: ctx}
	// To lock a cache in WAL mode, a reader must be able to make the WAL, or find one.
	// A rollback journal needs no more than the right to read.
	if options.ReadOnly && !options.Frozen && lacksWAL(file, header[:]) && (!d.writable(filepath.Dir(file)) || !d.writable(file)) {
		if c.still, err = os.Stat(file); err != nil {
			return nil, err
		}
		options.Frozen = true
	}
	for _, db := range []**sql.DB{&c.db, &c.spare} {
		if *db, err = sql.Open("sqlite3", dataSource(file, options)); err != nil {
			return nil, err
		}
		(*db).SetMaxOpenConns(1)
	}
	if err := c.prepare(d.onNetwork(filepath.Dir(file))); err != nil {
		_ = c.Close()
		return nil, err
	}
	return c, nil
}

// checkHeader looks at the file before SQLite does, which might recover a
// stranger's journal into it. An empty file counts as absent.
func checkHeader(path string, header *[72]byte) error {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return ErrAbsent
	} else if err != nil {
		return fmt.Errorf("cannot open the cache: %w", err)
	}
	defer func() { _ = f.Close() }()
	switch _, err := io.ReadFull(f, header[:]); {
	case errors.Is(err, io.EOF):
		return ErrAbsent
	case err != nil && !errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("cannot open the cache: %w", err)
	case string(header[:16]) != "SQLite format 3\x00":
		return checkFormat(path, 0, 0)
	}
	return checkFormat(path, int(binary.BigEndian.Uint32(header[68:])), int(binary.BigEndian.Uint32(header[60:])))
}

func checkFormat(path string, application, version int) error {
	switch {
	case application != applicationID || version < 1:
		return foreignError(path)
	case version > formatVersion:
		return fmt.Errorf("the cache %s was made by a newer version of orbitrun (format %d; this one reads %d), and was left untouched; upgrade, or choose another with --cache",
			path, version, formatVersion)
	}
	return nil
}

func dataSource(file string, options Options) string {
	// A reader also asks for mode rw, without which it could not remove the WAL's
	// files after itself. SQLite falls back on reading where it must.
	query := url.Values{"mode": {"rw"}, "_txlock": {"immediate"}, "_busy_timeout": {"500"}}
	if options.Create {
		query.Set("mode", "rwc")
	}
	if options.ReadOnly {
		query.Set("_query_only", "true")
		if options.Frozen {
			query.Set("mode", "ro")
			query.Set("immutable", "1")
		}
	}
	return "file:" + (&url.URL{Path: file}).EscapedPath() + "?" + query.Encode()
}

func (c *Cache) prepare(network bool) error {
	var application, version, objects int
	inspect := func(q querier) error {
		return eachRow(q, func(rows *sql.Rows) error { return rows.Scan(&application, &version, &objects) },
			`SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version`)
	}
	if err := c.retry(func() error { return inspect(c.db) }); err != nil {
		return err
	}
	empty := objects == 0
	if empty {
		if !c.options.Create {
			return ErrAbsent
		}
		// The schema goes in before the WAL is on, so that the mark is in the file's
		// own header. There is nothing yet that an fsync would save.
		if err := c.exec(`PRAGMA page_size = 16384; PRAGMA synchronous = OFF`); err != nil {
			return err
		}
		err := c.write(func(tx *sql.Tx) error {
			if err := inspect(tx); err != nil || objects > 0 {
				return err
			}
			application, version = applicationID, formatVersion
			_, err := tx.Exec(fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d; %s", application, version, schema))
			return err
		})
		if err != nil {
			return err
		}
	}
	switch err := checkFormat(c.path, application, version); {
	case err != nil || c.options.ReadOnly:
		return err
	case network: // A WAL needs memory shared by all who use the file.
		return c.exec(`PRAGMA journal_mode = DELETE; PRAGMA synchronous = FULL`)
	case empty: // A first write starts the WAL, also without an fsync.
		if err := c.exec(fmt.Sprintf(`PRAGMA journal_mode = WAL; PRAGMA application_id = %d`, applicationID)); err != nil {
			return err
		}
	}
	return c.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
		PRAGMA wal_autocheckpoint = 2048; PRAGMA journal_size_limit = 33554432`)
}

// exec runs statements outside any transaction of its own.
func (c *Cache) exec(statements string, args ...any) error {
	c.writers.Add(1)
	defer c.writers.Add(-1)
	return c.retry(func() error {
		_, err := c.db.Exec(statements, args...)
		return err
	})
}
