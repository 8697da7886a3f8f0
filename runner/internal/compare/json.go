package compare

import (
	"encoding/json"
	"io"

	"github.com/orbitrun/orbitrun/runner/internal/tabular"
)

type jsonComparison struct {
	Cases    []string     `json:"cases"`
	Settings []setting    `json:"settings"`
	Stages   []jsonStage  `json:"stages"`
	Members  *jsonMembers `json:"members"`
	Warnings []string     `json:"warnings"`
}

type jsonStage struct {
	Stage     string          `json:"stage"`
	Title     string          `json:"title"`
	Key       string          `json:"key"`
	Keys      json.RawMessage `json:"keys"`
	Columns   []jsonColumn    `json:"columns"`
	Converged []convergence   `json:"converged,omitempty"`
}

// A jsonColumn has a list for each case, with a value or null for each key.
type jsonColumn struct {
	Name   string            `json:"name"`
	Values []json.RawMessage `json:"values"`
}

type jsonMembers struct {
	Stage  string       `json:"stage"`
	Key    string       `json:"key"`
	Shared int          `json:"shared"`
	Rows   []jsonMember `json:"rows"`
}

type jsonMember struct {
	Key json.RawMessage `json:"key"`
	In  []string        `json:"in"`
}

func (c *comparison) writeJSON(w io.Writer) error {
	out := jsonComparison{Cases: c.labels, Settings: c.settings, Stages: []jsonStage{}, Warnings: append([]string{}, c.warnings...)}
	for _, a := range c.stages {
		out.Stages = append(out.Stages, a.jsonStage())
	}
	if a := c.members; a != nil {
		unshared := a.unshared()
		out.Members = &jsonMembers{a.stage, a.key.Name, a.key.Len() - len(unshared), []jsonMember{}}
		for _, k := range unshared {
			member := jsonMember{Key: tabular.AppendJSON(nil, a.key, k)}
			for _, i := range a.present {
				if a.rows[i][k] >= 0 {
					member.In = append(member.In, c.labels[i])
				}
			}
			out.Members.Rows = append(out.Members.Rows, member)
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(out)
}

func (a *alignment) jsonStage() jsonStage {
	list := func(appendItem func(buf []byte, k int) []byte) json.RawMessage {
		buf := []byte{'['}
		for k := range a.key.Len() {
			if k > 0 {
				buf = append(buf, ',')
			}
			buf = appendItem(buf, k)
		}
		return append(buf, ']')
	}
	stage := jsonStage{Stage: a.stage, Title: a.title, Key: a.key.Name, Converged: a.convergences()}
	stage.Keys = list(func(buf []byte, k int) []byte { return tabular.AppendJSON(buf, a.key, k) })
	for _, name := range a.names {
		out := jsonColumn{Name: name}
		for i, column := range a.columns(name) {
			out.Values = append(out.Values, list(func(buf []byte, k int) []byte {
				if row, found := a.cell(column, i, k); found {
					return tabular.AppendJSON(buf, column, row)
				}
				return append(buf, "null"...)
			}))
		}
		stage.Columns = append(stage.Columns, out)
	}
	return stage
}
