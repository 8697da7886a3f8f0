package verify

import (
	"fmt"
	"math"
	"reflect"
	"strings"
)

// Output compares two outputs of one type, including what no table shows. It
// cannot know which numbers belong together, so all of them set the scale.
func (s Standard) Output(recomputed, recorded reflect.Value) Finding {
	w := walk{scale: magnitude(recomputed)}
	w.compare(recomputed, recorded)
	switch {
	case w.worst == 0:
		return Finding{}
	case w.worst <= s.Tolerance:
		return Findingf(Rounding, "by at most %.1e, in %s", w.worst, w.where)
	}
	return Finding{Different, w.where}
}

// magnitude returns the size of the largest finite float in a value.
func magnitude(v reflect.Value) (largest float64) {
	switch v.Kind() {
	case reflect.Float32, reflect.Float64:
		return widen(0, v.Float())
	case reflect.Complex64, reflect.Complex128:
		return widen(widen(0, real(v.Complex())), imag(v.Complex()))
	case reflect.Pointer:
		return magnitude(v.Elem())
	case reflect.Struct:
		for i := range v.NumField() {
			largest = max(largest, magnitude(v.Field(i)))
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			largest = max(largest, magnitude(v.Index(i)))
		}
	}
	return largest
}

// A walk finds where two values differ most.
type walk struct {
	scale float64
	path  []step
	worst float64
	where string
}

type step struct {
	field string
	index int
}

func (w *walk) compare(a, b reflect.Value) {
	switch a.Kind() {
	case reflect.Float32, reflect.Float64:
		w.note(distance(a.Float(), b.Float(), w.scale), "", a, b)
	case reflect.Complex64, reflect.Complex128:
		x, y := a.Complex(), b.Complex()
		w.note(max(distance(real(x), real(y), w.scale), distance(imag(x), imag(y), w.scale)), "", a, b)
	case reflect.Pointer:
		if a.IsNil() != b.IsNil() {
			w.note(math.Inf(1), "absent: ", reflect.ValueOf(a.IsNil()), reflect.ValueOf(b.IsNil()))
		} else if !a.IsNil() {
			w.compare(a.Elem(), b.Elem())
		}
	case reflect.Struct:
		w.parts(a.NumField(), a.Field, b.Field, func(i int) step { return step{field: a.Type().Field(i).Name} })
	case reflect.Slice, reflect.Array:
		if a.Len() != b.Len() {
			w.note(math.Inf(1), "length ", reflect.ValueOf(a.Len()), reflect.ValueOf(b.Len()))
		} else {
			w.parts(a.Len(), a.Index, b.Index, func(i int) step { return step{index: i} })
		}
	default:
		if !a.Equal(b) {
			w.note(math.Inf(1), "", a, b)
		}
	}
}

func (w *walk) parts(n int, a, b func(int) reflect.Value, name func(int) step) {
	for i := range n {
		w.path = append(w.path, name(i))
		w.compare(a(i), b(i))
		w.path = w.path[:len(w.path)-1]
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
