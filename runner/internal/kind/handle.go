package kind

import "reflect"

// Held returns the type that a handle stands for, and any other type as it is. A
// handle is a struct whose only field is unexported. It lets a package offer a few
// methods of a result, and promise nothing about what the result holds.
func Held(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Struct && t.NumField() == 1 && !t.Field(0).IsExported() {
		return t.Field(0).Type
	}
	return t
}

// Hold returns a value as the type t, which is its own or that of a handle for it.
func Hold(t reflect.Type, v reflect.Value) reflect.Value {
	if Held(t) != v.Type() || t == v.Type() {
		return v
	}
	// A struct of one field lies in memory as that field does.
	handle := reflect.New(t)
	reflect.NewAt(v.Type(), handle.UnsafePointer()).Elem().Set(v)
	return handle.Elem()
}
