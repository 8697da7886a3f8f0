package cache

import (
	"errors"
	"fmt"
)

// Check reads the whole cache. It returns an error for each damaged entry, and
// removes those that can be computed again.
func (c *Cache) Check() (damage []error, err error) {
	faults, err := c.texts(`PRAGMA integrity_check(1)`)
	if err != nil {
		return nil, err
	}
	if len(faults) > 0 && faults[0] != "ok" {
		return nil, corruptError{c.path, errors.New(faults[0])}
	}
	for _, table := range []struct {
		list, removal string
		check         func(name string) error
	}{
		{`SELECT DISTINCT hash FROM chunks`, `DELETE FROM chunks WHERE hash = ?`, func(hash string) error {
			_, err := c.readNamed(hash)
			return err
		}},
		{`SELECT key FROM results`, `DELETE FROM results WHERE key = ?`, func(key string) error {
			_, err := c.result(key)
			return err
		}},
		{`SELECT key FROM drawings`, `DELETE FROM drawings WHERE key = ?`, func(key string) error {
			_, _, err := c.drawing(key)
			return err
		}},
		{`SELECT hash FROM packs WHERE hash NOT IN (SELECT hash FROM chunks)`, `DELETE FROM packs WHERE hash = ?`, func(hash string) error {
			return fmt.Errorf("%w: pack %.12s in %s has lost its blob", ErrDamaged, hash, c.path)
		}},
	} {
		names, err := c.texts(table.list)
		if err != nil {
			return damage, err
		}
		for _, name := range names {
			err := errors.Join(c.patience.Err(), table.check(name))
			if errors.Is(err, ErrDamaged) {
				damage = append(damage, err)
				err = c.exec(table.removal, name)
			}
			if err != nil && !errors.Is(err, ErrAbsent) {
				return damage, err
			}
		}
	}
	return damage, nil
}
