package datafile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
	"codeberg.org/sbinet/npyio/npy/float16"

	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

// An array is one of NumPy's, seen as a table with a row for each time. Its numbers
// are read only if they are wanted, since an archive may hold much else.
type array struct {
	// name is empty in an .npy file.
	name          string
	open          func() (io.ReadCloser, error)
	rows, columns int
	// byColumn says that the numbers are stored one column after another.
	byColumn bool
	// fault, if not nil, says why the array is no table of numbers.
	fault  error
	values []float64
}

var errScalar = errors.New("is a single number; save an array with a row for each time")

// realType matches the types, as a header spells them, that are read.
var realType = lazyPattern(`^'[<>|=]?([iu][1248]|f[248])'$`)

// describeArray reads an array's header. Time runs along the first axis, unless the
// second is the longer and has more entries than the widest table expected.
func describeArray(name string, open func() (io.ReadCloser, error), widest int) *array {
	a := &array{name: name, open: open, columns: 1}
	a.fault = a.withReader(func(r *npy.Reader) error {
		stored := r.Header.Descr
		switch {
		case !realType().MatchString(stored.Type):
			return wrongType(stored.Type)
		case len(stored.Shape) == 0:
			return errScalar
		case len(stored.Shape) > 2:
			return fmt.Errorf("has %d axes, of lengths %v; reshape it to a row for each time and a column for each variable", len(stored.Shape), stored.Shape)
		}
		rows, columns, byColumn := stored.Shape[0], 1, stored.Fortran
		if len(stored.Shape) == 2 {
			columns = stored.Shape[1]
		}
		if columns > rows && (columns > widest || rows == 1) {
			rows, columns, byColumn = columns, rows, !byColumn
		}
		switch {
		case rows < 2 || columns < 1:
			return fmt.Errorf("has the shape %v, and a trajectory needs at least 2 rows of numbers", stored.Shape)
		case rows > reduction.MaxNumbers/columns:
			return fmt.Errorf("has the shape %v, past the limit of %d numbers; save a part of it", stored.Shape, reduction.MaxNumbers)
		}
		a.rows, a.columns, a.byColumn = rows, columns, byColumn
		return nil
	})
	return a
}

func wrongType(spelling string) error {
	switch kind := strings.TrimLeft(spelling, "'<>|="); {
	case strings.HasPrefix(kind, "["):
		return errors.New("has named fields; save each field under its name, with numpy.savez")
	case strings.HasPrefix(kind, "c"):
		return errors.New("holds complex numbers; save their real and imaginary parts as separate columns")
	case strings.HasPrefix(kind, "O"):
		return errors.New("holds Python objects, not numbers; convert it with astype(float)")
	}
	return fmt.Errorf("has the dtype %s, which is not an integer or a float of up to 64 bits; convert it with astype(float)", spelling)
}

// withReader gives errors that go on from the array's name. The library panics on
// some damaged files, and that becomes an error too.
func (a *array) withReader(use func(*npy.Reader) error) (err error) {
	defer func() {
		if recover() != nil {
			err = damaged(errors.New("its header is malformed or does not fit its data"))
		}
	}()
	file, err := a.open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = file.Close() }()
	r, err := npy.NewReader(file)
	if err != nil {
		return damaged(err)
	}
	return use(r)
}

func damaged(cause error) error {
	return fmt.Errorf("cannot be read, and may be cut short or damaged (%w); save it again with numpy.save", cause)
}

// load reads the numbers, if they have not been read.
func (a *array) load() error {
	if a.fault == nil && a.values == nil {
		a.fault = a.withReader(func(r *npy.Reader) error {
			var stored npy.Array
			if err := r.Read(&stored); err != nil {
				return damaged(err)
			}
			a.values = toFloats(stored)
			switch want := a.rows * a.columns; {
			case len(a.values) < want:
				return damaged(fmt.Errorf("it has %d of its %d numbers", len(a.values), want))
			case len(a.values) > want:
				return errors.New("is followed by more data; save one array to a file, or several with numpy.savez")
			}
			return nil
		})
	}
	if a.fault != nil {
		return errorAt(0, "%s %v", a, a.fault)
	}
	return nil
}

func (a *array) String() string {
	if a.name == "" {
		return "the array"
	}
	return "the array " + strconv.Quote(a.name)
}

func (a *array) at(row, column int) float64 {
	if a.byColumn {
		return a.values[column*a.rows+row]
	}
	return a.values[row*a.columns+column]
}

func toFloats(stored npy.Array) []float64 {
	switch data := stored.Data().(type) {
	case []float64:
		return data
	case []float32:
		return convert(data)
	case []float16.Num:
		values := make([]float64, len(data))
		for i, half := range data {
			// The library leaves a subnormal number with the exponent's bias of 32 bits.
			if values[i] = float64(half.Float32()); math.Abs(values[i]) < 0x1p-126 {
				values[i] *= 0x1p112
			}
		}
		return values
	case []int8:
		return convert(data)
	case []int16:
		return convert(data)
	case []int32:
		return convert(data)
	case []int64:
		return convert(data)
	case []uint8:
		return convert(data)
	case []uint16:
		return convert(data)
	case []uint32:
		return convert(data)
	case []uint64:
		return convert(data)
	}
	return nil
}

func convert[T int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64 | float32](data []T) []float64 {
	values := make([]float64, len(data))
	for i, x := range data {
		values[i] = float64(x)
	}
	return values
}
