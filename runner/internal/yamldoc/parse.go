package yamldoc

import (
	"errors"
	"io"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
)

// Parse reads a file of one document, and returns its tree and its decoded
// text. The tree is nil if the faults leave nothing to look at.
func Parse(name string, data []byte, faults *fault.List) (root *Node, text string) {
	start := fault.Place{File: name, Line: 1, Column: 1}
	if len(data) > MaxBytes {
		faults.Addf(start, "the file is larger than the limit of %d MiB; keep data in a file of its own", MaxBytes>>20)
		return nil, ""
	}
	text, err := decodeText(data)
	if err != nil {
		faults.Addf(start, "cannot decode the file: %v; save it as UTF-8", err)
		return nil, ""
	}
	root = parse(newSource(name, text, false), faults)
	if root != nil && root.Form == Null {
		faults.Addf(start, "the file is empty")
		return nil, text
	}
	return root, text
}

// ParseValue reads one value that is not in a file. Label is the place of all
// its nodes. The result is nil if the faults leave nothing to look at.
func ParseValue(label, text string, faults *fault.List) *Node {
	return parse(newSource(label, lineBreaks.Replace(text), true), faults)
}

func parse(s *source, faults *fault.List) *Node {
	if i := slices.IndexFunc(s.text, forbidden); i >= 0 {
		faults.Addf(s.place(i), "the invisible character %U is not allowed; delete it, or save the file as plain text", s.text[i])
		return nil
	}
	documents, failure := parseWithCurlyQuotes(s)
	if failure != nil {
		failure.explain(s, faults)
		return nil
	}
	if len(documents) == 0 {
		return &Node{Form: Null, Place: s.place(0)}
	}
	if len(documents) > 1 {
		faults.Addf(s.place(s.index(documents[1].Line, documents[1].Column)),
			"a second document starts here; remove the ---, or keep one document to a file")
	}
	return build(s, documents[0].Content[0], faults)
}

// parseDocuments returns the first two documents that hold anything.
func parseDocuments(text []rune) ([]*yaml.Node, *syntaxError) {
	decoder := yaml.NewDecoder(strings.NewReader(string(text)))
	var documents []*yaml.Node
	for len(documents) < 2 {
		document := new(yaml.Node)
		if err := decoder.Decode(document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, newSyntaxError(decoder, err)
		}
		if len(document.Content) == 1 && !isEmpty(document.Content[0]) {
			documents = append(documents, document)
		}
	}
	return documents, nil
}

func isEmpty(y *yaml.Node) bool { return isPlain(y) && y.Value == "" }

func isPlain(y *yaml.Node) bool {
	return y.Kind == yaml.ScalarNode && y.Style&^yaml.TaggedStyle == 0
}
