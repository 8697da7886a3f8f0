package graph

import (
	"fmt"
	"html"
	"strings"
	"unicode/utf8"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// Lengths in the drawing, in pixels.
const (
	boxHeight = 42.0
	layerStep = 64.0
	boxGap    = 16.0
	margin    = 4.0
)

// SVG draws the case's stages from the top down, as an element to put in a page.
func SVG(c outcome.Result) string {
	boxWidth := 96.0
	for _, s := range c.Stages {
		boxWidth = max(boxWidth, 20+8*float64(utf8.RuneCountInString(s.ID)), 20+6*float64(utf8.RuneCountInString(caption(s))))
	}
	nodes, routes := layOut(c, boxWidth, boxGap)
	var left, right, bottom float64
	for _, n := range nodes {
		left, right, bottom = min(left, n.across-n.size/2), max(right, n.across+n.size/2), max(bottom, top(n)+boxHeight)
	}
	width, height := right-left+2*margin, bottom+2*margin

	var b strings.Builder
	fmt.Fprintf(&b, `<svg class="dag" role="img" aria-label="The stages and what each needs" width="%.0f" height="%.0f" viewBox="%.0f %.0f %.0f %.0f" text-anchor="middle">`,
		width, height, left-margin, -margin, width, height)
	for _, route := range routes {
		writeRoute(&b, route)
	}
	for _, n := range nodes[:len(c.Stages)] {
		s := c.Stages[n.stage]
		fill, outline := colors(s.Status)
		fmt.Fprintf(&b, `<g><title>%s</title><rect x="%.1f" y="%.1f" width="%.1f" height="%.0f" rx="8" fill=%q stroke=%q/>`,
			html.EscapeString(strings.TrimSuffix(s.ID+": "+s.Reason, ": ")), n.across-boxWidth/2, top(n), boxWidth, boxHeight, fill, outline)
		fmt.Fprintf(&b, `<text x="%.1f" y="%.1f" font-size="13" font-weight="600" fill="#1c2330">%s</text>`, n.across, top(n)+18, html.EscapeString(s.ID))
		fmt.Fprintf(&b, `<text x="%.1f" y="%.1f" font-size="11" fill="#4b5565">%s</text></g>`, n.across, top(n)+33, html.EscapeString(caption(s)))
	}
	return b.String() + "</svg>"
}

func top(n *node) float64 { return float64(n.layer) * layerStep }

func writeRoute(b *strings.Builder, route []*node) {
	const head = 6
	b.WriteString(`<path fill="none" stroke="#8a919c" stroke-width="1.3" d="`)
	fmt.Fprintf(b, "M%.1f %.1f", route[0].across, top(route[0])+boxHeight)
	for i, to := range route[1:] {
		from := route[i]
		start, end := top(from)+boxHeight, top(to)-head
		fmt.Fprintf(b, "V%.1fC%.1f %.1f %.1f %.1f %.1f %.1f", start, from.across, (start+end)/2+4, to.across, (start+end)/2-4, to.across, end)
	}
	last := route[len(route)-1]
	fmt.Fprintf(b, `"/><path fill="#8a919c" d="M%.1f %.1fl-4 -%dh8z"/>`, last.across, top(last), head)
}
