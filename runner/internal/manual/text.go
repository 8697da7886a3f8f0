package manual

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/param"
)

// Text describes one kind in full, for a terminal, or all in brief if the name
// is empty. The name system describes the system's keys.
func Text(reg *kind.Registry, kindName string) (string, error) {
	if kindName == "" {
		return overview(reg), nil
	}
	k := experiment.FindKind(reg, kindName)
	if k == nil && kindName == "system" {
		spec, err := experiment.SystemOf(reg)
		if err != nil {
			return "", err
		}
		return "Keys of the system:\n" + listKeys(append([]key{modelKey(reg)}, keysOf(spec, "")...)), nil
	}
	if k == nil {
		return "", fmt.Errorf("there is no stage kind %q%s", kindName, param.Suggest(kindName, experiment.KindNames(reg)))
	}
	parameters, err := experiment.ParametersOf(k)
	if err != nil {
		return "", err
	}
	text := k.Name + "\n" + wrap("  ", k.Doc) + "\n" + wrap("Needs: ", needsOf(reg, k, func(name string) string { return name })) + "\n"
	if len(parameters.Fields) == 0 {
		return text + "It has no parameters.\n", nil
	}
	return text + "Parameters:\n" + listKeys(keysOf(parameters, "")), nil
}

func overview(reg *kind.Registry) string {
	widest := 0
	for _, k := range reg.Kinds {
		widest = max(widest, utf8.RuneCountInString(k.Name))
	}
	var text strings.Builder
	for _, k := range reg.Kinds {
		text.WriteString(wrap(fmt.Sprintf("%-*s  ", widest, k.Name), firstSentence(k.Doc)))
	}
	return text.String() + "\nName a kind for its inputs and parameters, or system for the system's keys.\n"
}

func listKeys(keys []key) string {
	var text strings.Builder
	for _, k := range keys {
		facts := k.takes
		if k.required {
			facts += "; required"
		} else if k.fallback != "" {
			facts += "; default " + k.fallback
		}
		text.WriteString(wrap("  "+k.name+": ", facts))
		if k.doc != "" {
			text.WriteString(wrap("      ", k.doc))
		}
	}
	return text.String()
}

// wrap fills lines with text after a label, under which it indents.
func wrap(label, text string) string {
	const width = 80
	indent := utf8.RuneCountInString(label)
	var lines strings.Builder
	lines.WriteString(label)
	column := indent
	for i, word := range strings.Fields(text) {
		length := utf8.RuneCountInString(word)
		if i > 0 && column+1+length > width {
			lines.WriteString("\n" + strings.Repeat(" ", indent))
			column = indent
		} else if i > 0 {
			lines.WriteString(" ")
			column++
		}
		lines.WriteString(word)
		column += length
	}
	return lines.String() + "\n"
}
