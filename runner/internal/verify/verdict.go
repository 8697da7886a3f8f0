// Package verify judges whether two computations of a stage differ by more than
// rounding can explain.
package verify

import (
	"fmt"
	"math"
)

// A Verdict says how two results differ. The later ones are the worse.
type Verdict int

const (
	// Identical results have the same bits.
	Identical Verdict = iota
	// Rounding means that every number is within the tolerance.
	Rounding
	// Amplified means that the results part at the level of rounding and drift
	// apart, as chaotic trajectories from two processors do.
	Amplified
	// Missing means that there is nothing to compare with.
	Missing
	// Different is a real difference.
	Different
)

func (v Verdict) String() string {
	return [...]string{"identical", "rounding", "amplified", "missing", "different"}[v]
}

// Passes reports whether the verdict confirms a result.
func (v Verdict) Passes() bool { return v <= Amplified }

// A Finding is a verdict with its grounds.
type Finding struct {
	Verdict Verdict
	Detail  string
}

// Findingf returns a finding with a formatted detail.
func Findingf(v Verdict, format string, args ...any) Finding {
	return Finding{v, fmt.Sprintf(format, args...)}
}

// Worse returns the worse finding, or f if they are as bad.
func (f Finding) Worse(g Finding) Finding {
	if g.Verdict > f.Verdict {
		return g
	}
	return f
}

// A Standard says what may be put down to rounding.
type Standard struct {
	// Tolerance bounds the difference of two numbers, relative to the larger of them
	// and of the scale of their neighbours, which counts for at most 1. So a
	// residual near zero may differ wholly, and a system in small units may not.
	Tolerance float64
	// Foreign is set if the results come from different processors or code. Only
	// then can they round differently at all, and so drift apart.
	Foreign bool
	// OtherCode is set if the code differs, whose tables may have fewer columns.
	OtherCode bool
	// Adrift is set if the stage's inputs have drifted apart already.
	Adrift bool
}

// distance is the measure that the tolerance bounds.
func distance(a, b, scale float64) float64 {
	if a == b || math.IsNaN(a) && math.IsNaN(b) {
		return 0
	}
	if d := math.Abs(a-b) / max(math.Abs(a), math.Abs(b), min(scale, 1)); !math.IsNaN(d) {
		return d
	}
	return math.Inf(1)
}

// widen returns the scale of some numbers once x is among them.
func widen(scale, x float64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return scale
	}
	return max(scale, math.Abs(x))
}
