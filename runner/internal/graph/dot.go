package graph

import (
	"fmt"
	"io"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// DOT writes the case's stages in the language of Graphviz.
func DOT(w io.Writer, c outcome.Result) error {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`, "\r", "").Replace
	var b strings.Builder
	fmt.Fprintf(&b, "digraph \"%s\" {\n", escape(c.Variant))
	b.WriteString("\tnode [shape=box, style=\"rounded,filled\", fontname=\"Helvetica\"];\n")
	for _, s := range c.Stages {
		fill, outline := colors(s.Status)
		fmt.Fprintf(&b, "\t\"%s\" [label=\"%s\", fillcolor=%q, color=%q];\n", escape(s.ID), escape(s.ID+"\n"+caption(s)), fill, outline)
	}
	for _, e := range edges(c) {
		fmt.Fprintf(&b, "\t\"%s\" -> \"%s\";\n", escape(c.Stages[e.from].ID), escape(c.Stages[e.to].ID))
	}
	b.WriteString("}\n")
	_, err := io.WriteString(w, b.String())
	return err
}
