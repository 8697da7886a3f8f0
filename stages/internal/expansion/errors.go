package expansion

import "math"

// estimateErrors fills in the errors of the rows, the last of which was found at
// the point. Its errors are those of truncation plus those of the cycles. Each
// earlier row adds its distance from the last.
func (p *point) estimateErrors(rows []Row) {
	best := &rows[len(rows)-1]
	columns := make([][]*Estimate, len(best.estimates()))
	for i := range rows {
		for j, estimate := range rows[i].estimates() {
			columns[j] = append(columns[j], estimate)
		}
	}
	for _, column := range columns {
		last(column).Error = p.e.truncationError(column)
	}
	p.addCycleErrors(best)
	for _, column := range columns {
		spreadError(column)
	}
}

// spreadError gives each estimate the error of the last, plus its distance from it.
func spreadError(column []*Estimate) {
	best := *last(column)
	for _, estimate := range column {
		estimate.Error = math.Abs(estimate.Value-best.Value) + best.Error
	}
}

// truncationError judges the last of a column of estimates, one for each order.
// An order that brings no new cycle barely moves the value, which is no sign of
// convergence, so it takes the place of the one before.
func (e *Expansion) truncationError(column []*Estimate) float64 {
	var sequence []float64
	cycles := 0
	for i, estimate := range column {
		if math.IsNaN(estimate.Value) {
			continue
		}
		if e.levels[i+1].cycles == cycles {
			sequence = sequence[:len(sequence)-1]
		}
		sequence, cycles = append(sequence, estimate.Value), e.levels[i+1].cycles
	}
	return remainder(sequence)
}

// addCycleErrors adds to first order what the errors of the weights do to the row.
//
// They change F by at most some δ, which moves the zero by δ/F_s. Each derivative
// of that change brings at most a factor of the longest period, or of the widest
// departure |A − ⟨a⟩T| of a term from the mean.
func (p *point) addCycleErrors(row *Row) {
	const margin = 3
	inaccurate, omitted := p.weightErrors()
	slope, escape := row.MeanPeriod.Value, row.EscapeRate
	row.EscapeRate.Error += (inaccurate.change + omitted.change) / slope
	var leak, unsettled float64
	if p.e.cut {
		// The true escape rate is unknown, but the weight that it has yet to settle
		// will move the other averages too, even one that happens to stand still.
		unsettled = escape.Error / stepMargin
	} else {
		// Nothing escapes from the whole attractor, so the escape rate measures the
		// weight that is lacking, which may be more or far less than its bound.
		leak = math.Abs(escape.Value)
		if measured := margin * ((leak+escape.Error)*slope + inaccurate.change); measured < omitted.change {
			omitted = weightError{measured, omitted.total * measured / omitted.change}
		}
	}
	shift, total := (inaccurate.change+omitted.change)/slope, inaccurate.total+omitted.total
	widen := func(e *Estimate, sensitivity, direct float64) {
		e.Error = max(e.Error, unsettled*sensitivity) + max(shift, leak)*sensitivity + direct
	}
	longest := p.e.longestPeriod(row.Order)
	widen(&row.MeanPeriod, slope*longest, slope*total)
	for k := range row.Means {
		mean, departure := row.Means[k].Value, 0.0
		for _, l := range p.e.levels {
			for i, integral := range l.integrals[k] {
				departure = max(departure, math.Abs(integral-mean*l.period[i]))
			}
		}
		// The integrals are taken to be as accurate as the weights, unless all are 0.
		var direct float64
		if departure > 0 || mean != 0 {
			direct = shift * (1 + math.Abs(mean)*longest)
		}
		widen(&row.Means[k], departure, direct)
		widen(&row.Variances[k], departure*departure, 2*direct*departure)
	}
}

// A weightError bounds a change of F, and the sum of the changes of the weights.
type weightError struct{ change, total float64 }

// weightErrors returns the errors from the cycles' accuracy, and from those omitted.
//
// In the series of ln F, a change at order n reaches F_N multiplied by F_{N−n},
// which is small at a zero: the errors of short cycles cancel as the cycles do.
func (p *point) weightErrors() (inaccurate, omitted weightError) {
	order := len(p.terms) - 1
	truncated := p.along(Stretching, 0, 0)
	reach := 0.0
	for n := 1; n <= order; n++ {
		l := &p.e.levels[n]
		var uncertainty, size float64
		for i, u := range l.uncertainty {
			uncertainty += u * (1 + math.Abs(p.s)) * math.Exp(-p.s*l.period[i])
			size += math.Abs(p.terms[n][i])
		}
		lacking := l.omitted * math.Exp(max(0, -p.s)*p.e.longestPeriod(n))
		reach = max(reach, math.Abs(truncated[order-n].value))
		if !p.e.logarithmic {
			reach = 1
		}
		inaccurate = weightError{inaccurate.change + uncertainty*reach + epsilon*size, inaccurate.total + uncertainty}
		omitted = weightError{omitted.change + lacking*reach, omitted.total + lacking}
	}
	return inaccurate, omitted
}
