package manual

import (
	"fmt"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
)

const preamble = `# Stage kinds

This page is generated from the code. ` + "`orbitrun stages KIND`" + ` prints the same for one kind, and
[experiments.md](experiments.md) describes the file around them.

`

// Markdown returns the reference of the system's keys and of all kinds. Where
// the program defines one wrongly, the page holds that error in its place.
func Markdown(reg *kind.Registry) string {
	var page strings.Builder
	page.WriteString(preamble + "| Kind | Job |\n|---|---|\n")
	for _, k := range reg.Kinds {
		fmt.Fprintf(&page, "| [%s](#%s) | %s |\n", code(k.Name), k.Name, prose(firstSentence(k.Doc)))
	}
	page.WriteString("\n## The system\n\n")
	if spec, err := experiment.SystemOf(reg); err != nil {
		page.WriteString(prose(err.Error()) + "\n")
	} else {
		page.WriteString(table(append([]key{modelKey(reg)}, keysOf(spec, "")...)))
	}
	for _, k := range reg.Kinds {
		fmt.Fprintf(&page, "\n## %s\n\n%s\n\nNeeds: %s.\n\n", k.Name, prose(k.Doc), needsOf(reg, k, code))
		if parameters, err := experiment.ParametersOf(k); err != nil {
			page.WriteString(prose(err.Error()) + "\n")
		} else {
			page.WriteString(table(keysOf(parameters, "")))
		}
	}
	return page.String()
}

func table(keys []key) string {
	if len(keys) == 0 {
		return "It has no parameters.\n"
	}
	var rows strings.Builder
	rows.WriteString("| Key | Takes | Default | Meaning |\n|---|---|---|---|\n")
	for _, k := range keys {
		fallback := ""
		if k.required {
			fallback = "required"
		} else if k.fallback != "" {
			fallback = code(k.fallback)
		}
		fmt.Fprintf(&rows, "| %s | %s | %s | %s |\n", code(k.name), prose(k.takes), fallback, prose(k.doc))
	}
	return rows.String()
}

func code(text string) string { return "`" + strings.ReplaceAll(text, "|", `\|`) + "`" }

var markup = strings.NewReplacer("|", `\|`, "*", `\*`, "<", `\<`, "[", `\[`)

// prose keeps a formula such as |Λ| or 2*x*y from being read as markup. What the
// author put between backquotes stays code.
func prose(text string) string {
	parts := strings.Split(oneLine(text), "`")
	for i, part := range parts {
		if i%2 == 0 {
			parts[i] = markup.Replace(part)
		} else {
			parts[i] = code(part)
		}
	}
	return strings.Join(parts, "")
}
