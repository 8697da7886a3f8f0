package interval

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// An outline is the running median of a sampled graph.
type outline struct {
	pairs   []pair
	medians []float64
	// half is the number of pairs on either side that a median takes in.
	half int
	// span is the range of the medians, and threshold the least turn that stands out
	// from the scatter about them.
	span, threshold float64
}

func newOutline(pairs []pair) outline {
	o := outline{pairs: pairs, medians: make([]float64, len(pairs)), half: min(max(len(pairs)/100, 2), 20)}
	scatter := make([]float64, len(pairs))
	for i := range pairs {
		var window []float64
		// The window stays wide at the ends, where one stray pair would make a turn.
		for _, p := range pairs[max(i-o.half, 0):min(i+o.half+1, len(pairs))] {
			window = append(window, p.y)
		}
		o.medians[i] = quantile(0.5, window)
		scatter[i] = math.Abs(pairs[i].y - o.medians[i])
	}
	o.span = floats.Max(o.medians) - floats.Min(o.medians)
	o.threshold = min(max(o.span/40, 4*quantile(0.75, scatter)), o.span/5)
	return o
}

// branches returns the branches' borders and directions, for pairs with some noise.
func (o outline) branches(noise float64) (branches []Branch) {
	from, left := 0, Border{o.pairs[0].x, End}
	for _, to := range append(o.jumps(), len(o.pairs)) {
		turns, falls := o.turns(from, to)
		for k, turn := range turns {
			bounds := slices.Concat([]int{from}, turns, []int{to})
			right := Border{summit(o.pairs[(bounds[k]+turn)/2:(turn+bounds[k+2]+1)/2], falls, noise), Sampled}
			branches = append(branches, Branch{Borders: [2]Border{left, right}, Falls: falls})
			left, falls = right, !falls
		}
		right := Border{o.pairs[to-1].x, End}
		if to < len(o.pairs) {
			right = Border{(right.At + o.pairs[to].x) / 2, Jump}
		}
		branches = append(branches, Branch{Borders: [2]Border{left, right}, Falls: falls})
		from, left = to, right
	}
	return branches
}

// jumps returns the first pair after each step of the median that is large, and far
// larger than those around it, between pairs that lie close together.
func (o outline) jumps() (jumps []int) {
	step := func(i int) float64 { return math.Abs(o.medians[i] - o.medians[i-1]) }
	width := o.pairs[len(o.pairs)-1].x - o.pairs[0].x
	for i := 2 * o.half; i < len(o.pairs)-2*o.half; i++ {
		beside := math.Abs(o.medians[i-1]-o.medians[i-1-o.half]) + math.Abs(o.medians[i+o.half]-o.medians[i])
		if step(i) > max(o.span/8, 2*o.threshold, beside) && o.pairs[i].x-o.pairs[i-1].x < width/50 {
			jumps, i = append(jumps, i), i+2*o.half
		}
	}
	return jumps
}

// turns returns the extremes of the median between two pairs, and whether it falls at first.
func (o outline) turns(from, to int) (turns []int, falls bool) {
	low, high, direction := from, from, 0
	falls = o.medians[to-1] < o.medians[from]
	for i := from; i < to; i++ {
		y := o.medians[i]
		if y < o.medians[low] {
			low = i
		} else if y > o.medians[high] {
			high = i
		}
		extreme, next := low, 1
		if direction >= 0 && y < o.medians[high]-o.threshold {
			extreme, next = high, -1
		} else if direction > 0 || y <= o.medians[low]+o.threshold {
			continue
		}
		if direction == 0 {
			falls = next < 0
		} else {
			turns = append(turns, extreme)
		}
		low, high, direction = i, i, next
	}
	return turns, falls
}

// summit puts a turning point amid the pairs whose images are the highest, or the
// lowest, as far as their noise lets one tell.
func summit(pairs []pair, lowest bool, noise float64) float64 {
	heights := make([]float64, len(pairs))
	for i, p := range pairs {
		if heights[i] = p.y; lowest {
			heights[i] = -p.y
		}
	}
	var near []float64
	highest := floats.Max(heights)
	for i, p := range pairs {
		if heights[i] >= highest-6*noise {
			near = append(near, p.x)
		}
	}
	return (quantile(0.1, near) + quantile(0.9, near)) / 2
}
