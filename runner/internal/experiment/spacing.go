package experiment

import (
	"math/big"
	"reflect"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

// Range is an axis of evenly spaced numbers.
type Range struct {
	From  float64 `yaml:"from" required:"true" doc:"The first value."`
	To    float64 `yaml:"to" required:"true" doc:"The last value."`
	Count int     `yaml:"count" required:"true" min:"1" doc:"The number of values."`
}

// spaced returns the values of an axis that is a Range.
func (e *Experiment) spaced(o override, faults *fault.List) []*yamldoc.Node {
	at := o.value.Place
	s, err := shape.Of(reflect.TypeFor[Range]())
	if err != nil {
		faults.Addf(at, "%v", err)
		return nil
	}
	v, ok := e.decoder(faults).Struct(o.value, s, o.String(), "the range of "+o.String()+" has no key")
	if !ok {
		return nil
	}
	r := v.Interface().(Range)
	if r.Count > MaxPoints {
		faults.Addf(at, "a count of %d passes the limit of %d points in a sweep; split it", r.Count, MaxPoints)
		return nil
	}
	if (r.Count == 1) != (r.From == r.To) {
		faults.Addf(at, "the range of %s must have a count of 1 if its ends are equal, and a larger one if not", o.target)
		return nil
	}
	values := make([]*yamldoc.Node, r.Count)
	for i := range values {
		exact := r.value(i)
		x, _ := exact.Float64()
		if o.shape.Present().Class == shape.Int && !exact.IsInt() {
			faults.Addf(at, "%s must be a whole number, but this range gives %s; change its count", o.target, shape.FormatNumber(x))
			return nil
		}
		values[i] = &yamldoc.Node{Form: yamldoc.Scalar, Place: at, Text: shape.FormatNumber(x)}
	}
	return values
}

// value interpolates exactly between the ends as decimals. So a tenth of the way
// from 0 to 3 is the 0.3 that a user would type, with the same cache key, and not
// 0.30000000000000004.
func (r Range) value(i int) *big.Rat {
	from, _ := new(big.Rat).SetString(shape.FormatNumber(r.From))
	x, _ := new(big.Rat).SetString(shape.FormatNumber(r.To))
	x.Sub(x, from).Mul(x, big.NewRat(int64(i), int64(max(r.Count-1, 1))))
	return x.Add(x, from)
}
