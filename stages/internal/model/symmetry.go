package model

import (
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

type symmetrySpec struct {
	Rotation []planeSpec `yaml:"rotation" doc:"The planes that SO(2) rotates. The default slice fixes the phase of the first."`
	Flip     []string    `yaml:"flip" doc:"The variables that change sign together."`
}

type planeSpec struct {
	Plane []string `yaml:"plane" required:"true" doc:"The real and the imaginary part of a Fourier mode."`
	Mode  int      `yaml:"mode" default:"1" min:"-1000" max:"1000" doc:"How many times faster than the phase the plane turns; not 0."`
}

func (c *compilation) buildGroup(spec symmetrySpec) {
	if len(spec.Rotation) > 0 && len(spec.Flip) > 0 {
		c.report([]string{"symmetry", "flip"}, "a system has a rotation or a flip, not both; keep the rotation")
	}
	var used []int
	indices := func(names []string, path ...string) (found []int) {
		for k, name := range names {
			here := append(slices.Clone(path), strconv.Itoa(k))
			i := slices.Index(c.Variables, name)
			if i < 0 {
				c.report(here, "%q is not a variable%s", name, param.Suggest(name, c.Variables))
			} else if slices.Contains(used, i) {
				c.report(here, "the variable %q appears twice in the symmetry", name)
			}
			found, used = append(found, i), append(used, i)
		}
		return found
	}
	for k, plane := range spec.Rotation {
		path := []string{"symmetry", "rotation", strconv.Itoa(k)}
		switch found := indices(plane.Plane, append(path, "plane")...); {
		case len(found) != 2:
			c.report(append(path, "plane"), "a plane has two variables, not %d", len(found))
		case plane.Mode == 0:
			c.report(append(path, "mode"), "a plane of mode 0 does not turn; leave it out")
		default:
			c.Group.Planes = append(c.Group.Planes, symmetry.Plane{X: found[0], Y: found[1], Mode: plane.Mode})
		}
	}
	c.Group.Flip = indices(spec.Flip, "symmetry", "flip")
}

func (c *compilation) checkSymmetry(spec Spec) {
	for i, entry := range spec.Invariants {
		program := c.Names.Graph.Compile(c.Invariants[i].Node)
		c.problems = append(c.problems, c.checkUnchanged(program, entry.Value, "invariants", entry.Name)...)
	}
	if len(c.Velocity) == 0 {
		return
	}
	breakers, err := c.Group.Breakers(c.Names.Graph.Compile(c.Velocity...), c.Dim())
	if err != nil {
		c.report([]string{"symmetry"}, "the flow cannot be checked: %v", err)
	}
	var names []string
	for _, i := range breakers {
		names = append(names, c.Variables[i])
	}
	if len(names) > 0 {
		c.report([]string{"equations", names[0]}, "the declared symmetry is broken by the equation for %s; "+
			"check its terms and the symmetry's modes, or remove the symmetry", strings.Join(names, " and by that for "))
	}
}
