package yamldoc

import "gopkg.in/yaml.v3"

const tooDeep = "values are nested deeper than the limit of %d levels"

// withinLimits walks the document as if its aliases were written out, and stops
// at the first limit, so its cost is bounded by MaxValues.
func (b *builder) withinLimits(root *yaml.Node) bool {
	values, text := 0, 0
	open := map[*yaml.Node]bool{}
	// blame is the outermost alias that led to y, or else y itself.
	var walk func(y, blame *yaml.Node, depth int) bool
	walk = func(y, blame *yaml.Node, depth int) bool {
		if y.Kind == yaml.AliasNode {
			if open[y.Alias] {
				b.faults.Addf(b.place(y), "the alias *%s is inside the value that it names", y.Value)
				return false
			}
			y = y.Alias
		}
		values++
		text += len(y.Value)
		if values > MaxValues || text > MaxExpandedText {
			b.faults.Addf(b.place(blame), "with its aliases written out, the file passes the limit of %d values or %d MiB of text",
				MaxValues, MaxExpandedText>>20)
			return false
		}
		if depth > MaxDepth {
			b.faults.Addf(b.place(blame), tooDeep, MaxDepth)
			return false
		}
		if y.Anchor != "" {
			open[y] = true
			defer delete(open, y)
		}
		for _, child := range y.Content {
			next := child
			if blame.Kind == yaml.AliasNode {
				next = blame
			}
			if !walk(child, next, depth+1) {
				return false
			}
		}
		return true
	}
	return walk(root, root, 1)
}
