package expression

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Limits on a formula, far above what equations need.
const (
	MaxLength  = 100_000
	MaxNesting = 200
)

// Parse reads a formula made of numbers, names, + - * /, ^ or **, brackets and
// calls of functions. A power binds tighter than a sign: -x^2 is -(x^2).
func Parse(text string) (*Syntax, *Error) {
	p := parser{text: []rune(text)}
	if len(p.text) > MaxLength {
		return nil, errorAt(0, "the expression is longer than the limit of %d characters; split it with define", MaxLength)
	}
	if p.peek() == end {
		return nil, errorAt(0, "the expression is empty")
	}
	s := p.sum()
	if p.peek() != end {
		p.unexpected()
	}
	if p.err != nil {
		return nil, p.err
	}
	return s, nil
}

// IsName reports whether text can name a variable or a parameter.
func IsName(text string) bool {
	for i, r := range text {
		if !startsName(r) && (i == 0 || !continuesName(r)) {
			return false
		}
	}
	return text != ""
}

func startsName(r rune) bool { return unicode.IsLetter(r) || r == '_' }

func continuesName(r rune) bool {
	return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) || r >= '₀' && r <= '₉'
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

const end rune = -1

// A parser keeps its first error, and from then on sees only the end of the text.
type parser struct {
	text      []rune
	at, depth int
	err       *Error
}

func (p *parser) fail(offset int, format string, args ...any) {
	if p.err == nil {
		p.err = errorAt(offset, format, args...)
	}
}

// char returns the character at i, with typeset operators made plain.
func (p *parser) char(i int) rune {
	if p.err != nil || i >= len(p.text) {
		return end
	}
	switch r := p.text[i]; r {
	case '−', '–':
		return '-'
	case '×', '·', '⋅', '∗':
		return '*'
	default:
		return r
	}
}

func (p *parser) peek() rune {
	for unicode.IsSpace(p.char(p.at)) {
		p.at++
	}
	return p.char(p.at)
}

func (p *parser) unexpected() {
	switch r := p.peek(); {
	case r == end:
		p.fail(p.at, "the expression ends where a number, a name or a bracket should follow")
	case r == ',':
		p.fail(p.at, `unexpected ","; write a decimal point, not a decimal comma`)
	case r == ')':
		p.fail(p.at, `unexpected ")"; it closes no bracket, or nothing stands before it`)
	case r == '²' || r == '³':
		p.fail(p.at, "unexpected %q; write a power with ^, as in x^2", string(r))
	case startsName(r) || isDigit(r) || r == '(':
		p.fail(p.at, "an operator is missing before %q; write a product with *, as in 2*x", string(r))
	default:
		p.fail(p.at, "unexpected %q in the expression", string(r))
	}
}

func (p *parser) sum() *Syntax { return p.chain('+', '-', p.product) }

func (p *parser) product() *Syntax { return p.chain('*', '/', p.signed) }

// chain reads operands joined by either operator, grouping them from the left.
func (p *parser) chain(one, other rune, operand func() *Syntax) *Syntax {
	s := operand()
	for r := p.peek(); r == one || r == other; r = p.peek() {
		s = &Syntax{form: form(r), offset: p.at, left: s}
		p.at++
		s.right = operand()
	}
	return s
}

func (p *parser) signed() *Syntax {
	p.depth++
	if p.depth > MaxNesting {
		p.fail(p.at, "the expression is nested deeper than the limit of %d; split it with define", MaxNesting)
	}
	defer func() { p.depth-- }()
	switch p.peek() {
	case '+':
		p.at++
		return p.signed()
	case '-':
		s := &Syntax{form: negation, offset: p.at}
		p.at++
		s.left = p.signed()
		return s
	}
	s := &Syntax{form: '^', left: p.atom()}
	switch r := p.peek(); {
	case r == '^':
		s.offset, p.at = p.at, p.at+1
	case r == '*' && p.char(p.at+1) == '*':
		s.offset, p.at = p.at, p.at+2
	default:
		return s.left
	}
	s.right = p.signed()
	return s
}

func (p *parser) atom() *Syntax {
	switch r := p.peek(); {
	case r == '(':
		return p.bracketed()
	case isDigit(r) || r == '.' && isDigit(p.char(p.at+1)):
		return p.number()
	case startsName(r):
		return p.nameOrCall()
	}
	p.unexpected()
	return nil
}

func (p *parser) bracketed() *Syntax {
	open := p.at
	p.at++
	s := p.sum()
	p.closeBracket(open)
	return s
}

func (p *parser) closeBracket(open int) {
	switch p.peek() {
	case ')':
		p.at++
	case end:
		p.fail(open, `this bracket is never closed; add ")"`)
	default:
		p.unexpected()
	}
}

// number reads a decimal number, with Go's 5_000 and Fortran's 5d3.
func (p *parser) number() *Syntax {
	s := &Syntax{form: number, offset: p.at}
	var spelling []byte
	digits := func() {
		for r := p.char(p.at); isDigit(r) || r == '_' && isDigit(p.char(p.at+1)); r = p.char(p.at) {
			if r != '_' {
				spelling = append(spelling, byte(r))
			}
			p.at++
		}
	}
	digits()
	if p.char(p.at) == '.' {
		spelling = append(spelling, '.')
		p.at++
		digits()
	}
	if strings.ContainsRune("eEdD", p.char(p.at)) {
		sign := p.char(p.at + 1)
		if isDigit(sign) {
			spelling, p.at = append(spelling, 'e'), p.at+1
			digits()
		} else if (sign == '+' || sign == '-') && isDigit(p.char(p.at+2)) {
			spelling, p.at = append(spelling, 'e', byte(sign)), p.at+2
			digits()
		}
	}
	var err error
	if s.value, err = strconv.ParseFloat(string(spelling), 64); err != nil || math.IsInf(s.value, 0) {
		p.fail(s.offset, "%s is too large for double precision", spelling)
	}
	return s
}
