package cache

import (
	"crypto/rand"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/orbitrun/orbitrun/runner/internal/manifest"
)

// A Run is an entry of the history.
type Run struct {
	// Number is what a user calls the run in this cache. ID is the same in any cache.
	Number int    `json:"-"`
	ID     string `json:"-"`
	// Path is the experiment's absolute path, which tells apart files of one name.
	Path string `json:"-"`
	manifest.Run
	// Variants lists the variants that were run, and Tally what became of their stages.
	Variants []string `json:"variants"`
	Tally    Tally    `json:"tally"`
}

// A Tally counts stages by their status.
type Tally struct {
	Ran     int `json:"ran"`
	Cached  int `json:"cached"`
	Failed  int `json:"failed"`
	Skipped int `json:"skipped"`
}

// Record enters a run in the history with these cases, in place of its earlier
// entry if it has one. It gives a new run its ID and Number.
func (c *Cache) Record(run *Run, cases *manifest.Spool) error {
	if run.ID == "" {
		run.ID = rand.Text()
	}
	record, err := json.Marshal(run)
	if err != nil {
		return err
	}
	return c.write(func(tx *sql.Tx) error {
		// The number is looked up first, since an insert that conflicts uses one up.
		err := tx.QueryRow(`REPLACE INTO runs VALUES ((SELECT number FROM runs WHERE id = ?1), ?1, ?2, ?3, ?4, ?5, ?6) RETURNING number`,
			run.ID, run.Name, run.Path, run.Started.UnixNano(), string(record), seal(string(record))).Scan(&run.Number)
		if err != nil {
			return err
		}
		if _, err := tx.Exec(`DELETE FROM cases WHERE run = ?`, run.Number); err != nil {
			return err
		}
		position := 0
		return cases.Each(func(one manifest.Record) error {
			record, err := json.Marshal(one)
			if err == nil {
				position++
				_, err = tx.Exec(`INSERT INTO cases VALUES (?, ?, ?, ?, ?, ?, ?)`,
					run.Number, position, run.Name, one.Variant, one.Place(), string(record), seal(string(record)))
			}
			return err
		})
	})
}

// Runs returns the history, oldest first, without any entries that are damaged.
func (c *Cache) Runs() (runs []Run, err error) {
	err = c.retry(func() error {
		runs, err = readRuns(c.db)
		return err
	})
	return runs, err
}

func readRuns(q querier) (runs []Run, err error) {
	err = eachRow(q, func(rows *sql.Rows) error {
		var run Run
		var record, sealed string
		if err := rows.Scan(&run.Number, &run.ID, &run.Path, &record, &sealed); err != nil {
			return err
		}
		if unseal(record, sealed, &run) == nil {
			runs = append(runs, run)
		}
		return nil
	}, `SELECT number, id, path, record, seal FROM runs ORDER BY started, number`)
	return runs, err
}

// Cases visits the cases of a past run in order. visit must not use the cache.
func (c *Cache) Cases(run int, visit func(manifest.Record) error) error {
	return c.retry(func() error { return readCases(c.db, run, visit, func(err error) error { return err }) })
}

func readCases(q querier, run int, visit func(manifest.Record) error, damaged func(error) error) error {
	return eachRow(q, func(rows *sql.Rows) error {
		var record, sealed string
		if err := rows.Scan(&record, &sealed); err != nil {
			return err
		}
		var one manifest.Record
		if err := unseal(record, sealed, &one); err != nil {
			return damaged(fmt.Errorf("run %d is %w", run, err))
		}
		return visit(one)
	}, `SELECT record, seal FROM cases WHERE run = ? ORDER BY position`, run)
}

// A Precedent is a case of a past run, with the hash of that run's code.
type Precedent struct {
	manifest.Record
	Code string
}

// Precedents returns the latest few cases of an experiment that had this variant
// and point, latest first. If there are none it settles for the same variant, and
// then for any.
func (c *Cache) Precedents(experiment string, like manifest.Record) (found []Precedent, err error) {
	args := []any{experiment, like.Variant, like.Place()}
	for i, filter := range []string{
		"experiment = ? AND variant = ? AND point = ? ORDER BY run DESC",
		"experiment = ? AND variant = ? ORDER BY point DESC, run DESC", // in the index's order
		"experiment = ? ORDER BY variant DESC, point DESC, run DESC",
	} {
		err = c.each(func(rows *sql.Rows) error {
			var record, sealed, runRecord, runSealed string
			if err := rows.Scan(&record, &sealed, &runRecord, &runSealed); err != nil {
				return err
			}
			var one manifest.Record
			var run Run
			if errors.Join(unseal(record, sealed, &one), unseal(runRecord, runSealed, &run)) == nil {
				found = append(found, Precedent{one, run.Build.Code})
			}
			return nil
		}, `SELECT c.record, c.seal, runs.record, runs.seal
			FROM (SELECT run, record, seal FROM cases WHERE `+filter+` LIMIT 4) AS c JOIN runs ON number = run
			ORDER BY run DESC`, args[:len(args)-i]...)
		if err != nil || len(found) > 0 {
			break
		}
	}
	return found, err
}

func unseal[T Run | manifest.Record](record, sealed string, into *T) error {
	if seal(record) != sealed || json.Unmarshal([]byte(record), into) != nil {
		return fmt.Errorf("%w: its record does not match its seal", ErrDamaged)
	}
	return nil
}
