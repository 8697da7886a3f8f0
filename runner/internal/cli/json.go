package cli

import (
	"bufio"
	"encoding/json"
	"io"

	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// A stageRow is one element of what run --json and plan --json print.
type stageRow struct {
	Variant string `json:"variant"`
	// Point maps the path of each axis of a sweep to its value.
	Point    map[string]string `json:"point,omitempty"`
	ID       string            `json:"id"`
	Kind     string            `json:"kind"`
	Status   outcome.Status    `json:"status"`
	Reason   string            `json:"reason"`
	Key      string            `json:"key"`
	Hash     string            `json:"hash"`
	Computed int               `json:"computed"`
	Reused   int               `json:"reused"`
	Warnings []string          `json:"warnings,omitempty"`
}

// writeStages prints one object, with a line for each stage.
func writeStages(w io.Writer, cases *manifest.Spool) error {
	out := bufio.NewWriter(w) // keeps its first error for Flush
	_, _ = out.WriteString(`{"stages": [`)
	separator := "\n  "
	err := cases.Each(func(c manifest.Record) error {
		point := map[string]string{}
		for _, axis := range c.Point {
			point[axis.Path] = axis.Value
		}
		for _, s := range c.Stages {
			row, err := json.Marshal(stageRow{c.Variant, point, s.ID, s.Kind, s.Status, s.Reason, s.Key, s.Hash, s.Computed, s.Reused, s.Warnings})
			if err != nil {
				return err
			}
			_, _ = out.WriteString(separator)
			_, _ = out.Write(row)
			separator = ",\n  "
		}
		return nil
	})
	if err != nil {
		return err
	}
	_, _ = out.WriteString("\n]}\n")
	return out.Flush()
}
