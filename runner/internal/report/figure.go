package report

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"html/template"
	"strconv"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// widePoints is the width from which a figure takes two columns of the page.
const widePoints = 400

// A figure is embedded as an image, where nothing in it can run or load.
type figure struct {
	Title, Stage, Variants string
	Source                 template.URL
	Wide                   bool
}

func newFigure(p outcome.Picture, stage, variants string) figure {
	_, rest, _ := bytes.Cut(p.SVG, []byte(` width="`))
	points, _, _ := bytes.Cut(rest, []byte(`pt"`))
	width, err := strconv.ParseFloat(string(points), 64)
	return figure{
		Title: cmp.Or(p.Title, p.Name), Stage: stage, Variants: variants, Wide: err == nil && width > widePoints,
		Source: template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(p.SVG)),
	}
}
