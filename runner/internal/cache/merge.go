package cache

import (
	"database/sql"
	"errors"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
)

// Merged counts what a merge took in, and what it did not.
type Merged struct {
	Results, Packs, Drawings, Runs int
	// Conflicts counts the keys under which the two caches have different outputs.
	Conflicts int
	Damaged   int
}

// A merger copies entries one transaction at a time, checking each against its
// hash. After a fault it does nothing.
type merger struct {
	into, from *Cache
	Merged
	err error
}

// Merge takes in every entry of another cache that this one lacks. Where both
// have a result, this one's stays.
func (c *Cache) Merge(from *Cache) (Merged, error) {
	m := merger{into: c, from: from}
	for _, key := range m.names(`SELECT key FROM results`) {
		m.try(func() error { return m.result(key) })
	}
	m.packs(`SELECT rowid FROM packs ORDER BY rowid`)
	for _, key := range m.names(`SELECT key FROM drawings`) {
		m.try(func() error { return m.drawing(key) })
	}
	m.try(m.runs)
	return m.Merged, m.err
}

// Seed takes in only these results of another cache, and the items of these systems.
func (c *Cache) Seed(from *Cache, results, systems []digest.Key) error {
	m := merger{into: c, from: from}
	for _, key := range results {
		m.try(func() error { return m.result(key.String()) })
	}
	for _, system := range systems {
		m.packs(`SELECT rowid FROM packs WHERE system = ? ORDER BY rowid`, system.String())
	}
	return m.err
}

// try goes on past damage in the other cache, so that a merge can salvage one. A
// step that meets damage is repeated first: a gc may just have removed the entry.
func (m *merger) try(step func() error) {
	if m.err == nil {
		m.err = m.into.patience.Err()
	}
	if m.err != nil {
		return
	}
	damage := func(err error) bool {
		var corruption corruptError
		return errors.Is(err, ErrDamaged) || errors.As(err, &corruption) && corruption.path == m.from.path
	}
	err := step()
	if damage(err) {
		err = step()
	}
	if damage(err) {
		m.Damaged++
	} else if !errors.Is(err, ErrAbsent) {
		m.err = err
	}
}

func (m *merger) names(query string, args ...any) (names []string) {
	m.try(func() (err error) {
		names, err = m.from.texts(query, args...)
		return err
	})
	return names
}

func (m *merger) result(name string) error {
	theirs, err := m.from.result(name)
	if err != nil {
		return err
	}
	switch ours, err := m.into.result(name); {
	case err == nil && ours.Output != theirs.Output:
		m.Conflicts++
		return nil
	case !errors.Is(err, ErrAbsent) && !errors.Is(err, ErrDamaged):
		return err
	}
	key, keyErr := digest.Parse[digest.Key](name)
	run, runErr := m.from.texts(`SELECT coalesce(max(run), '') FROM results WHERE key = ?`, name)
	output, outputErr := m.from.read(theirs.Output)
	tables, tablesErr := m.from.read(theirs.Tables)
	if err := errors.Join(keyErr, runErr, outputErr, tablesErr); err != nil {
		return err
	}
	m.Results++
	return m.into.PutResult(run[0], key, output, tables, theirs.Facts)
}

func (m *merger) packs(query string, args ...any) {
	for _, row := range m.names(query, args...) {
		m.try(func() error {
			var family, hash, system, run string
			err := m.from.each(func(rows *sql.Rows) error { return rows.Scan(&family, &hash, &system, &run) },
				`SELECT family, hash, system, run FROM packs WHERE rowid = ?`, row)
			if err != nil || hash == "" {
				return err
			}
			if ours, err := m.into.texts(`SELECT hash FROM packs WHERE family = ? AND hash = ?`, family, hash); err != nil || len(ours) > 0 {
				return err
			}
			pack, err := m.from.readNamed(hash)
			if err != nil {
				return err
			}
			m.Packs++
			return m.into.putPack(run, family, system, pack)
		})
	}
}

func (m *merger) drawing(name string) error {
	if ours, err := m.into.texts(`SELECT key FROM drawings WHERE key = ?`, name); err != nil || len(ours) > 0 {
		return err
	}
	subject, figures, err := m.from.drawing(name)
	if err != nil {
		return err
	}
	key, err := digest.Parse[digest.Key](name)
	if err != nil {
		return err
	}
	m.Drawings++
	return m.into.PutDrawing(key, subject, figures)
}

func (m *merger) runs() error {
	ours, err := m.into.Runs()
	if err != nil {
		return err
	}
	known := map[string]bool{}
	for _, run := range ours {
		known[run.ID] = run.State != manifest.Unfinished
	}
	theirs, err := m.from.Runs()
	for _, run := range theirs {
		if finished, seen := known[run.ID]; !seen || !finished && run.State != manifest.Unfinished {
			m.try(func() error { return m.run(run) })
		}
	}
	return errors.Join(err, m.err)
}

// run brings a run's own tables along, which differ from ours after a conflict.
func (m *merger) run(run Run) error {
	var cases manifest.Spool
	defer cases.Close()
	if err := m.from.Cases(run.Number, cases.Add); err != nil {
		return err
	}
	err := cases.Each(func(one manifest.Record) error {
		for _, s := range one.Stages {
			if s.Tables != "" {
				m.try(func() error { return m.blob(s.Tables) })
			}
		}
		return m.err
	})
	if err != nil {
		return err
	}
	m.Runs++
	return m.into.Record(&run, &cases)
}

func (m *merger) blob(hash string) error {
	if ours, err := m.into.texts(`SELECT hash FROM chunks WHERE hash = ? LIMIT 1`, hash); err != nil || len(ours) > 0 {
		return err
	}
	blob, err := m.from.readNamed(hash)
	if err != nil {
		return err
	}
	return m.into.write(blob.put)
}
