package graph

import (
	"cmp"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// A node is a stage's box, or the place where a long edge passes a layer.
type node struct {
	// stage is the stage's place in the case, or -1 for a passing edge.
	stage   int
	parents []*node
	// across is the coordinate of the centre within its layer, and size its extent.
	across, size float64
	layer        int
}

// layOut puts each stage in the layer of its depth, and each node as near to
// the mean of its parents as its neighbours allow. It returns the nodes, and for
// each edge the nodes that it runs through.
func layOut(c outcome.Result, boxSize, gap float64) (nodes []*node, routes [][]*node) {
	for i, depth := range Depths(c) {
		nodes = append(nodes, &node{stage: i, layer: depth, size: boxSize})
	}
	for _, e := range edges(c) {
		route := []*node{nodes[e.from]}
		for layer := nodes[e.from].layer + 1; layer < nodes[e.to].layer; layer++ {
			passing := &node{stage: -1, layer: layer, parents: []*node{route[len(route)-1]}}
			nodes, route = append(nodes, passing), append(route, passing)
		}
		nodes[e.to].parents = append(nodes[e.to].parents, route[len(route)-1])
		routes = append(routes, append(route, nodes[e.to]))
	}
	var layers [][]*node
	for _, n := range nodes {
		for len(layers) <= n.layer {
			layers = append(layers, nil)
		}
		layers[n.layer] = append(layers[n.layer], n)
	}
	for _, layer := range layers {
		place(layer, gap)
	}
	return nodes, routes
}

func place(layer []*node, gap float64) {
	for _, n := range layer {
		// A box lines up under the boxes that it needs, not under passing edges.
		parents := slices.DeleteFunc(slices.Clone(n.parents), func(p *node) bool { return n.stage >= 0 && p.stage < 0 })
		for _, parent := range parents {
			n.across += parent.across / float64(len(parents))
		}
	}
	slices.SortStableFunc(layer, func(a, b *node) int { return cmp.Compare(a.across, b.across) })
	pushed, boxes := 0.0, 0.0
	for i, n := range layer {
		wanted := n.across
		if i > 0 {
			n.across = max(wanted, layer[i-1].across+(layer[i-1].size+n.size)/2+gap)
		}
		if n.stage >= 0 {
			pushed, boxes = pushed+n.across-wanted, boxes+1
		}
	}
	for _, n := range layer {
		n.across -= pushed / boxes
	}
}
