// Package expression parses formulas, and turns them into a graph that can be
// differentiated exactly and evaluated.
package expression

import (
	"fmt"
	"strconv"
	"strings"
)

// An Error is a fault at a place in a formula.
type Error struct {
	// Offset counts the characters before the fault.
	Offset  int
	Message string
}

func (e *Error) Error() string { return e.Message }

func errorAt(offset int, format string, args ...any) *Error {
	return &Error{Offset: offset, Message: fmt.Sprintf(format, args...)}
}

// form is the kind of a node of the syntax tree. Operators stand for themselves.
type form rune

const (
	number   form = 'n'
	name     form = 'x'
	call     form = 'f'
	negation form = '~'
)

// Syntax is a formula as it was written, with its names not yet resolved.
type Syntax struct {
	form        form
	offset      int
	value       float64
	name        string
	left, right *Syntax
}

// String returns the formula in a canonical spelling that parses back to it.
func (s *Syntax) String() string {
	var b strings.Builder
	s.write(&b, 0)
	return b.String()
}

func (s *Syntax) precedence() int {
	switch s.form {
	case '+', '-':
		return 1
	case '*', '/':
		return 2
	case negation:
		return 3
	case '^':
		return 4
	}
	return 5
}

// write brackets the formula if it binds less tightly than least.
func (s *Syntax) write(b *strings.Builder, least int) {
	own := s.precedence()
	if own < least {
		b.WriteByte('(')
		defer b.WriteByte(')')
	}
	switch s.form {
	case number:
		b.WriteString(strconv.FormatFloat(s.value, 'g', -1, 64))
	case name:
		b.WriteString(s.name)
	case call:
		b.WriteString(s.name + "(")
		s.left.write(b, 0)
		if s.right != nil {
			b.WriteString(", ")
			s.right.write(b, 0)
		}
		b.WriteByte(')')
	case negation:
		b.WriteByte('-')
		s.left.write(b, own)
	case '^':
		s.left.write(b, own+1)
		b.WriteByte('^')
		s.right.write(b, own-1)
	case '+', '-':
		s.left.write(b, own)
		b.WriteString(" " + string(s.form) + " ")
		s.right.write(b, own+1)
	default:
		s.left.write(b, own)
		b.WriteRune(rune(s.form))
		s.right.write(b, own+1)
	}
}
