package outcome

import (
	"slices"
	"strings"
)

// A Remark is a note or a warning of a stage, with the cases that have it.
type Remark struct {
	Stage, Text string
	Cases       []string
}

// Remarks holds each distinct remark once, in the order in which they were made.
type Remarks []Remark

// Add enters what a stage says in one case.
func (all *Remarks) Add(stage, label string, texts ...string) {
	for _, text := range texts {
		at := slices.IndexFunc(*all, func(r Remark) bool { return r.Stage == stage && r.Text == text })
		if at < 0 {
			*all = append(*all, Remark{stage, text, []string{label}})
		} else if r := &(*all)[at]; !slices.Contains(r.Cases, label) {
			r.Cases = append(r.Cases, label)
		}
	}
}

// Who lists the remark's cases.
func (r Remark) Who() string { return strings.Join(r.Cases, ", ") }
