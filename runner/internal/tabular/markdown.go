package tabular

import (
	"strings"

	"github.com/orbitrun/orbitrun/runner/view"
)

func markdown(t view.Table) string {
	var blocks []string
	if title := strings.TrimSpace(escapeMarkdown(t.Title)); title != "" {
		blocks = append(blocks, "**"+title+"**\n")
	}
	if len(t.Columns) > 0 {
		lines := make([][]string, 2+t.Len())
		for _, c := range t.Columns {
			rule := "---:"
			if len(c.Texts) > 0 {
				rule = ":---"
			}
			lines[0], lines[1] = append(lines[0], escapeMarkdown(c.Name)), append(lines[1], rule)
			for row, cell := range cells(c) {
				lines[2+row] = append(lines[2+row], escapeMarkdown(cell))
			}
		}
		var b strings.Builder
		for _, line := range lines {
			b.WriteString("| " + strings.Join(line, " | ") + " |\n")
		}
		blocks = append(blocks, b.String())
	}
	for _, note := range t.Notes {
		blocks = append(blocks, escapeMarkdown(note)+"\n")
	}
	for _, warning := range t.Warnings {
		blocks = append(blocks, "**Warning:** "+escapeMarkdown(warning)+"\n")
	}
	return strings.Join(blocks, "\n")
}

// escapeMarkdown leaves an underscore inside a word, where it is not markup.
func escapeMarkdown(text string) string {
	text = oneLine(text)
	inWord := func(i int) bool {
		return 0 <= i && i < len(text) && ('a' <= text[i]|0x20 && text[i]|0x20 <= 'z' || '0' <= text[i] && text[i] <= '9')
	}
	var b strings.Builder
	for i, r := range text {
		if strings.ContainsRune("\\`*[]<>|&$~#", r) || r == '_' && (!inWord(i-1) || !inWord(i+1)) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}
