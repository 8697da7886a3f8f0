package cli

import "github.com/orbitrun/orbitrun/runner/view"

// A listing is a table of texts, built row by row.
type listing struct{ view.Table }

func newListing(headings ...string) *listing {
	l := new(listing)
	for _, heading := range headings {
		l.Columns = append(l.Columns, view.Column{Name: heading})
	}
	return l
}

func (l *listing) add(cells ...string) {
	for i, cell := range cells {
		l.Columns[i].Texts = append(l.Columns[i].Texts, cell)
	}
}
