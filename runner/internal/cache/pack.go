package cache

import (
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"iter"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
)

// A Family is a set of items whose keys differ by the item alone.
type Family struct {
	// Key covers all that the items share, and System the code and the system.
	Key, System digest.Key
}

// A Pack is a batch of items that are stored together, since a row for each
// would cost more than many items take to compute. It is a sequence of entries:
// a key, a length of four bytes, and that many bytes.
type Pack []byte

const entryHeader = digest.Size + 4

// Add returns the pack with an item, whose bytes encode appends to its argument.
func (p Pack) Add(key digest.Key, encode func(dst []byte) []byte) Pack {
	start := len(p)
	p = encode(append(append(p, key[:]...), 0, 0, 0, 0))
	binary.LittleEndian.PutUint32(p[start+digest.Size:], uint32(len(p)-start-entryHeader))
	return p
}

// All yields each whole item.
func (p Pack) All() iter.Seq2[digest.Key, []byte] {
	return func(yield func(digest.Key, []byte) bool) {
		for rest := p; len(rest) >= entryHeader; {
			size := uint64(binary.LittleEndian.Uint32(rest[digest.Size:]))
			if size > uint64(len(rest)-entryHeader) || !yield(digest.Key(rest), rest[entryHeader:][:size]) {
				return
			}
			rest = rest[entryHeader+size:]
		}
	}
}

// A Hint is the start of an item's key. It tells which packs are worth loading,
// and is never trusted further.
type Hint [8]byte

// HintOf returns the hint of a key.
func HintOf(key digest.Key) Hint { return Hint(key[:]) }

// PutPack stores a pack in one transaction, on behalf of the run with this id.
func (c *Cache) PutPack(run string, family Family, pack Pack) error {
	return c.putPack(run, family.Key.String(), family.System.String(), NewBlob(pack))
}

func (c *Cache) putPack(run, family, system string, pack Blob) error {
	hints := []byte{}
	for key := range Pack(pack.data).All() {
		hints = append(hints, key[:len(Hint{})]...)
	}
	return c.write(func(tx *sql.Tx) error {
		if err := pack.put(tx); err != nil {
			return err
		}
		_, err := tx.Exec(`REPLACE INTO packs VALUES (?, ?, ?, ?, ?)`, family, pack.hash.String(), system, run, hints)
		return err
	})
}

// Packs names the family's packs that seem to hold a wanted item, oldest first.
func (c *Cache) Packs(family Family, wanted func(Hint) bool) (packs []digest.Hash, err error) {
	if c.options.Base != nil {
		if packs, err = c.options.Base.Packs(family, wanted); err != nil {
			return nil, err
		}
	}
	err = c.each(func(rows *sql.Rows) error {
		var name string
		var hints sql.RawBytes
		if err := rows.Scan(&name, &hints); err != nil {
			return err
		}
		hash, err := digest.Parse[digest.Hash](name)
		for ; err == nil && len(hints) >= len(Hint{}); hints = hints[len(Hint{}):] {
			if wanted(Hint(hints)) {
				packs = append(packs, hash)
				break
			}
		}
		return nil
	}, `SELECT hash, hints FROM packs WHERE family = ? ORDER BY rowid`, family.Key.String())
	return packs, err
}

// LoadPack returns a pack. If it is damaged, it is removed and the error is [ErrDamaged].
func (c *Cache) LoadPack(family Family, hash digest.Hash) (Pack, error) {
	data, err := c.Load(hash)
	if errors.Is(err, ErrDamaged) && !c.options.ReadOnly {
		if err := c.exec(`DELETE FROM packs WHERE family = ? AND hash = ?`, family.Key.String(), hash.String()); err != nil {
			return nil, fmt.Errorf("removing a damaged pack: %w", err)
		}
	}
	return data, err
}
