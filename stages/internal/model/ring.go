package model

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/param"
)

// A ring repeats some names on sites that lie in a circle. The name x then stands
// for x_1 to x_N, by the site, and x[k] for its value k sites further on. A system
// that is no ring has 0 sites.
type ring struct {
	sites int
	names []string
}

// count is the number of times that each formula is built.
func (r ring) count() int { return max(r.sites, 1) }

// at returns a name as it is at a site, counted from 0.
func (r ring) at(name string, site int) string {
	if !slices.Contains(r.names, name) {
		return name
	}
	return name + "_" + strconv.Itoa(1+(site%r.sites+r.sites)%r.sites)
}

// resolve returns the symbol's name for a name in a formula at a site.
func (r ring) resolve(name string, site int) (string, error) {
	base, rest, bracketed := strings.Cut(name, "[")
	offset, _ := strconv.Atoi(strings.TrimSuffix(rest, "]")) // The parser admits only whole numbers.
	switch {
	case bracketed && r.sites == 0:
		return "", fmt.Errorf("%s names a neighbour on a ring, but the system has no ring; add ring, the number of sites", name)
	case bracketed && !slices.Contains(r.names, base):
		return "", fmt.Errorf("%q is not a variable or a defined name, so it has no neighbours%s", base, param.Suggest(base, r.names))
	}
	return r.at(base, site+offset), nil
}
