// Package outcome describes a run, present or past, to the code that prints,
// compares and reports it.
package outcome

import (
	"strconv"
	"strings"
	"time"

	"github.com/orbitrun/orbitrun/runner/view"
)

// A Run is what became of one experiment.
type Run struct {
	Name, Description string
	// File is the experiment's path as the user gave it, and Source its text.
	File, Source string
	// Sets are the overrides of the command line.
	Sets    []string
	Started time.Time
	Build   Build
	Cases   []Result
}

// Build identifies the program and the machine that made a run.
type Build struct {
	Version string `json:"version"`
	// Code is the hash of the numerical code that is in every key.
	Code     string `json:"code"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

// A Setting is one resolved value, in its canonical spelling.
type Setting struct {
	Path  string `json:"path"`
	Value string `json:"value"`
}

// Readable returns a setting's value for a reader, with each part that is unset
// shown as (default). In the canonical spelling that is null, and a text that could
// be mistaken for it is quoted.
func Readable(value string) string {
	var b strings.Builder
	for value != "" {
		word, err := strconv.QuotedPrefix(value)
		if err != nil || value[0] != '"' {
			word = value[:max(1, strings.IndexAny(value+",", `,:[]{}"`))]
		}
		if value = value[len(word):]; strings.TrimSpace(word) == "null" {
			word = strings.Replace(word, "null", "(default)", 1)
		}
		b.WriteString(word)
	}
	return b.String()
}

// A Result is all that is shown of one variant, at one point if the experiment is a sweep.
type Result struct {
	Variant string
	// Point holds the value of each axis of the sweep.
	Point []Setting
	// System holds the system's settings, with paths such as system.parameters.a2.
	System []Setting
	// Stages come after the stages that they need.
	Stages []Stage
}

// Status is what became of a stage.
type Status string

// The statuses. A plan has only Cached and Pending.
const (
	Ran     Status = "ran"
	Cached  Status = "cached"
	Failed  Status = "failed"
	Skipped Status = "skipped"
	Pending Status = "pending"
)

// A Stage is one stage of one case.
type Stage struct {
	ID, Kind string
	Needs    []string
	// Drawing marks a plot, which is never a final result.
	Drawing bool
	// Settings have paths without the stage's id, such as max_length.
	Settings []Setting
	Status   Status
	// Reason says why the stage ran, failed or was skipped.
	Reason           string
	Key, Hash        string
	Computed, Reused int
	// Views is nil when the stage has nothing to show.
	Views Views
}

// Views loads what a stage shows, on demand.
type Views interface {
	Tables() ([]view.Table, error)
	Pictures() ([]Picture, error)
}

// A Picture is a figure drawn as SVG.
type Picture struct {
	Name, Title string
	SVG         []byte
	// Warning, if not empty, says what is wrong with the figure in other formats.
	Warning string
}
