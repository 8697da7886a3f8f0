package spectral

import (
	"github.com/orbitrun/orbitrun/stages/internal/fourier"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A matrix acts on one mode of all the fields. It is held by rows.
type matrix []fourier.Complex

// A pattern says which parts of which entries can be other than 0 in a function of
// an operator's symbol. Only those are stored, and multiplied by.
type pattern struct {
	fields int
	parts  []entryPart
}

type entryPart struct {
	row, column int
	imaginary   bool
}

// newPattern collects the parts that occur in any power of the symbol.
func newPattern(l operator, fields int) pattern {
	p, seen := pattern{fields: fields}, map[entryPart]bool{}
	for i := range fields {
		p.parts, seen[entryPart{i, i, false}] = append(p.parts, entryPart{i, i, false}), true
	}
	for i := 0; i < len(p.parts); i++ {
		for _, t := range l {
			from := p.parts[i]
			if next := (entryPart{t.target, from.column, from.imaginary != (t.order%2 == 1)}); t.source == from.row && !seen[next] {
				p.parts, seen[next] = append(p.parts, next), true
			}
		}
	}
	return p
}

// numbers returns the stored parts of a symbol, times a factor.
func (p pattern) numbers(symbol []complex128, factor float64) (numbers []float64) {
	for _, e := range p.parts {
		if z := symbol[e.row*p.fields+e.column]; e.imaginary {
			numbers = append(numbers, factor*imag(z))
		} else {
			numbers = append(numbers, factor*real(z))
		}
	}
	return numbers
}

func (p pattern) at(m matrix, e entryPart) *fourier.Real {
	if e.imaginary {
		return &m[e.row*p.fields+e.column].Im
	}
	return &m[e.row*p.fields+e.column].Re
}

// An algebra writes arithmetic on matrices of a pattern, and on the vectors that they act on.
type algebra struct {
	*fourier.Writer
	pattern
}

// matrix makes one from its stored parts.
func (a algebra) matrix(part func(i int) fourier.Real) matrix {
	m := make(matrix, a.fields*a.fields)
	for i, e := range a.parts {
		*a.at(m, e) = part(i)
	}
	return m
}

// loadMatrix returns matrix number slot at a pointer.
func (a algebra) loadMatrix(p kernel.Pointer, slot int) matrix {
	return a.matrix(func(i int) fourier.Real { return a.Load(p, slot*len(a.parts)+i) })
}

// tabledMatrix is loadMatrix for a pointer that walks a table.
func (a algebra) tabledMatrix(p kernel.Pointer, slot int) matrix {
	return a.matrix(func(i int) fourier.Real { return fourier.Of(a.Block.Number(p, slot*len(a.parts)+i)) })
}

func (a algebra) storeMatrix(p kernel.Pointer, slot int, m matrix) {
	for i, e := range a.parts {
		a.Store(p, slot*len(a.parts)+i, *a.at(m, e))
	}
}

func (a algebra) identity(c float64) matrix {
	m := make(matrix, a.fields*a.fields)
	for i := range a.fields {
		m[i*a.fields+i].Re = fourier.Of(a.Block.Constant(c))
	}
	return m
}

// sum returns x + c·y, for two matrices or two vectors.
func (a algebra) sum(x matrix, c float64, y matrix) matrix {
	z := make(matrix, len(x))
	for i := range z {
		z[i] = a.Plus(x[i], y[i].Times(c))
	}
	return z
}

// scaled returns c·x.
func (a algebra) scaled(c fourier.Real, x matrix) matrix {
	z := make(matrix, len(x))
	for i := range z {
		z[i] = fourier.Complex{Re: a.Mul(c, x[i].Re), Im: a.Mul(c, x[i].Im)}
	}
	return z
}

func times(c float64, x matrix) matrix {
	z := make(matrix, len(x))
	for i := range z {
		z[i] = x[i].Times(c)
	}
	return z
}

// product returns m·x + y, where x and y are both matrices or both vectors. A nil y is 0.
func (a algebra) product(m, x, y matrix) matrix {
	z, columns := make(matrix, len(x)), len(x)/a.fields
	copy(z, y)
	for i := range z {
		for k := range a.fields {
			z[i] = a.ProductPlus(m[i/columns*a.fields+k], x[k*columns+i%columns], z[i])
		}
	}
	return z
}
