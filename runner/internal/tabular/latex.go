package tabular

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/view"
)

// rowsPerTabular is what fits a page, since a tabular cannot break across two.
const rowsPerTabular = 40

// latex returns a fragment that needs no package.
func latex(t view.Table) string {
	var b strings.Builder
	paragraph := func(text string) { b.WriteString(`\noindent ` + text + "\\par\n") }
	if t.Title != "" {
		paragraph(`\textbf{` + escapeLaTeX(t.Title) + `}`)
	}
	var alignment string
	var header []string
	rows := make([][]string, t.Len())
	for _, c := range t.Columns {
		header = append(header, escapeLaTeX(c.Name))
		spell, align := latexNumber, "r"
		if len(c.Texts) > 0 {
			spell, align = latexText, "l"
		}
		alignment += align
		for row, cell := range cells(c) {
			rows[row] = append(rows[row], spell(cell))
		}
	}
	for start := 0; len(header) > 0 && start < max(1, len(rows)); start += rowsPerTabular {
		fmt.Fprintf(&b, "\\noindent\n\\begin{tabular}{%s}\n\\hline\n%s \\\\\n\\hline\n", alignment, strings.Join(header, " & "))
		for _, row := range rows[start:min(start+rowsPerTabular, len(rows))] {
			b.WriteString(strings.Join(row, " & ") + " \\\\\n")
		}
		b.WriteString("\\hline\n\\end{tabular}\n\\par\\medskip\n")
	}
	for _, note := range t.Notes {
		paragraph(escapeLaTeX(note))
	}
	for _, warning := range t.Warnings {
		paragraph(`\textbf{Warning:} ` + escapeLaTeX(warning))
	}
	return b.String()
}

func latexNumber(number string) string {
	if number == Missing {
		return "--"
	}
	if mantissa, power, found := strings.Cut(number, "e"); found {
		if n, err := strconv.Atoi(power); err == nil {
			number = fmt.Sprintf(`%s\times10^{%d}`, mantissa, n)
		}
	}
	return "$" + strings.Replace(number, "Inf", `\infty`, 1) + "$"
}

// latexText sets the numbers of an [Uncertain] as mathematics.
func latexText(text string) string {
	words := strings.Split(text, " ")
	uncertain := slices.Contains(words, "±")
	for i, word := range words {
		if _, err := strconv.ParseFloat(word, 64); uncertain && err == nil && strings.Trim(word, "0123456789.e+-") == "" {
			words[i] = latexNumber(word)
		} else {
			words[i] = escapeLaTeX(word)
		}
	}
	return strings.Join(words, " ")
}
