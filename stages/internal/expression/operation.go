package expression

import "math"

// Op is what a node does.
type Op uint8

// The operations. Those from Reciprocal on are functions of one operand, u.
const (
	// Sum is Constant + Σ Terms. With no terms it is a constant.
	Sum Op = iota
	Variable
	Product
	Reciprocal
	Sin
	Cos
	Exp
	Log
	Sqrt
	Tanh
	// Power raises its operand to Constant.
	Power
	Tan
	Atan
	Asin
	Acos
	Sinh
	Cosh

	// Sech is 1/cosh(u). It and the next three stand for formulas in which exp
	// would overflow although the result does not.
	Sech
	// Logistic is 1/(1 + exp(−u)).
	Logistic
	// Bose is 1/(exp(u) − 1).
	Bose
	// Softplus is log(1 + exp(u)).
	Softplus

	// Sign is −1, 0 or 1. Where it changes, a formula may jump.
	Sign
	// Side is −1 for u < 0, and otherwise 1. It chooses between pieces that meet
	// at u = 0, as in |u| = Side(u)·u, so where it changes a formula is continuous.
	Side
)

// Apply evaluates a function of one operand.
func (o Operation) Apply(u float64) float64 {
	if o.Op == Power {
		return math.Pow(u, o.Constant)
	}
	return evaluators[o.Op](u)
}

// Function returns Apply, as a function that does not choose the operation at each call.
func (o Operation) Function() func(u float64) float64 {
	if o.Op == Power {
		return o.Apply
	}
	return evaluators[o.Op]
}

var evaluators = [...]func(float64) float64{
	Reciprocal: func(u float64) float64 { return 1 / u },
	Sin:        math.Sin, Cos: math.Cos, Exp: math.Exp, Log: math.Log, Sqrt: math.Sqrt, Tanh: math.Tanh,
	Tan: math.Tan, Atan: math.Atan, Asin: asin, Acos: acos, Sinh: math.Sinh, Cosh: math.Cosh,
	Sech:     func(u float64) float64 { return 1 / math.Cosh(u) },
	Logistic: func(u float64) float64 { return 1 / (1 + math.Exp(-u)) },
	Bose:     func(u float64) float64 { return 1 / math.Expm1(u) },
	Softplus: func(u float64) float64 { return max(u, 0) + math.Log1p(math.Exp(-math.Abs(u))) },
	Sign:     sign, Side: side,
}

// asin and acos keep their digits near ±1, which those of package math do not.
func asin(u float64) float64 { return math.Atan2(u, math.Sqrt((1-u)*(1+u))) }

func acos(u float64) float64 { return math.Atan2(math.Sqrt((1-u)*(1+u)), u) }

func sign(u float64) float64 {
	if u == 0 {
		return 0
	}
	return side(u)
}

func side(u float64) float64 {
	switch {
	case u < 0:
		return -1
	case u >= 0:
		return 1
	}
	return math.NaN()
}
