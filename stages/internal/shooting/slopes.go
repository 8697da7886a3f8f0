package shooting

import "math"

// Slopes returns, for each flight of a surveyed orbit, the factor by which it
// stretches the unstable direction. It is negative where that direction turns
// against a curve on the section, whose tangent at crossing k the function gives.
func (s *SectionSolver) Slopes(dst []float64, tangent func(k int, point []float64) []float64) []float64 {
	o, m := &s.orbit, s.transverse
	unstable, image := s.scales[:m], s.images[:m]
	transverse := func(dst []float64, i, k int) {
		s.inFrame(s.x, i, tangent(k, o.Point(i)))
		copy(dst, s.x[s.marginal:])
	}
	transverse(unstable, 0, 0)
	// The first time round only lets the vector settle on the unstable direction.
	for round := range 2 {
		dst = dst[:0]
		stretch := 1.0
		for i := range o.Len() {
			inFrame(image, s.maps[(i*s.size+s.marginal)*m:][:m*m], unstable, m)
			size := math.Sqrt(dot(image, image))
			stretch *= size
			for j := range unstable {
				unstable[j] = image[j] / size
			}
			last := i == o.Len()-1
			if !o.OnSection(i+1) || round == 0 && !last {
				continue
			}
			if last {
				transverse(image, 0, 0)
			} else {
				transverse(image, i+1, len(dst)+1)
			}
			if dot(image, unstable) < 0 {
				stretch = -stretch
				for j := range unstable {
					unstable[j] = -unstable[j]
				}
			}
			dst, stretch = append(dst, stretch), 1
		}
	}
	return dst
}

// Compact returns a copy of the orbit for keeping. A flight that stretches
// little becomes one segment, since its first point gives the rest accurately.
func (s *SectionSolver) Compact(slopes []float64) Orbit {
	const tame = 100
	o, flight := &s.orbit, -1
	kept := &s.previous
	kept.copyFrom(&Orbit{})
	for i := range o.Len() {
		if o.OnSection(i) {
			flight++
		} else if math.Abs(slopes[flight]) > tame {
			kept.Interior = append(kept.Interior, int32(kept.Len()))
		} else {
			kept.Times[kept.Len()-1] += o.Times[i]
			kept.Follow(-1, o.Element(i))
			continue
		}
		kept.Add(s.slice.Group, o.Point(i), o.Times[i], o.Element(i))
	}
	return kept.Clone()
}
