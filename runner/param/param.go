// Package param holds the types that a stage's parameter struct is made of,
// beyond Go's own.
//
// The struct is the one source of a stage's keys, defaults, validation, schema
// and help. Its fields take these tags:
//
//	yaml:"max_length"       the key
//	doc:"..."               one or two sentences of help
//	default:"12"            the value when the key is absent, as YAML
//	required:"true"         the key must be present
//	min:"1" max:"40"        inclusive bounds on a number, or on each number of a list
//	above:"0"               an exclusive lower bound
//	enum:"rising,falling"   the values that a string may take
//
// A field is a bool, int, float64 or string; a struct of such fields; a [File];
// a slice, where one item stands for a list of one; a [Named] list; a pointer,
// nil when the key is absent; or a type whose pointer implements
// [encoding.TextUnmarshaler] and whose value implements [encoding.TextMarshaler].
// Such a type reads a scalar's source text, so that 011 stays a word, and its
// marshalled text is what the cache key sees, so it must be canonical. If its
// error is a [Problem], the Offset places the message inside the scalar.
package param

// An Entry is one key of a mapping whose keys the user chooses.
type Entry[T any] struct {
	Name  string
	Value T
}

// Named is a mapping whose keys the user chooses. It is sorted by name, since
// the order in the file must not change a result.
type Named[T any] []Entry[T]

// A File is a path, relative to the experiment file, with the content that it
// had when the experiment was loaded. Only the content enters the cache key.
type File struct {
	Path    string
	Content []byte
}
