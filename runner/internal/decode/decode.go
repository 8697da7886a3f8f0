// Package decode fills parameter structs from YAML as their shapes direct, and
// describes the result in the canonical settings that cache keys are made of.
package decode

import (
	"reflect"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

// Files gives the content of the files that parameters name.
type Files interface {
	Read(path string) ([]byte, error)
	// Digest returns the SHA-256, in hexadecimal, of a file that Read returned.
	Digest(path string) string
}

// A Decoder goes on after a fault, so that one pass finds them all.
type Decoder struct {
	// Number evaluates a constant expression. If nil, only literals are numbers.
	Number func(text string) (float64, error)
	Files  Files
	Faults *fault.List
}

// Struct decodes a mapping. In messages, path is the prefix of its keys, and
// lacks leads up to an unknown one: `stage "words" has no parameter`. The value
// is usable only if ok.
func (d Decoder) Struct(n *yamldoc.Node, s *shape.Shape, path, lacks string) (v reflect.Value, ok bool) {
	before := d.Faults.Raised()
	v = reflect.New(s.Type).Elem()
	d.fields(n, s, v, path, lacks)
	return v, d.Faults.Raised() == before
}

// Value decodes the value of the parameter at path. It is usable only if ok.
func (d Decoder) Value(n *yamldoc.Node, s *shape.Shape, path string) (v reflect.Value, ok bool) {
	before := d.Faults.Raised()
	v = reflect.New(s.Type).Elem()
	d.value(n, s, v, path)
	return v, d.Faults.Raised() == before
}

func (d Decoder) value(n *yamldoc.Node, s *shape.Shape, v reflect.Value, path string) {
	switch {
	case n.Form == yamldoc.Null:
		d.Faults.Addf(n.Place, "%s has no value; write %s, or remove it", path, wanted(s))
	case s.Class == shape.Optional:
		v.Set(reflect.New(s.Elem.Type))
		d.value(n, s.Elem, v.Elem(), path)
	case s.Class == shape.List:
		d.list(n, s, v, path)
	case s.Class == shape.Named && n.Form == yamldoc.Mapping:
		d.named(n, s, v, path)
	case s.Class == shape.Struct && n.Form == yamldoc.Mapping:
		d.fields(n, s, v, path, path+" has no key")
	case s.Class == shape.Named, s.Class == shape.Struct, n.Form != yamldoc.Scalar:
		n.Mismatch(d.Faults, path, wanted(s))
	default:
		d.scalar(n, s, v, path)
	}
}

// wanted completes "must be".
func wanted(s *shape.Shape) string {
	s = s.Present()
	switch noun := s.Noun(); {
	case s.Class == shape.Bool:
		return "true or false"
	case s.Enum != nil:
		return s.Range()
	case s.Class == shape.Struct:
		return "a mapping with the keys " + strings.Join(s.Keys(), ", ")
	case strings.IndexAny(noun, "aeiou") == 0:
		return "an " + noun
	default:
		return "a " + noun
	}
}

func (d Decoder) fields(n *yamldoc.Node, s *shape.Shape, v reflect.Value, path, lacks string) {
	misspelt := false
	for _, p := range n.Pairs {
		if s.Field(p.Key) == nil {
			d.Faults.Unknown(p.Place, lacks, p.Key, s.Keys())
			misspelt = true
		}
	}
	for _, f := range s.Fields {
		field, path := v.FieldByIndex(f.Index), path+"."+f.Key
		p, given := n.Find(f.Key)
		switch {
		case given && (f.Required || !meansDefault(p.Value, f)):
			d.value(p.Value, f.Shape, field, path)
		case f.Required && !misspelt:
			d.Faults.Addf(n.Place, "%s is required; add it as %s", path, wanted(f.Shape))
		case f.Default != nil && f.Default.Form != yamldoc.Null:
			d.value(f.Default, f.Shape, field, path)
		case f.Shape.Class == shape.Struct && !misspelt:
			d.fields(&yamldoc.Node{Form: yamldoc.Mapping, Place: n.Place}, f.Shape, field, path, "")
		}
	}
}

// meansDefault reports whether a value asks for the field's default. A null
// does. A blank may be a forgotten value, so it does only where the default is
// itself nothing, as under a key whose items are all commented out.
func meansDefault(n *yamldoc.Node, f shape.Field) bool {
	if !n.Blank() {
		return n.Form == yamldoc.Null
	}
	if f.Default == nil {
		return f.Shape.Elem != nil
	}
	return f.Default.Form != yamldoc.Scalar && len(f.Default.Items)+len(f.Default.Pairs) == 0
}

// items returns what a node holds as a list of this shape. One item stands for
// a list of one, so for a list of lists [1, 2] is [[1, 2]].
func items(n *yamldoc.Node, s *shape.Shape) []*yamldoc.Node {
	isList := func(n *yamldoc.Node) bool { return n.Form == yamldoc.List }
	if !isList(n) || s.Elem.Present().Class == shape.List && len(n.Items) > 0 && !slices.ContainsFunc(n.Items, isList) {
		return []*yamldoc.Node{n}
	}
	return n.Items
}

// list leaves an empty list nil, like an absent one, whose settings it shares.
func (d Decoder) list(n *yamldoc.Node, s *shape.Shape, v reflect.Value, path string) {
	if n.Plain && strings.Contains(n.Text, ", ") {
		d.Faults.Addf(n.Place, "%s is a list; put brackets around its items, or quotes around a single one", path)
		return
	}
	if s.Elem.Present().Class == shape.Float {
		n.RefuseDecimalCommas(d.Faults)
	}
	nodes := items(n, s)
	v.Grow(len(nodes))
	v.SetLen(len(nodes))
	if n.Form == yamldoc.List && s.Elem.Present().Class != shape.Struct {
		path = "an item of " + strings.TrimPrefix(path, "an item of ")
	}
	for i, item := range nodes {
		d.value(item, s.Elem, v.Index(i), path)
	}
}

func (d Decoder) named(n *yamldoc.Node, s *shape.Shape, v reflect.Value, path string) {
	pairs := slices.SortedFunc(slices.Values(n.Pairs), func(a, b yamldoc.Pair) int { return strings.Compare(a.Key, b.Key) })
	v.Grow(len(pairs))
	v.SetLen(len(pairs))
	for i, p := range pairs {
		if p.Key == "" {
			d.Faults.Addf(p.Place, "an entry of %s has no name", path)
		}
		v.Index(i).Field(shape.EntryName).SetString(p.Key)
		d.value(p.Value, s.Elem, v.Index(i).Field(shape.EntryValue), EntryPath(path, p.Key))
	}
}
