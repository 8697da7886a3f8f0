package yamldoc

import (
	"regexp"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
)

// The two halves into which YAML cuts -2,66.
var (
	wholePart    = regexp.MustCompile(`^[-+–]?\d+$`)
	fractionPart = regexp.MustCompile(`^\d+([eEdD][-+]?\d+)?$`)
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
	if i == 0 || b.source.at(b.start(key)-1) != ',' || !strings.ContainsAny(key.Value[:min(1, len(key.Value))], "0123456789") {
		return false
	}
	before := mapping.Content[i-1]
	if !isPlain(before) || strings.TrimRight(before.Value, "0123456789") == before.Value {
		return false
	}
	b.faults.Addf(b.place(before), "%s has a decimal comma; write a point, and no commas between thousands",
		fault.Quote(before.Value+","+key.Value))
	return true
}

// RefuseDecimalCommas is for a list of numbers. YAML reads [0,44, 1,5] as four
// of them. That is refused when the list itself suggests otherwise: its other
// commas have spaces after them, or a number would start with a needless zero.
func (n *Node) RefuseDecimalCommas(faults *fault.List) {
	if len(n.Items) < 2 {
		return
	}
	glued := func(item *Node) bool { return item.source != nil && item.source.at(item.start-1) == ',' }
	spaced := false
	for _, item := range n.Items[1:] {
		// An item that starts a line says nothing about the writer's habits.
		spaced = spaced || !glued(item) && item.source != nil && item.source.at(item.start-2) == ',' && item.source.at(item.start-1) == ' '
	}
	for i, item := range n.Items[1:] {
		before := n.Items[i]
		if !glued(item) || !before.Plain || !item.Plain || !wholePart.MatchString(before.Text) || !fractionPart.MatchString(item.Text) {
			continue
		}
		padded := len(item.Text) > 1 && item.Text[0] == '0'
		if spaced || padded || before.Text == "-0" {
			faults.Addf(before.Place, "%s looks like a decimal comma; write a point, or a space after the comma for two numbers",
				fault.Quote(before.Text+","+item.Text))
		}
	}
}
