// Package manifest is the written record of a run. The same record is saved as
// manifest.json and in the cache's history, so its fields may grow but never change.
package manifest

import (
	"slices"
	"strings"
	"time"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// State says how a run ended.
type State string

// The states. A run that was killed, or is still going, is Unfinished.
const (
	Unfinished  State = "unfinished"
	Interrupted State = "interrupted"
	Failed      State = "failed"
	Done        State = "done"
)

// A Run is the part of the record that the cases share.
type Run struct {
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	File        string `json:"file"`
	// Sets are the overrides of the command line, and Axes the paths of the sweep.
	Sets    []string      `json:"set,omitempty"`
	Axes    []string      `json:"axes,omitempty"`
	Started time.Time     `json:"started"`
	State   State         `json:"state"`
	Build   outcome.Build `json:"build"`
	Source  string        `json:"source"`
}

// A Record says what became of a case: one variant at one point.
type Record struct {
	Variant string `json:"variant"`
	// Number counts the points of a sweep from 1. It is 0 without a sweep.
	Number int               `json:"point_number,omitempty"`
	Point  []outcome.Setting `json:"point,omitempty"`
	System []outcome.Setting `json:"system"`
	Stages []Stage           `json:"stages"`
	// Carried marks a variant that the run left out, but whose files are still current.
	Carried bool `json:"carried_over,omitempty"`
}

// A Stage is what became of one stage of a case.
type Stage struct {
	ID       string            `json:"id"`
	Kind     string            `json:"kind"`
	Drawing  bool              `json:"drawing,omitempty"`
	Needs    []string          `json:"needs,omitempty"`
	Settings []outcome.Setting `json:"parameters"`
	Status   outcome.Status    `json:"status"`
	Reason   string            `json:"reason"`
	// Program identifies the program, for a kind that the build's code does not cover.
	Program string `json:"program,omitempty"`
	// Key is empty if an input has no result.
	Key string `json:"key"`
	// Hash is that of the output, and Tables that of its stored tables.
	Hash   string `json:"hash"`
	Tables string `json:"tables_hash,omitempty"`
	// Processor is the sort of machine that computed the output.
	Processor string   `json:"processor,omitempty"`
	Computed  int      `json:"computed"`
	Reused    int      `json:"reused"`
	Warnings  []string `json:"warnings,omitempty"`
}

// Stage returns the case's stage with this id.
func (c Record) Stage(id string) (Stage, bool) {
	if i := slices.IndexFunc(c.Stages, func(s Stage) bool { return s.ID == id }); i >= 0 {
		return c.Stages[i], true
	}
	return Stage{}, false
}

// Complete reports whether every stage has a result.
func (c Record) Complete() bool {
	return !slices.ContainsFunc(c.Stages, func(s Stage) bool { return s.Hash == "" })
}

// Place spells the case's point, and is empty without a sweep.
func (c Record) Place() string {
	parts := make([]string, len(c.Point))
	for i, s := range c.Point {
		parts[i] = s.Path + "=" + s.Value
	}
	return strings.Join(parts, " ")
}

// Label names the case in a message.
func (c Record) Label() string { return strings.TrimSpace(c.Variant + " " + c.Place()) }

// Outcome returns the case for display. views(i) shows stage i.
func (c Record) Outcome(views func(i int) outcome.Views) outcome.Result {
	shown := outcome.Result{Variant: c.Variant, Point: c.Point, System: c.System}
	for i, s := range c.Stages {
		shown.Stages = append(shown.Stages, outcome.Stage{
			ID: s.ID, Kind: s.Kind, Drawing: s.Drawing, Needs: s.Needs, Settings: s.Settings, Status: s.Status, Reason: s.Reason,
			Key: s.Key, Hash: s.Hash, Computed: s.Computed, Reused: s.Reused, Views: views(i),
		})
	}
	return shown
}

// Outcome returns the run for display.
func (r Run) Outcome(cases []outcome.Result) outcome.Run {
	return outcome.Run{
		Name: r.Name, Description: r.Description, File: r.File, Source: r.Source, Sets: r.Sets,
		Started: r.Started, Build: r.Build, Cases: cases,
	}
}
