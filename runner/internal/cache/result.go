package cache

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
)

// A Result names the blobs that a stage gave.
type Result struct {
	Output, Tables digest.Hash
	Facts
}

// Facts are what is known of a result without loading it.
type Facts struct {
	// Rows holds the length of each table.
	Rows     []int    `json:"rows,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Spread is set if a table has values to scatter in a sweep.
	Spread bool `json:"spread,omitempty"`
	// Items counts the items that the stage cached on their own, in these Families.
	Items    int      `json:"items,omitempty"`
	Families []string `json:"families,omitempty"`
	// Processor is the sort of machine that computed the result.
	Processor string `json:"processor"`
}

// Result returns the result stored under key. The error is [ErrAbsent] if there
// is none, and [ErrDamaged] if its row has changed or one of its blobs is gone.
func (c *Cache) Result(key digest.Key) (Result, error) {
	result, err := c.result(key.String())
	if c.options.Base != nil && errors.Is(err, ErrAbsent) {
		return c.options.Base.Result(key)
	}
	return result, err
}

func (c *Cache) result(key string) (Result, error) {
	var output, tables, facts, sealed string
	var found, whole bool
	err := c.each(func(rows *sql.Rows) error {
		found = true
		return rows.Scan(&output, &tables, &facts, &sealed, &whole)
	}, `SELECT output, tables, facts, seal,
			EXISTS (SELECT 1 FROM chunks WHERE hash = output) AND EXISTS (SELECT 1 FROM chunks WHERE hash = tables)
		FROM results WHERE key = ?`, key)
	switch {
	case err != nil:
		return Result{}, err
	case !found:
		return Result{}, ErrAbsent
	case sealed != seal(key, output, tables, facts):
		return Result{}, fmt.Errorf("%w: result %.12s in %s does not match its seal", ErrDamaged, key, c.path)
	case !whole:
		return Result{}, fmt.Errorf("%w: result %.12s in %s has lost a blob", ErrDamaged, key, c.path)
	}
	var r Result
	var outputErr, tablesErr error
	r.Output, outputErr = digest.Parse[digest.Hash](output)
	r.Tables, tablesErr = digest.Parse[digest.Hash](tables)
	return r, errors.Join(outputErr, tablesErr, json.Unmarshal([]byte(facts), &r.Facts))
}

// PutResult stores a result in one transaction, on behalf of the run with this id.
func (c *Cache) PutResult(run string, key digest.Key, output, tables Blob, facts Facts) error {
	text, err := json.Marshal(facts)
	if err != nil {
		return err
	}
	err = c.write(func(tx *sql.Tx) error {
		for _, blob := range []Blob{output, tables} {
			if err := blob.put(tx); err != nil {
				return err
			}
		}
		key, output, tables, facts := key.String(), output.hash.String(), tables.hash.String(), string(text)
		_, err := tx.Exec(`REPLACE INTO results VALUES (?, ?, ?, ?, ?, ?)`, key, output, tables, facts, seal(key, output, tables, facts), run)
		return err
	})
	const large = 2 << 20
	if err == nil && len(output.data)+len(tables.data) > large {
		c.checkpointEarly()
	}
	return err
}

// Forget removes a result, with the items of its families.
func (c *Cache) Forget(key digest.Key, facts Facts) error {
	return c.write(func(tx *sql.Tx) error {
		for _, family := range facts.Families {
			if _, err := tx.Exec(`DELETE FROM packs WHERE family = ?`, family); err != nil {
				return err
			}
		}
		_, err := tx.Exec(`DELETE FROM results WHERE key = ?`, key.String())
		return err
	})
}
