package yamldoc

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"gopkg.in/yaml.v3"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
)

// The two halves into which YAML cuts -2,66.
var (
	wholePart    = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[-+–]?\d+$`) })
	fractionPart = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\d+([eEdD][-+]?\d+)?$`) })
)

// flowSlip records the slips that leave key i of a {mapping} without a value:
// {a: -2,66} and {a:-2.66}.
func (b *builder) flowSlip(mapping *yaml.Node, i int) bool {
	key, value := mapping.Content[i], mapping.Content[i+1]
	if mapping.Style&yaml.FlowStyle == 0 || !isPlain(key) || !isEmpty(value) {
		return false
	}
	if name, rest, glued := strings.Cut(key.Value, ":"); glued {
		b.faults.Addf(b.place(key), "a space is missing after the colon in %s; write %s",
			fault.Quote(key.Value), fault.Quote(name+": "+rest))
		return true
	}
	if i == 0 {
		return false
	}
	before, comma := mapping.Content[i-1], b.start(key)-1
	if b.source.at(comma) != ',' || !unicode.IsDigit(b.source.at(comma-1)) || !unicode.IsDigit(b.source.at(comma+1)) {
		return false
	}
	b.faults.Addf(b.place(before), "%s has a decimal comma; write a point, and no commas between thousands",
		fault.Quote(before.Value+","+key.Value))
	return true
}

// RefuseDecimalCommas is for a list of numbers. YAML reads [0,44, 1,5] as four
// of them. That is refused when the list itself suggests otherwise: another
// of its commas has a space after it, or a number would start with a needless zero.
func (n *Node) RefuseDecimalCommas(faults *fault.List) {
	if len(n.Items) < 2 {
		return
	}
	glued := func(item *Node) bool { return n.source.at(item.start-1) == ',' }
	spaced := slices.ContainsFunc(n.Items[1:], func(item *Node) bool { return !glued(item) })
	for i, item := range n.Items[1:] {
		before := n.Items[i]
		if !glued(item) || !before.Plain || !item.Plain || !wholePart().MatchString(before.Text) || !fractionPart().MatchString(item.Text) {
			continue
		}
		padded := len(item.Text) > 1 && item.Text[0] == '0'
		if spaced || padded || before.Text == "-0" {
			faults.Addf(before.Place, "%s looks like a decimal comma; write a point, or a space after the comma for two numbers",
				fault.Quote(before.Text+","+item.Text))
		}
	}
}
