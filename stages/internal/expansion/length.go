package expansion

// ByLength returns the expansion whose order N keeps every product of cycles
// with at most N symbols in all, repeats included: n_p r ≤ N.
func ByLength(set Set, f Function, orders int) (*Expansion, error) {
	if err := set.check(); err != nil {
		return nil, err
	}
	e := newExpansion(set, orders)
	e.logarithmic = true
	integrals := make([]float64, len(e.levels[0].integrals))
	for i := range set.Cycles {
		c := &set.Cycles[i]
		e.admit(c, c.length())
		for r := 1; r*c.length() <= orders; r++ {
			clear(integrals)
			c.accumulate(integrals, r)
			repeats := float64(r)
			e.levels[r*c.length()].add(-f.weight(c, r)/repeats, repeats*c.uncertainty(), repeats*c.Period, integrals)
		}
	}
	for _, o := range set.Omitted {
		if len(o.Word) <= orders {
			e.levels[len(o.Word)].omitted += o.Weight
		}
	}
	return e, nil
}
