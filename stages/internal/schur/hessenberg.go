package schur

// reduce makes the last factor upper Hessenberg and the others upper triangular.
func (s *Solver) reduce() {
	n, size := s.n, s.n*s.n
	for at := 0; at+size < len(s.factors); at += size {
		factor, next := s.factors[at:at+size], s.factors[at+size:at+2*size]
		for j := range n - 1 {
			for i := n - 2; i >= j; i-- {
				g := eliminate(factor, n, i, j)
				g.columns(next, n, i)
				s.record(g, at+size, i)
			}
		}
	}
	for j := range n - 2 {
		for i := n - 2; i > j; i-- {
			s.chase(eliminate(s.last(), n, i, j), i)
		}
	}
}

// chase completes the change of basis that has rotated rows i and i+1 of the
// last factor by g. The columns of the first factor must follow, which spoils
// its triangle; the rotation that mends it spoils the next, and so on round to
// the columns of the last factor.
func (s *Solver) chase(g rotation, i int) {
	n, size := s.n, s.n*s.n
	triangular := s.triangular()
	for at := 0; at < len(triangular); at += size {
		s.record(g, at, i)
		factor := triangular[at : at+size]
		g.columns(factor[:(i+2)*n], n, i)
		g = eliminate(factor, n, i, i)
	}
	s.record(g, len(triangular), i)
	g.columns(s.last(), n, i)
}

// turn starts a change of basis by g in the plane (i, i+1), and completes it.
func (s *Solver) turn(g rotation, i int) {
	g.rows(s.last(), s.n, i, 0)
	s.chase(g, i)
}

// record rotates the basis on which the factor at the given offset acts.
func (s *Solver) record(g rotation, at, i int) {
	if s.bases != nil {
		g.columns(s.bases[at:at+s.n*s.n], s.n, i)
	}
}
