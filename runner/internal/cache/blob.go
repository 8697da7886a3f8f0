package cache

import (
	"database/sql"
	"errors"
	"fmt"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
)

// chunkSize bounds the copies that SQLite and its driver make of a large blob.
const chunkSize = 256 << 10

// A Blob is bytes with their hash.
type Blob struct {
	hash digest.Hash
	data []byte
}

// NewBlob hashes data, which must not change afterwards.
func NewBlob(data []byte) Blob { return Blob{digest.Of(data), data} }

// Hash returns the hash of the blob's bytes.
func (b Blob) Hash() digest.Hash { return b.hash }

// put replaces any earlier copy, which might be damaged.
func (b Blob) put(tx *sql.Tx) error {
	hash := b.hash.String()
	if _, err := tx.Exec(`DELETE FROM chunks WHERE hash = ?`, hash); err != nil {
		return err
	}
	for part := 0; part == 0 || part*chunkSize < len(b.data); part++ {
		chunk := b.data[part*chunkSize : min((part+1)*chunkSize, len(b.data))]
		if _, err := tx.Exec(`INSERT INTO chunks VALUES (?, ?, coalesce(?, x''))`, hash, part, chunk); err != nil {
			return err
		}
	}
	return nil
}

// Load returns the bytes with this hash. If they are missing or have changed, the
// error is [ErrDamaged], and what is left of them is removed.
func (c *Cache) Load(hash digest.Hash) ([]byte, error) {
	blob, err := c.read(hash)
	if errors.Is(err, ErrDamaged) {
		if c.options.Base != nil {
			if data, err := c.options.Base.Load(hash); err == nil {
				return data, nil
			}
		}
		if !c.options.ReadOnly {
			// If this fails, so will storing the blob anew, which is reported.
			_ = c.exec(`DELETE FROM chunks WHERE hash = ?`, hash.String())
		}
	}
	return blob.data, err
}

func (c *Cache) read(hash digest.Hash) (Blob, error) {
	var data []byte
	err := c.each(func(rows *sql.Rows) error {
		var size int
		var chunk sql.RawBytes
		err := rows.Scan(&size, &chunk)
		if data == nil {
			data = make([]byte, 0, size)
		}
		data = append(data, chunk...)
		return err
	}, `SELECT (SELECT sum(length(data)) FROM chunks WHERE hash = ?1), data FROM chunks WHERE hash = ?1 ORDER BY part`, hash.String())
	switch {
	case err != nil:
		return Blob{}, err
	case data == nil:
		return Blob{}, fmt.Errorf("%w: blob %.12s is missing from %s", ErrDamaged, hash, c.path)
	case digest.Of(data) != hash:
		return Blob{}, fmt.Errorf("%w: blob %.12s in %s does not match its hash", ErrDamaged, hash, c.path)
	}
	return Blob{hash, data}, nil
}

// readNamed reads a blob by a hash that comes from a row without a seal.
func (c *Cache) readNamed(hash string) (Blob, error) {
	parsed, err := digest.Parse[digest.Hash](hash)
	if err != nil {
		return Blob{}, fmt.Errorf("%w: %v", ErrDamaged, err)
	}
	return c.read(parsed)
}
