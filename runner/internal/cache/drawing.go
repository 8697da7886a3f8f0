package cache

import (
	"database/sql"
	"errors"
	"fmt"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
)

// Drawing returns the figures stored under key, or [ErrAbsent] or [ErrDamaged].
func (c *Cache) Drawing(key digest.Key) ([]byte, error) {
	_, blob, err := c.drawing(key.String())
	if c.options.Base != nil && errors.Is(err, ErrAbsent) {
		return c.options.Base.Drawing(key)
	}
	return blob.data, err
}

func (c *Cache) drawing(key string) (subject string, figures Blob, err error) {
	var hash, sealed string
	found := false
	err = c.each(func(rows *sql.Rows) error {
		found = true
		return rows.Scan(&subject, &hash, &sealed)
	}, `SELECT subject, hash, seal FROM drawings WHERE key = ?`, key)
	switch {
	case err != nil:
		return "", Blob{}, err
	case !found:
		return "", Blob{}, ErrAbsent
	case sealed != seal(key, subject, hash):
		return "", Blob{}, fmt.Errorf("%w: drawing %.12s in %s does not match its seal", ErrDamaged, key, c.path)
	}
	figures, err = c.readNamed(hash)
	return subject, figures, err
}

// PutDrawing stores figures. They are kept for as long as their subject, which is
// the hash of an output or the key of a stage that failed.
func (c *Cache) PutDrawing(key digest.Key, subject string, figures Blob) error {
	return c.write(func(tx *sql.Tx) error {
		if err := figures.put(tx); err != nil {
			return err
		}
		key, hash := key.String(), figures.hash.String()
		_, err := tx.Exec(`REPLACE INTO drawings VALUES (?, ?, ?, ?)`, key, subject, hash, seal(key, subject, hash))
		return err
	})
}
