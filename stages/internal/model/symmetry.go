package model

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

type symmetrySpec struct {
	Rotation    []planeSpec `yaml:"rotation" doc:"The planes that SO(2) rotates. The default slice fixes the phase of the first."`
	Flip        []string    `yaml:"flip" doc:"The variables that change sign together. Beside a rotation they make a reflection, with one variable of each plane."`
	Translation bool        `yaml:"translation" doc:"For fields: a shift in x is a symmetry. The default slice fixes the phase of the first field's first mode."`
	Reflection  *[]string   `yaml:"reflection" doc:"For fields: x → −x is a symmetry, with a change of sign of the fields listed, which may be none."`
}

type planeSpec struct {
	Plane []string `yaml:"plane" required:"true" doc:"The real and the imaginary part of a Fourier mode."`
	Mode  int      `yaml:"mode" default:"1" min:"-1000" max:"1000" doc:"How many times faster than the phase the plane turns; not 0."`
}

// indices returns, for each name in a list at a path, the coordinates that it
// stands for: one for each site. It returns nil if the list has a fault.
func (c *compilation) indices(names []string, taken []int, path ...string) (found []int) {
	before, sites := len(c.problems), c.Names.ring.count()
	for k, name := range names {
		here, i := append(slices.Clone(path), strconv.Itoa(k)), slices.Index(c.spec.Variables, name)
		if i < 0 {
			c.report(here, "%q is not a variable%s", name, param.Suggest(name, c.spec.Variables))
		} else if slices.Contains(found, i*sites) || slices.Contains(taken, i*sites) {
			c.report(here, "the variable %q appears twice in the symmetry and the angles", name)
		}
		found = append(found, list.Make(sites, func(site int) int { return i*sites + site })...)
	}
	if len(c.problems) > before {
		return nil
	}
	return found
}

func (c *compilation) buildGroup() {
	taken := c.indices(c.spec.Angles, nil, "angles")
	c.Group.Angles = append(list.Make(len(taken), func(k int) symmetry.Angle { return symmetry.Angle{Index: taken[k], Period: 2 * math.Pi} }), c.Group.Angles...)
	spec, sites := c.spec.Symmetry, c.Names.ring.count()
	if spec == nil {
		return
	}
	if c.Names.domain != nil {
		c.buildDomainGroup(spec)
		return
	}
	if spec.Translation || spec.Reflection != nil {
		c.report([]string{"symmetry"}, "translation and reflection are for fields on a domain; other systems have rotation and flip")
	}
	c.Group.Flip = c.indices(spec.Flip, nil, "symmetry", "flip")
	for k, plane := range spec.Rotation {
		path := []string{"symmetry", "rotation", strconv.Itoa(k)}
		switch found := c.indices(plane.Plane, taken, append(path, "plane")...); {
		case len(plane.Plane) != 2:
			c.report(append(path, "plane"), "a plane has two variables, not %d", len(plane.Plane))
		case plane.Mode == 0:
			c.report(append(path, "mode"), "a plane of mode 0 does not turn; leave it out")
		case c.Discrete:
			c.report(path, "a map jumps, so its phase cannot be followed, and a rotation cannot be divided out; remove it, or write the map in polar coordinates")
		case found == nil:
		case len(c.Group.Flip) > 0 && slices.Contains(c.Group.Flip, found[0]) == slices.Contains(c.Group.Flip, found[sites]):
			c.report([]string{"symmetry", "flip"}, "beside a rotation, the flip must be a reflection, with one variable of the plane %v; mend it, or keep the rotation alone", plane.Plane)
		default:
			taken = append(taken, found...)
			for site := range sites {
				c.Group.Planes = append(c.Group.Planes, symmetry.Plane{X: found[site], Y: found[sites+site], Mode: plane.Mode})
			}
		}
	}
}

func (c *compilation) checkSymmetry() {
	for i, entry := range c.spec.Invariants {
		c.problems = append(c.problems, c.checkUnchanged(c.Names, c.Invariants[i].Node, entry.Value, "invariants", entry.Name)...)
	}
	if len(c.Equations) == 0 {
		return
	}
	if c.Names.domain != nil {
		c.checkDomainSymmetry()
		return
	}
	breakers, err := c.Group.Breakers(c.Names.Graph.Compile(c.Equations...), c.Dim())
	if err != nil {
		c.report([]string{"symmetry"}, "the flow cannot be checked: %v", err)
	}
	names := slices.Compact(list.Make(len(breakers), func(k int) string { return c.rulePath(breakers[k])[1] }))
	if len(names) > 0 {
		c.report(c.rulePath(breakers[0]), "the declared symmetry is broken by the equation for %s; "+
			"check its terms and the symmetry's modes, or remove the symmetry", strings.Join(names, " and by that for "))
	}
}
