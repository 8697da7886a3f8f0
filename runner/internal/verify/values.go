package verify

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
)

// Output compares two outputs of one type, including what no table shows.
func (s Standard) Output(recomputed, recorded reflect.Value) Finding {
	var w walk
	w.compare(recomputed, recorded, 0)
	switch {
	case w.worst == 0:
		return Finding{}
	case w.worst <= s.Tolerance:
		return Findingf(Rounding, "by at most %.1e, in %s", w.worst, w.where)
	}
	return Finding{Different, w.where}
}

// A walk finds where two values differ most.
type walk struct {
	path  []step
	worst float64
	where string
}

type step struct {
	field string
	index int
}

func (w *walk) compare(a, b reflect.Value, scale float64) {
	switch a.Kind() {
	case reflect.Float32, reflect.Float64:
		w.note(distance(a.Float(), b.Float(), scale), "", a, b)
	case reflect.Complex64, reflect.Complex128:
		x, y := a.Complex(), b.Complex()
		scale = widen(widen(scale, real(x)), imag(x))
		w.note(max(distance(real(x), real(y), scale), distance(imag(x), imag(y), scale)), "", a, b)
	case reflect.Pointer:
		if a.IsNil() != b.IsNil() {
			w.note(math.Inf(1), "absent: ", reflect.ValueOf(a.IsNil()), reflect.ValueOf(b.IsNil()))
		} else if !a.IsNil() {
			w.compare(a.Elem(), b.Elem(), scale)
		}
	case reflect.Struct:
		w.parts(a.NumField(), scale, a.Field, b.Field, func(i int) step { return step{field: a.Type().Field(i).Name} })
	case reflect.Slice, reflect.Array:
		if a.Len() != b.Len() {
			w.note(math.Inf(1), "length ", reflect.ValueOf(a.Len()), reflect.ValueOf(b.Len()))
		} else {
			w.parts(a.Len(), scale, a.Index, b.Index, func(i int) step { return step{index: i} })
		}
	default:
		if !a.Equal(b) {
			w.note(math.Inf(1), "", a, b)
		}
	}
}

func (w *walk) parts(n int, scale float64, a, b func(int) reflect.Value, name func(int) step) {
	for i := range n {
		if part := a(i); part.CanFloat() {
			scale = widen(scale, part.Float())
		}
	}
	for i := range n {
		w.path = append(w.path, name(i))
		w.compare(a(i), b(i), scale)
		w.path = slices.Delete(w.path, len(w.path)-1, len(w.path))
	}
}

func (w *walk) note(gap float64, what string, a, b reflect.Value) {
	if gap <= w.worst {
		return
	}
	var path strings.Builder
	for _, s := range w.path {
		if s.field != "" {
			path.WriteString("." + s.field)
		} else {
			fmt.Fprintf(&path, "[%d]", s.index)
		}
	}
	w.worst, w.where = gap, fmt.Sprintf("output%s: %s%v, recorded as %v", &path, what, a, b)
}
