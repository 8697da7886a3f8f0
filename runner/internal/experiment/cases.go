package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/decode"
	"github.com/orbitrun/orbitrun/runner/internal/fault"
)

// Len returns the number of cases: the sweep's points times the variants.
func (e *Experiment) Len() int { return e.points() * len(e.variants) }

// Case resolves case i: variant i % len(e.Variants) at point i / len(e.Variants).
// It reads no file, and may be called from several goroutines at once. The case
// must not be changed.
func (e *Experiment) Case(i int) (*Case, error) {
	if i < 0 || i >= e.Len() {
		return nil, fmt.Errorf("there is no case %d among the %d of %s", i, e.Len(), e.File)
	}
	if i < len(e.checked) {
		return e.checked[i], nil
	}
	var faults fault.List
	c := e.resolve(i, &faults)
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return c, nil
}

// resolve returns a case that is whole only if there have been no faults.
func (e *Experiment) resolve(i int, faults *fault.List) *Case {
	v := e.variants[i%len(e.variants)]
	swept, point := e.point(i / len(e.variants))
	overrides := slices.Concat(v.overrides, e.sets, swept)
	c := &Case{Variant: v.name, Point: point}
	if e.system != nil {
		e.resolveSystem(c, overrides, faults)
	}
	for _, s := range e.stages {
		if s.kind != nil {
			c.Stages = append(c.Stages, e.resolveStage(c, s, overrides, faults))
		}
	}
	return c
}

// resolveSystem leaves c.System invalid if there is a fault.
func (e *Experiment) resolveSystem(c *Case, overrides []override, faults *fault.List) {
	values := e.system.values
	for _, o := range overrides {
		if o.stage == nil {
			values = e.system.withParameter(values, o.pair())
		}
	}
	d := e.decoder(faults)
	spec, ok := d.Struct(values, e.system.shape, systemKey, "the system has no key")
	if !ok {
		return
	}
	c.Settings = d.Settings(spec, e.system.shape, systemKey, values.Place)
	system, problems := e.compiled.compile(e.registry.System, spec, c.Settings)
	for _, problem := range problems {
		faults.Addf(decode.Locate(values, e.system.shape, problem), "%s", problem.Message)
	}
	if len(problems) == 0 {
		c.System = system
	}
}

func (e *Experiment) resolveStage(c *Case, s *stageSection, overrides []override, faults *fault.List) *Stage {
	values := s.values
	for _, o := range overrides {
		if o.stage == s {
			values = o.applyTo(values, faults)
		}
	}
	d := e.decoder(faults)
	params, ok := d.Struct(values, s.shape, s.id, s.lacks())
	if !ok {
		return nil
	}
	stage := &Stage{ID: s.id, Kind: s.kind, Params: params, Settings: d.Settings(params, s.shape, "", values.Place), Inputs: s.inputs}
	if c.System.IsValid() && s.wired {
		for _, problem := range s.kind.Check(c.System, params, s.connected()) {
			faults.Addf(decode.Locate(values, s.shape, problem), "stage %q: %s", s.id, problem.Message)
		}
	}
	return stage
}

// checkCases resolves every case and keeps the first few. A fault is told once, and with
// the first case that has it unless they all do.
func (e *Experiment) checkCases(faults *fault.List) {
	type sighting struct {
		fault.Fault
		first string
		cases int
	}
	var sightings []sighting
	checked := 0
	for ; checked < e.Len() && len(sightings) < fault.MaxReported; checked++ {
		var own fault.List
		c := e.resolve(checked, &own)
		if checked == len(e.checked) && checked < keptSystems && own.Err() == nil {
			e.checked = append(e.checked, c)
		}
		for _, f := range own.All() {
			if i := slices.IndexFunc(sightings, func(s sighting) bool { return s.Fault == f }); i >= 0 {
				sightings[i].cases++
			} else {
				sightings = append(sightings, sighting{f, c.describe(), 1})
			}
		}
	}
	for _, s := range sightings {
		if s.cases < checked {
			s.Message += " (" + s.first + ")"
		}
		faults.Add(s.Fault)
	}
}

func (c *Case) describe() string {
	parts := []string{"in variant " + fault.Quote(c.Variant)}
	for _, s := range c.Point {
		parts = append(parts, s.Path+" = "+s.Value)
	}
	return strings.Join(parts, ", ")
}
