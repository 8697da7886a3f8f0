// Package yamldoc reads YAML into a tree whose scalars are their source text,
// so that what 011 or "no" means is left to the parameter that receives it.
// Aliases and merge keys are resolved, and every node knows its place.
package yamldoc

import (
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
)

// The limits on a document. Values, text and depth are counted with every alias
// written out.
const (
	MaxBytes        = 1 << 20
	MaxValues       = 200_000
	MaxExpandedText = 8 << 20
	MaxDepth        = 32
	MaxKeys         = 5000
)

// Form tells the four forms of a node apart.
type Form int

// The forms. Null is ~, null, or nothing at all.
const (
	Null Form = iota
	Scalar
	List
	Mapping
)

// A Node is one value. Nodes are shared between aliases and cases, so none is
// ever changed.
type Node struct {
	Form  Form
	Place fault.Place
	// Text is a scalar's content, or how a null was spelt.
	Text string
	// Plain marks a scalar with neither quotes nor a block header.
	Plain bool
	Items []*Node
	// Pairs have distinct keys.
	Pairs []Pair

	source *source
	// start indexes the node's first character in source.
	start int
}

// A Pair is one entry of a mapping.
type Pair struct {
	Key   string
	Place fault.Place
	Value *Node
}

// Blank reports whether nothing at all stands where the value should.
func (n *Node) Blank() bool { return n.Form == Null && n.Text == "" }

// Find returns the entry of a mapping with this key.
func (n *Node) Find(key string) (Pair, bool) {
	if i := n.index(key); i >= 0 {
		return n.Pairs[i], true
	}
	return Pair{}, false
}

// Keys returns a mapping's keys in the file's order.
func (n *Node) Keys() []string {
	keys := make([]string, len(n.Pairs))
	for i, p := range n.Pairs {
		keys[i] = p.Key
	}
	return keys
}

// With returns a mapping like n in which p is added or replaces its namesake.
func (n *Node) With(p Pair) *Node {
	return &Node{Form: Mapping, Place: n.Place, Pairs: append(n.Without(p.Key).Pairs, p)}
}

// Without returns a mapping like n that lacks these keys.
func (n *Node) Without(keys ...string) *Node {
	pairs := slices.DeleteFunc(slices.Clone(n.Pairs), func(p Pair) bool { return slices.Contains(keys, p.Key) })
	return &Node{Form: Mapping, Place: n.Place, Pairs: pairs}
}

func (n *Node) index(key string) int {
	return slices.IndexFunc(n.Pairs, func(p Pair) bool { return p.Key == key })
}

// Describe names the value for the end of a message such as "…, not a list".
func (n *Node) Describe() string {
	switch n.Form {
	case Scalar:
		return fault.Quote(n.Text)
	case List:
		return "a list"
	case Mapping:
		return "a mapping"
	}
	return "an empty value"
}

// Mismatch records that the node is not what its subject must be.
func (n *Node) Mismatch(faults *fault.List, subject, wanted string) {
	hint := ""
	if n.Form == Scalar && n.Plain && gluedColon().MatchString(n.Text) {
		hint = "; a space is missing after the colon"
	}
	faults.Addf(n.Place, "%s must be %s, not %s%s", subject, wanted, n.Describe(), hint)
}
