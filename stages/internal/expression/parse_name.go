package expression

import (
	"strconv"
	"strings"
	"unicode"
)

// nameOrCall reads x, x[1] or f(x).
func (p *parser) nameOrCall() *Syntax {
	s := &Syntax{form: name, offset: p.at}
	for continuesName(p.char(p.at)) {
		p.at++
	}
	s.name = string(p.text[s.offset:p.at])
	switch f, next := functionNamed(s.name), p.peek(); {
	case next == '(' && f.name != "":
		return p.arguments(s, f)
	case f.reserved || f.name != "" && (startsName(next) || isDigit(next)):
		p.fail(s.offset, "the function %s needs its argument in brackets", s.name)
	case (next == '(' || next == '[') && p.delayFollows():
		p.fail(s.offset, "%q is not a function, and a variable at an earlier time would make this a delay equation, which is not supported; "+
			"the functions are %s, and a product needs *", s.name, functionNames())
	case next == '(':
		p.fail(s.offset, "%q is not a function; the functions are %s, and a product needs *", s.name, functionNames())
	case next == '[':
		s.name += p.index()
	}
	return s
}

// delayFollows reports whether the bracket at hand opens with "t -", as in x(t - 1).
func (p *parser) delayFollows() bool {
	ahead := *p
	ahead.at++
	if ahead.peek() != 't' {
		return false
	}
	ahead.at++
	return ahead.peek() == '-'
}

func (p *parser) arguments(s *Syntax, f function) *Syntax {
	open := p.at
	p.at++
	s.form, s.left = call, p.sum()
	for p.peek() == ',' && f.binary != nil && (s.right == nil || f.chains) {
		if s.right != nil {
			s = &Syntax{form: call, offset: s.offset, name: s.name, left: s}
		}
		p.at++
		s.right = p.sum()
	}
	switch next := p.peek(); {
	case f.binary != nil && (next == ',' || next == ')' && s.right == nil):
		p.fail(s.offset, "the function %s takes two arguments, as in %[1]s(y, x)", s.name)
	case next == ',':
		p.fail(p.at, `unexpected ","; %s takes one argument, and a number has a decimal point, not a decimal comma`, s.name)
	}
	p.closeBracket(open)
	return s
}

// index reads a whole number in square brackets, and returns its canonical spelling.
func (p *parser) index() string {
	open := p.at
	var spelling strings.Builder
	p.at++
	if r := p.peek(); r == '+' || r == '-' {
		spelling.WriteRune(r)
		p.at++
	}
	for p.peek(); unicode.IsDigit(p.char(p.at)); p.at++ {
		spelling.WriteRune(p.char(p.at))
	}
	i, err := strconv.ParseInt(spelling.String(), 10, 32)
	if err != nil || p.peek() != ']' {
		p.fail(open, "square brackets hold the whole number of a neighbour on a ring, as in x[1] or x[-2]")
	}
	p.at++
	return "[" + strconv.FormatInt(i, 10) + "]"
}
