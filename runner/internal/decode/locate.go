package decode

import (
	"strconv"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
	"github.com/orbitrun/orbitrun/runner/param"
)

// Locate returns the place of a problem with the value that was decoded from n.
// If its path leads to something that is not written, as a default is not, the
// place is that of the nearest thing that is.
func Locate(n *yamldoc.Node, s *shape.Shape, problem param.Problem) fault.Place {
	place := n.Place
	for _, step := range problem.Path {
		s = s.Present()
		if s.Class == shape.List {
			i, err := strconv.Atoi(step)
			nodes := items(n, s)
			if err != nil || i < 0 || i >= len(nodes) {
				return place
			}
			n, s, place = nodes[i], s.Elem, nodes[i].Place
			continue
		}
		p, written := n.Find(step)
		if !written {
			return place
		}
		n, place = p.Value, p.Place
		if f := s.Field(step); f != nil {
			s = f.Shape
		} else if s.Class == shape.Named {
			s = s.Elem
		}
	}
	if n.Form == yamldoc.Scalar {
		return n.At(problem.Offset)
	}
	return place
}
