package param

import "fmt"

// A Problem is a fault in the parameters. The runner adds its file, line and column.
type Problem struct {
	// Path leads from the parameter struct to the faulty value, by keys and list
	// indices: {"equations", "x1"} or {"span", "0"}. Empty means the whole struct.
	Path []string
	// Offset counts the characters of the value that come before the fault.
	Offset int
	// Message says what is wrong and how to mend it.
	Message string
}

// Problemf returns a problem with the value of one key.
func Problemf(key, format string, args ...any) Problem {
	return Problem{Path: []string{key}, Message: fmt.Sprintf(format, args...)}
}

func (p Problem) Error() string { return p.Message }
