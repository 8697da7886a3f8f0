package experiment

import (
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

// An axis is an override that takes each of several values in turn.
type axis struct {
	override
	values []*yamldoc.Node
	// labels spell the values for tables.
	labels []string
}

// readSweep leaves out the faulty values, and all axes if there are too many points.
func (e *Experiment) readSweep(root *yamldoc.Node, faults *fault.List) {
	sweep, _ := mappingUnder(root, "sweep", "a mapping from paths to their values", faults)
	points := 1
	for _, p := range sweep.Pairs {
		for _, o := range e.readOverride(p, faults) {
			values := e.valuesOf(o, faults)
			e.refuseRivals(o, faults)
			if points *= max(len(values), 1); points > MaxPoints || points*len(e.variants) > MaxCases {
				faults.Addf(o.place, "with this axis the sweep passes the limit of %d points, or of %d cases over all variants; split it", MaxPoints, MaxCases)
				e.axes = nil
				return
			}
			if a := e.newAxis(o, values, faults); len(a.values) > 0 {
				e.axes, e.Axes = append(e.axes, a), append(e.Axes, a.String())
			}
		}
	}
}

// valuesOf lists an axis's values, or those of the last --set on its path, which
// it takes out of e.sets.
func (e *Experiment) valuesOf(o override, faults *fault.List) []*yamldoc.Node {
	onAxis := func(set override) bool { return set.target == o.target }
	replaced := false
	for _, set := range e.sets {
		if onAxis(set) {
			o, replaced = set, true
		}
	}
	e.sets = slices.DeleteFunc(e.sets, onAxis)
	switch class := o.shape.Present().Class; {
	case replaced && class == shape.List:
		return []*yamldoc.Node{o.value} // As everywhere else, the brackets are the value's own.
	case o.value.Form == yamldoc.Mapping && o.shape.Numeric():
		return e.spaced(o, faults)
	case o.value.Form == yamldoc.Mapping && class != shape.Named && class != shape.Struct:
		faults.Addf(o.value.Place, "%s is not a number, so it cannot be swept over a range; list its values", o.target)
		return nil
	case o.value.Form != yamldoc.List:
		return []*yamldoc.Node{o.value}
	case len(o.value.Items) == 0:
		faults.Addf(o.value.Place, "the axis %s has no values; list some, or remove it", o.target)
	case class == shape.Float:
		o.value.RefuseDecimalCommas(faults)
	}
	return o.value.Items
}

// refuseRivals refuses whatever else sets a swept value: one of the two would be
// ignored, and the tables would not say so.
func (e *Experiment) refuseRivals(swept override, faults *fault.List) {
	rivals := slices.Clone(e.sets)
	for _, v := range e.variants {
		rivals = append(rivals, v.overrides...)
	}
	for _, a := range e.axes {
		rivals = append(rivals, a.override)
	}
	for _, rival := range rivals {
		if rival.overlaps(swept.target) {
			faults.Addf(rival.place, "%s is set here, but the axis at %s sweeps %s; remove one of them", rival.target, swept.place, swept.target)
		}
	}
}

func (e *Experiment) newAxis(o override, values []*yamldoc.Node, faults *fault.List) axis {
	a := axis{override: o}
	seen := map[string]bool{}
	for _, n := range values {
		label, ok := e.label(o, n, faults)
		if ok && seen[label] {
			faults.Addf(n.Place, "the axis %s has the value %s twice; remove one", o.target, label)
		} else if ok {
			a.values, a.labels, seen[label] = append(a.values, n), append(a.labels, label), true
		}
	}
	return a
}

// label checks one value of an axis and spells it.
func (e *Experiment) label(o override, n *yamldoc.Node, faults *fault.List) (string, bool) {
	if n.Form == yamldoc.Null && !n.Blank() && o.shape.Class == shape.Optional && o.entry == "" {
		return "null", true
	}
	d := e.decoder(faults)
	v, ok := d.Value(n, o.shape, o.String())
	if !ok || o.shape.Present().Class == shape.File {
		return n.Text, ok
	}
	return d.Spell(v, o.shape, n.Place), true
}

func (e *Experiment) points() int {
	points := 1
	for _, a := range e.axes {
		points *= len(a.values)
	}
	return points
}

// point returns the overrides of point i and their labels. The last axis varies fastest.
func (e *Experiment) point(i int) (overrides []override, labels []outcome.Setting) {
	stride := e.points()
	for _, a := range e.axes {
		stride /= len(a.values)
		k := i / stride % len(a.values)
		a.value = a.values[k]
		overrides = append(overrides, a.override)
		labels = append(labels, outcome.Setting{Path: a.String(), Value: a.labels[k]})
	}
	return overrides, labels
}
