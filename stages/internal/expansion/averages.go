package expansion

import "math"

// An Estimate is a value with an estimate of its absolute error. The error is
// NaN when there are too few orders to judge by.
type Estimate struct{ Value, Error float64 }

// A Row holds the averages from one truncation. All are NaN if it has no zero.
type Row struct {
	Order int
	// Cycles counts the prime cycles that the truncation uses.
	Cycles int
	// EscapeRate is −s at the zero, and MeanPeriod is ∂F/∂s there.
	EscapeRate, MeanPeriod Estimate
	// Means and Variances hold s′(0) and s″(0) for each observable. The variance is
	// that of the integral over a time t, divided by t.
	Means, Variances []Estimate
}

// HasZero reports whether the truncation has a real zero near 0.
func (r Row) HasZero() bool { return !math.IsNaN(r.EscapeRate.Value) }

// estimates lists all the averages, in the same order for every row.
func (r *Row) estimates() []*Estimate {
	all := []*Estimate{&r.EscapeRate, &r.MeanPeriod}
	for k := range r.Means {
		all = append(all, &r.Means[k], &r.Variances[k])
	}
	return all
}

func (e *Expansion) blankRow(order int) Row {
	observables := len(e.levels[0].integrals)
	row := Row{Order: order, Cycles: e.levels[order].cycles, Means: make([]Estimate, observables), Variances: make([]Estimate, observables)}
	for _, estimate := range row.estimates() {
		*estimate = Estimate{math.NaN(), math.NaN()}
	}
	return row
}

// Averages returns a row for each order from 1. Along the curve F(s(β), β) = 0,
//
//	s′ = −F_β / F_s,  s″ = −(F_ββ + 2 s′ F_βs + s′² F_ss) / F_s.
//
// The bracket is taken as one second derivative along the curve's tangent, so
// that a large mean does not cancel the digits of a small variance.
func (e *Expansion) Averages() []Row {
	rows := make([]Row, e.Orders())
	all := e.newPoint(e.Orders())
	for i := range rows {
		row := &rows[i]
		*row = e.blankRow(i + 1)
		p := &point{e: e, terms: all.terms[:row.Order+1]}
		if !p.moveToZero() {
			continue
		}
		slope := p.inS().first
		// Subtracting from 0, unlike negating, never gives −0.
		row.EscapeRate.Value, row.MeanPeriod.Value = 0-p.s, slope
		for k := range row.Means {
			mean := 0 - last(p.along(k, 1, 0)).first/slope
			row.Means[k].Value = mean
			row.Variances[k].Value = 0 - last(p.along(k, 1, mean)).second/slope
		}
		if row.Order == e.Orders() {
			p.estimateErrors(rows)
		}
	}
	return rows
}
