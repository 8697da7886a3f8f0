package kernel

import "fmt"

// A stencil is the code of the rows of a linear equation that are alike, as those of a
// lattice are: they have the same weights and constants, at the same distances from the
// diagonal, and differ only in their series. It has a subroutine for each order and width
// of tile, so a task is only a few pointers and a call. Written out, the tasks of some
// hundred rows take megabytes, and the processor waits for its instructions.
type stencil map[tileKind]subroutine

type tileKind struct{ k, width int }

// seriesBases point to a row's series, in their order, while its stencil runs.
var seriesBases = [...]base{xBase, oppositeBase + 1, oppositeBase + 2}

// fewestAlike is about the number of rows from which a stencil is less code than their tasks.
const fewestAlike = 8

// shapeOf spells what like rows have in common. It is empty if a row cannot have a stencil.
func shapeOf(row []Entry, diagonal int) string {
	if len(row) > shortRow {
		return ""
	}
	shape, series := make([]Entry, len(row)), 0
	for i, e := range row {
		if e.Column -= diagonal; e.paired {
			e.opposite -= diagonal
		}
		if e.Length > 1 {
			e.Slot, series = Slot{}, series+1
		}
		shape[i] = e
	}
	if series > len(seriesBases) {
		return ""
	}
	return fmt.Sprint(shape)
}

// defineStencils returns the stencil of each row, or nil where too few are like it.
func (g *generator) defineStencils(in instruction) []stencil {
	stencils := make([]stencil, len(in.matrix))
	shapes, alike := make([]string, len(in.matrix)), map[string][]int{}
	for i, row := range in.matrix {
		shapes[i] = shapeOf(row, i)
		alike[shapes[i]] = append(alike[shapes[i]], i)
	}
	for i, shape := range shapes {
		if rows := alike[shape]; shape != "" && len(rows) >= fewestAlike && rows[0] == i {
			s := g.defineStencil(in, i)
			for _, row := range rows {
				stencils[row] = s
			}
		}
	}
	return stencils
}

func (g *generator) defineStencil(in instruction, row int) stencil {
	s := stencil{}
	for _, b := range bandsOf(in.columns) {
		for k := range in.order {
			s[tileKind{k, b.width}] = g.define(func() {
				free := seriesBases[:]
				g.tile(in, task{row, k}, b.width, func(e Entry, terms convolution) {
					entry := mem(e.Slot.Index)
					if e.Length > 1 {
						entry, free = from(free[0], 0), free[1:]
					}
					g.addTerms(terms, entry)
				})
			})
		}
	}
	return s
}

func (g *generator) runStencil(s stencil, row []Entry, k, width int) {
	free := seriesBases[:]
	for _, e := range row {
		if e.Length > 1 {
			g.point(free[0], mem(e.Slot.Index))
			free = free[1:]
		}
	}
	g.run(s[tileKind{k, width}])
}
