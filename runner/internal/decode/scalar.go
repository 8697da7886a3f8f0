package decode

import (
	"encoding"
	"errors"
	"reflect"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
	"github.com/orbitrun/orbitrun/runner/param"
)

func (d Decoder) scalar(n *yamldoc.Node, s *shape.Shape, v reflect.Value, path string) {
	switch s.Class {
	case shape.Bool:
		switch strings.ToLower(n.Text) {
		case "true", "yes", "on":
			v.SetBool(true)
		case "false", "no", "off":
			v.SetBool(false)
		default:
			n.Mismatch(d.Faults, path, wanted(s))
		}
	case shape.Int:
		v.SetInt(d.integer(n, s, path))
	case shape.Float:
		x, _ := d.number(n, s, path)
		v.SetFloat(x)
	case shape.String:
		v.SetString(d.text(n, s, path))
	case shape.Text:
		if err := v.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(formula(n.Text))); err != nil {
			d.Faults.Addf(placeOf(err, n), "%s: %v", path, err)
		}
	case shape.File:
		content, err := d.Files.Read(n.Text)
		if err != nil {
			d.Faults.Addf(n.Place, "%s: %v", path, err)
		}
		v.Set(reflect.ValueOf(param.File{Path: n.Text, Content: content}))
	}
}

func (d Decoder) text(n *yamldoc.Node, s *shape.Shape, path string) string {
	if s.Enum == nil || slices.Contains(s.Enum, n.Text) {
		return n.Text
	}
	for _, value := range s.Enum {
		if SameKeyword(value, n.Text) {
			return value
		}
	}
	d.Faults.Unknown(n.Place, path+" must be "+s.Range()+", not", n.Text, s.Enum)
	return ""
}

var separators = strings.NewReplacer("_", "", "-", "", " ", "")

// SameKeyword reports whether two spellings differ only in letter case and in
// what separates their words.
func SameKeyword(a, b string) bool {
	return strings.EqualFold(separators.Replace(a), separators.Replace(b))
}

// formula reads every dash as a minus sign, which in prose it is not, and drops
// the line break that ends a block scalar. Offsets stay as they were.
func formula(text string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("‐‑‒–—−﹣－", r) {
			return '-'
		}
		return r
	}, strings.TrimRight(text, " \t\n"))
}

// placeOf points into a scalar if the error is a [param.Problem].
func placeOf(err error, n *yamldoc.Node) fault.Place {
	var problem param.Problem
	if errors.As(err, &problem) {
		return n.At(problem.Offset)
	}
	return n.Place
}
