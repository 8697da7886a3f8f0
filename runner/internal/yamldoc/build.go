package yamldoc

import (
	"slices"

	"gopkg.in/yaml.v3"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
)

// build turns the library's tree into ours, or returns nil if it is too large.
func build(s *source, root *yaml.Node, faults *fault.List) *Node {
	b := &builder{source: s, faults: faults, anchored: map[*yaml.Node]*Node{}}
	if !b.withinLimits(root) {
		return nil
	}
	if n := b.node(root); !b.tooWide {
		return n
	}
	return nil
}

type builder struct {
	source   *source
	faults   *fault.List
	anchored map[*yaml.Node]*Node
	tooWide  bool
}

func (b *builder) start(y *yaml.Node) int         { return b.source.index(y.Line, y.Column) }
func (b *builder) place(y *yaml.Node) fault.Place { return b.source.place(b.start(y)) }

var (
	nullSpellings = []string{"", "~", "null", "Null", "NULL"}
	harmlessTags  = []string{"!!str", "!!int", "!!float", "!!bool", "!!null", "!!seq", "!!map"}
)

func (b *builder) node(y *yaml.Node) *Node {
	if y.Kind == yaml.AliasNode {
		y = y.Alias
	}
	if n, ok := b.anchored[y]; ok {
		return n
	}
	n := &Node{Place: b.place(y), source: b.source, start: b.start(y)}
	tagged := y.Style&yaml.TaggedStyle != 0
	if tagged && !slices.Contains(harmlessTags, y.Tag) {
		b.faults.Addf(n.Place, "the tag %s has no meaning here; remove it, or quote a value that starts with !", fault.Quote(y.Tag))
	}
	switch y.Kind {
	case yaml.SequenceNode:
		n.Form = List
		for _, item := range y.Content {
			n.Items = append(n.Items, b.node(item))
		}
	case yaml.MappingNode:
		n.Form, n.Pairs = Mapping, b.pairs(y)
	default:
		n.Form, n.Text, n.Plain = Scalar, y.Value, isPlain(y)
		if n.Plain && y.Tag != "!!str" && slices.Contains(nullSpellings, y.Value) {
			n.Form = Null
		}
	}
	if y.Anchor != "" {
		b.anchored[y] = n
	}
	return n
}

// pairs returns a mapping's own entries, then those that << brings in. An own
// key wins over a merged one, and an earlier merged key over a later one.
func (b *builder) pairs(y *yaml.Node) []Pair {
	var pairs, merged []Pair
	seen := map[string]fault.Place{}
	for i := 0; i+1 < len(y.Content); i += 2 {
		if b.flowSlip(y, i) {
			continue
		}
		key, at, value := b.node(y.Content[i]), b.place(y.Content[i]), b.node(y.Content[i+1])
		if key.Form == List || key.Form == Mapping {
			key.Mismatch(b.faults, "a key", "a name")
			continue
		}
		if first, doubled := seen[key.Text]; doubled {
			b.faults.Addf(at, "duplicate key %s, first given at %s; remove one of them", fault.Quote(key.Text), first)
			continue
		}
		seen[key.Text] = at
		if key.Plain && key.Text == "<<" {
			merged = b.mergedPairs(value)
		} else {
			pairs = append(pairs, Pair{key.Text, at, value})
		}
	}
	for _, p := range merged {
		if _, hidden := seen[p.Key]; !hidden {
			seen[p.Key] = p.Place
			pairs = append(pairs, p)
		}
	}
	if len(pairs) > MaxKeys {
		b.faults.Addf(b.place(y), "this mapping has %d keys, more than the limit of %d", len(pairs), MaxKeys)
		b.tooWide = true
	}
	return pairs
}

func (b *builder) mergedPairs(value *Node) []Pair {
	mappings := []*Node{value}
	if value.Form == List {
		mappings = value.Items
	}
	var pairs []Pair
	for _, m := range mappings {
		if m.Form != Mapping {
			m.Mismatch(b.faults, "what << merges", "a mapping")
		}
		pairs = append(pairs, m.Pairs...)
	}
	return pairs
}
