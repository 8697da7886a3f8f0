package graph

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/outcome/outcometest"
)

func pipeline() outcome.Result {
	stage, table := outcometest.Stage, outcometest.Cycles("1")
	return outcome.Result{Variant: "base", Stages: []outcome.Stage{
		stage("wave", "", table),
		stage("trajectory", "wave", table),
		stage("direct", "trajectory", table),
		stage("crossings", "trajectory wave", table),
		stage("averages", "crossings", table),
		outcometest.Plot("picture", "averages trajectory"),
	}}
}

func awkward() outcome.Result {
	first := outcome.Stage{ID: `a"<script>\`, Kind: "toy"}
	return outcome.Result{Variant: "base", Stages: []outcome.Stage{first, {ID: "end", Kind: "toy", Needs: []string{first.ID}, Status: outcome.Failed}}}
}

func TestFinals(t *testing.T) {
	for name, c := range map[string]struct {
		given outcome.Result
		want  []string
	}{
		"a plot does not hide what it draws":   {pipeline(), []string{"averages", "direct"}},
		"a failure does not promote its input": {outcometest.Fail(pipeline(), "averages", "no"), []string{"averages", "direct"}},
		"nor does a skipped plot":              {outcometest.Fail(pipeline(), "crossings", "no"), []string{"averages", "direct"}},
		"a failed plot hides nothing":          {outcometest.Fail(pipeline(), "picture", "no"), []string{"averages", "direct"}},
	} {
		finals, err := Finals(c.given)
		var got []string
		for _, f := range finals {
			got = append(got, f.ID)
		}
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
}

func TestDOT(t *testing.T) {
	want := `digraph "base" {
	node [shape=box, style="rounded,filled", fontname="Helvetica"];
	"a\"<script>\\" [label="a\"<script>\\\ntoy", fillcolor="#f3f4f6", color="#8a919c"];
	"end" [label="end\ntoy · failed", fillcolor="#fde4e1", color="#c23b2e"];
	"a\"<script>\\" -> "end";
}
`
	var b strings.Builder
	if err := DOT(&b, awkward()); err != nil || b.String() != want {
		t.Errorf("got %v\n%s", err, b.String())
	}
}

func TestMermaid(t *testing.T) {
	want := `flowchart TD
	s0("a#34;#60;script#62;#92;<br>toy")
	s1("end<br>toy · failed")
	s0 --> s1
	style s1 fill:#fde4e1,stroke:#c23b2e,color:#000
`
	var b strings.Builder
	if err := Mermaid(&b, awkward()); err != nil || b.String() != want {
		t.Errorf("got %v\n%s", err, b.String())
	}
}

func TestSVGKeepsNamesAsText(t *testing.T) {
	var drawing struct {
		Texts []string `xml:"g>text"`
	}
	err := xml.Unmarshal([]byte(SVG(awkward())), &drawing)
	if want := []string{`a"<script>\`, "toy", "end", "toy · failed"}; err != nil || !slices.Equal(drawing.Texts, want) {
		t.Errorf("got %q, %v; want %q", drawing.Texts, err, want)
	}
}

func TestNoBoxMeetsAnotherOrAnEdge(t *testing.T) {
	nodes, routes := layOut(pipeline(), 100, 10)
	if len(routes) != 7 {
		t.Fatalf("%d edges, want 7", len(routes))
	}
	for i, a := range nodes {
		for _, b := range nodes[:i] {
			if a.layer == b.layer && !(math.Abs(a.across-b.across) > (a.size+b.size)/2) {
				t.Errorf("%+v overlaps %+v", a, b)
			}
		}
	}
}
