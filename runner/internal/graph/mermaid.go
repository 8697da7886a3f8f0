package graph

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// Mermaid writes the case's stages as a Mermaid flowchart. Nodes are numbered,
// since an id such as "end" is a keyword there.
func Mermaid(w io.Writer, c outcome.Result) error {
	var b strings.Builder
	b.WriteString("flowchart TD\n")
	for i, s := range c.Stages {
		fmt.Fprintf(&b, "\ts%d(\"%s<br>%s\")\n", i, escapeMermaid(s.ID), escapeMermaid(caption(s)))
	}
	for _, e := range edges(c) {
		fmt.Fprintf(&b, "\ts%d --> s%d\n", e.from, e.to)
	}
	for i, s := range c.Stages {
		if s.Status != "" {
			fill, outline := colors(s.Status)
			fmt.Fprintf(&b, "\tstyle s%d fill:%s,stroke:%s,color:#000\n", i, fill, outline)
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func escapeMermaid(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" _-.·", r) {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "#%d;", r)
		}
	}
	return b.String()
}
