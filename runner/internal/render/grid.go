package render

import (
	"strings"

	"github.com/orbitrun/orbitrun/runner/view"
)

// cellPadding is the blank border of each panel.
const cellPadding = 4

// margins are the room that a frame needs around it for its labels.
type margins struct{ left, right, top, bottom float64 }

// drawGrid lines up the frames of the flat panels in each row and column.
func drawGrid(c canvas, f view.Figure, size point) {
	cellSize := point{size.x / float64(f.Columns), size.y / float64(rowCount(f))}
	planes := make([]*plane, len(f.Panels))
	columns, rows := make([]margins, f.Columns), make([]margins, rowCount(f))
	headings := make([]string, len(f.Panels))
	for i, p := range f.Panels {
		column, row := &columns[i%f.Columns], &rows[i/f.Columns]
		if headings[i] = p.Title; len(f.Panels) > 1 {
			headings[i] = strings.TrimSpace("(" + panelLetters(i) + ") " + p.Title)
		}
		if headings[i] != "" {
			row.top = labelSize + 4
		}
		if !isBox(p) {
			planes[i] = newPlane(p, cellSize)
			m := planes[i].margins()
			column.left, column.right, row.bottom = max(column.left, m.left), max(column.right, m.right), max(row.bottom, m.bottom)
		}
	}
	for i, p := range f.Panels {
		column, row := columns[i%f.Columns], rows[i/f.Columns]
		corner := point{float64(i%f.Columns) * cellSize.x, float64(i/f.Columns) * cellSize.y}
		cell := rect{corner, corner.plus(cellSize)}.inset(margins{cellPadding, cellPadding, cellPadding, cellPadding})
		typeset(headings[i], labelSize).within(cell.width()).draw(c, cell.min, point{0, 0}, 0)
		if isBox(p) {
			drawBox(c, p, cell.inset(margins{top: row.top}))
		} else {
			planes[i].draw(c, cell.inset(margins{column.left, column.right, row.top + 3, row.bottom}), cell)
		}
	}
}

// panelLetters counts a, …, z, aa, ab, ….
func panelLetters(i int) string {
	letter := string(rune('a' + i%26))
	if i < 26 {
		return letter
	}
	return panelLetters(i/26-1) + letter
}
