// Package digest names things by SHA-256. A [Key] names a computation by all
// that it depends on, and a [Hash] names bytes by their content.
package digest

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
)

// Size is the length of a key or a hash in bytes.
const Size = sha256.Size

// A Key identifies a computation.
type Key [Size]byte

// A Hash identifies content.
type Hash [Size]byte

// Of returns the hash of data.
func Of(data []byte) Hash { return sha256.Sum256(data) }

func (k Key) String() string  { return hex.EncodeToString(k[:]) }
func (h Hash) String() string { return hex.EncodeToString(h[:]) }

// Parse reads a key or a hash as its String method writes it.
func Parse[D Key | Hash](text string) (D, error) {
	raw, err := hex.DecodeString(text)
	if err != nil || len(raw) != Size {
		return D{}, fmt.Errorf("%q is not a SHA-256 digest", text)
	}
	return D(raw), nil
}

// A Recipe lists what a computation depends on. Each part is preceded by its
// length, so that different lists never give the same bytes.
type Recipe []byte

// Add returns the recipe with more parts. As with append, the receiver must not
// be extended twice.
func (r Recipe) Add(parts ...string) Recipe {
	for _, part := range parts {
		r = append(r.Count(len(part)), part...)
	}
	return r
}

// Count returns the recipe with a number, such as the length of a list to come.
func (r Recipe) Count(n int) Recipe { return binary.AppendUvarint(r, uint64(n)) }

// Key returns the key of the computation.
func (r Recipe) Key() Key { return sha256.Sum256(r) }

// For starts a recipe. Its first part should say what sort of thing it makes.
func For(parts ...string) Recipe { return Recipe(nil).Add(parts...) }
