package fault

import "github.com/orbitrun/orbitrun/runner/param"

// Unknown records `LEAD "NAME"` with the nearest of the valid names.
func (l *List) Unknown(at Place, lead, name string, valid []string) {
	if l.Full() {
		valid = nil // The search is slow, and its result would be dropped.
	}
	l.Addf(at, "%s %s%s", lead, Quote(name), param.Suggest(name, valid))
}
