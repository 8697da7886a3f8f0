package decode

import (
	"encoding"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
	"github.com/orbitrun/orbitrun/runner/param"
)

// Settings describes a decoded struct by one setting for each leaf, sorted by
// path. Two values of one shape have equal settings only if they are equal, but
// for the paths of files. A value that cannot be described is a fault at at.
func (d Decoder) Settings(v reflect.Value, s *shape.Shape, prefix string, at fault.Place) []outcome.Setting {
	var settings []outcome.Setting
	var walk func(v reflect.Value, s *shape.Shape, path string)
	walk = func(v reflect.Value, s *shape.Shape, path string) {
		switch {
		case s.Class == shape.Optional && !v.IsNil():
			walk(v.Elem(), s.Elem, path)
		case s.Class == shape.Struct:
			for _, f := range s.Fields {
				walk(v.FieldByIndex(f.Index), f.Shape, EntryPath(path, f.Key))
			}
		case s.Class == shape.Named:
			for i := range v.Len() {
				name, value := v.Index(i).Field(shape.EntryName).String(), v.Index(i).Field(shape.EntryValue)
				settings = append(settings, outcome.Setting{Path: EntryPath(path, name), Value: d.Spell(value, s.Elem, at)})
			}
		default:
			settings = append(settings, outcome.Setting{Path: path, Value: d.Spell(v, s, at)})
		}
	}
	walk(v, s, prefix)
	slices.SortFunc(settings, func(a, b outcome.Setting) int { return strings.Compare(a.Path, b.Path) })
	return settings
}

// EntryPath extends a path by a name, quoted if it could be misread.
func EntryPath(path, name string) string {
	if strings.Contains(name, ".") {
		name = strconv.Quote(name)
	} else {
		name = spellText(name)
	}
	if path == "" {
		return name
	}
	return path + "." + name
}

// Spell returns the canonical spelling of a decoded value, on one line.
func (d Decoder) Spell(v reflect.Value, s *shape.Shape, at fault.Place) string {
	var parts []string
	switch s.Class {
	case shape.Bool:
		return strconv.FormatBool(v.Bool())
	case shape.Int:
		return strconv.FormatInt(v.Int(), 10)
	case shape.Float:
		return shape.FormatNumber(v.Float())
	case shape.String:
		return spellText(v.String())
	case shape.Text:
		text, err := v.Interface().(encoding.TextMarshaler).MarshalText()
		if err != nil {
			d.Faults.Addf(at, "cannot describe the %s for the cache: %v", s.Noun(), err)
		}
		return spellText(string(text))
	case shape.File:
		if path := v.Interface().(param.File).Path; path != "" {
			return "sha256:" + d.Files.Digest(path)
		}
		return `""`
	case shape.Optional:
		if v.IsNil() {
			return "null"
		}
		return d.Spell(v.Elem(), s.Elem, at)
	case shape.List:
		for i := range v.Len() {
			parts = append(parts, d.Spell(v.Index(i), s.Elem, at))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case shape.Named:
		for i := range v.Len() {
			entry := v.Index(i)
			parts = append(parts, spellText(entry.Field(shape.EntryName).String())+": "+d.Spell(entry.Field(shape.EntryValue), s.Elem, at))
		}
	case shape.Struct:
		for _, f := range s.Fields {
			parts = append(parts, f.Key+": "+d.Spell(v.FieldByIndex(f.Index), f.Shape, at))
		}
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// spellText quotes only text that could be taken for something else.
func spellText(text string) string {
	special := func(r rune) bool { return !strconv.IsPrint(r) || strings.ContainsRune(`,:[]{}"`, r) }
	if text == "" || text == "null" || text != strings.TrimSpace(text) || strings.ContainsFunc(text, special) {
		return strconv.Quote(text)
	}
	return text
}
