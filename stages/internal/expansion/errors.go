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
	change, total := p.weightErrors()
	slope := row.MeanPeriod.Value
	shift := change / slope
	row.EscapeRate.Error += shift
	if !p.e.cut {
		shift = max(shift, math.Abs(row.EscapeRate.Value))
	}
	row.MeanPeriod.Error += slope * (total + shift*p.e.longestPeriod(row.Order))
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
			direct = change / slope * (1 + math.Abs(mean)*p.e.longestPeriod(row.Order))
		}
		row.Means[k].Error += shift*departure + direct
		row.Variances[k].Error += (shift*departure + 2*direct) * departure
	}
}

// weightErrors bounds the change of F, and the sum of the changes of the weights.
//
// In the series of ln F, a change at order n reaches F_N multiplied by F_{N−n},
// which is small at a zero: the errors of short cycles cancel as the cycles do.
func (p *point) weightErrors() (change, total float64) {
	order := len(p.terms) - 1
	truncated := p.along(Stretching, 0, 0)
	reach := 0.0
	for n := 1; n <= order; n++ {
		l := &p.e.levels[n]
		uncertainty, size := l.omitted*math.Exp(max(0, -p.s)*p.e.longestPeriod(n)), 0.0
		for i, u := range l.uncertainty {
			uncertainty += u * (1 + math.Abs(p.s)) * math.Exp(-p.s*l.period[i])
			size += math.Abs(p.terms[n][i])
		}
		if reach = max(reach, math.Abs(truncated[order-n].value)); !p.e.logarithmic {
			reach = 1
		}
		change += uncertainty*reach + epsilon*size
		total += uncertainty
	}
	return change, total
}
