package tabular

import (
	"fmt"
	"strings"
	"unicode"
)

// escapeLaTeX returns text that pdflatex sets as it reads. A character that it
// has no glyph for is named by its code point, so that the file still compiles.
func escapeLaTeX(text string) string {
	accents := map[rune]string{'\u0302': `\hat`, '\u0303': `\tilde`, '\u0304': `\bar`, '\u0307': `\dot`}
	var pieces []string
	for _, r := range oneLine(text) {
		if last := len(pieces) - 1; accents[r] != "" && last >= 0 {
			pieces[last] = `$` + accents[r] + `{\mbox{` + pieces[last] + `}}$`
		} else {
			pieces = append(pieces, latexRune(r))
		}
	}
	return strings.Join(pieces, "")
}

func latexRune(r rune) string {
	const (
		greek = `\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho ` +
			`\varsigma \sigma \tau \upsilon \phi \chi \psi \omega`
		capitals = `A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega`
		signs    = `\<>|±−×·≈≤≥≠→∞⟨⟩∇∂⊥∥√∑∏∫∈∝∼≡←↔ℓℏℝ`
		commands = `\backslash < > | \pm - \times \cdot \approx \le \ge \ne \rightarrow \infty \langle \rangle ` +
			`\nabla \partial \perp \parallel \surd \sum \prod \int \in \propto \sim \equiv \leftarrow \leftrightarrow \ell \hbar \mathrm{I\!R}`
		// The other letters of Latin-1 are in LaTeX's default font encoding.
		unsupported = "ÐÞðþ"
	)
	math := func(list string, i int) string { return "$" + strings.Fields(list)[i] + "$" }
	if before, _, found := strings.Cut(signs, string(r)); found {
		return math(commands, len([]rune(before)))
	}
	switch {
	case strings.ContainsRune("#$%&_{}", r):
		return `\` + string(r)
	case strings.ContainsRune("[]*", r):
		// At the start of a row these would be read as options of \\.
		return "{" + string(r) + "}"
	case r == '^' || r == '~':
		return `\` + string(r) + "{}"
	case r == '"':
		return `\texttt{"}`
	case r == '–':
		return "--"
	case 'α' <= r && r <= 'ω':
		return math(greek, int(r-'α'))
	case 'Α' <= r && r <= 'Ω':
		return math(capitals, int(r-'Α'))
	case '₀' <= r && r <= '₉':
		return fmt.Sprintf("$_%d$", r-'₀')
	case '⁴' <= r && r <= '⁹' || r == '⁰':
		return fmt.Sprintf("$^%d$", r-'⁰')
	case r == '⁻':
		return "$^-$"
	case r < unicode.MaxASCII, cyrillicGlyph(r) != "", 'À' <= r && r <= 'ÿ' && !strings.ContainsRune(unsupported, r), strings.ContainsRune("ŷ—‘’“”…°¹²³", r):
		return string(r)
	}
	return fmt.Sprintf("(%U)", r)
}
