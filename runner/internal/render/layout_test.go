package render

import (
	"image"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/view"
)

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		low, high   float64
		log         bool
		name, ticks string
		// first is the value that the first tick claims to mark.
		first float64
	}{
		{-0.31, 0.42, false, "x", "−0.2 0.0 0.2 0.4", -0.2},
		{1, 3, false, "x", "1 2 3", 1},
		{5, 5, false, "x", "4 5 6", 4},
		{0, 3.1e-7, false, "x / 10⁻⁷", "0 1 2 3", 0},
		{0, 2e6, false, "x / 10⁶", "0.0 0.5 1.0 1.5 2.0", 0},
		{0.12070531, 0.12070539, false, "(x − 0.120705) / 10⁻⁷", "3.2 3.4 3.6 3.8", 0.12070532},
		{-2.660008, -2.660001, false, "(x + 2.66) / 10⁻⁶", "−8 −6 −4 −2", -2.660008},
		{1e-12, 1, true, "x", "10⁻¹⁰ 10⁻⁵ 10⁰", 1e-10},
		{0.1, 3, true, "x", "0.1 0.2 0.5 1 2", 0.1},
		{2.1, 4.4, true, "x", "2.5 3.0 3.5 4.0 4.5", 2.5},
	} {
		all, _ := newScales(view.Panel{X: view.Axis{Label: "x", Log: c.log}, Series: []view.Series{{X: []float64{c.low, c.high}, Y: []float64{0, 0}}}})
		r := all[0].ruler(5.5)
		var labels []string
		for _, tick := range r.ticks {
			labels = append(labels, tick.label.text)
		}
		if got := strings.Join(labels, " "); got != c.ticks || r.name != c.name || math.Abs(r.ticks[0].at-all[0].unit(c.first)) > 1e-6 {
			t.Errorf("%v to %v: %q named %q from %v; want %q named %q", c.low, c.high, got, r.name, all[0].value(r.ticks[0].at), c.ticks, c.name)
		}
	}
}

func TestLinesAreClippedAndBroken(t *testing.T) {
	flat := projection(func(v vector) point { return point{math.Round(100 * v[0]), math.Round(100 * v[1])} })
	gap := vector{math.NaN()}
	got := flat.lines([]vector{{0.5, 0.5}, {1.5, 0.5}, {1.5, 0.2}, {-1, 0.2}, gap, {0.1, 0.9}, gap, {2, 2}, {3, 3}})
	if want := [][]point{{{50, 50}, {100, 50}}, {{100, 20}, {0, 20}}, {{10, 90}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	got = flat.polygons([]vector{{0.5, 0}, {2, 0}, {2, 0.5}, {0.5, 0.5}})
	if want := [][]point{{{50, 0}, {100, 0}, {100, 50}, {50, 50}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestThinningKeepsARareExcursion(t *testing.T) {
	var line []point
	for i := range 50000 {
		line = append(line, point{float64(i) / 500, float64(i % 2 * 10)})
	}
	line[31415].y = 90
	spike := line[31415]
	kept := slices.Concat(thinLines([][]point{line}, rect{max: point{100, 100}}, 2)...)
	if len(kept) > len(line)/10 || !slices.Contains(kept, spike) {
		t.Errorf("%d points are kept; the spike is among them: %v", len(kept), slices.Contains(kept, spike))
	}
}

func TestLegendAvoidsTheData(t *testing.T) {
	frame := rect{max: point{200, 150}}
	place := func(s view.Series) (point, bool) {
		pl := newPlane(view.Panel{Series: []view.Series{s}}, frame.max)
		return newLegend(pl.styles, frame.max, true).freeCorner(frame, pl.traces(frame))
	}
	if corner, found := place(curve("rising", view.Line, 2, 0, 1, math.Abs)); !found || corner.x > 10 || corner.y > 10 {
		t.Errorf("beside a rising line the legend is at %v, %v; want the top left", corner, found)
	}
	if corner, found := place(curve("everywhere", view.Line, 2000, 0, 200, math.Sin)); found {
		t.Errorf("the legend covers data at %v", corner)
	}
}

// album records the images drawn on it.
type album struct {
	extent
	images []*image.Paletted
}

func (a *album) picture(img *image.Paletted, _ rect) { a.images = append(a.images, img) }

func TestFieldIsTheRightWayUp(t *testing.T) {
	for name, f := range map[string]view.Field{
		"rising grid":  {X: []float64{0, 1}, Y: []float64{0, 1}, Values: []float64{0, 1, 2, 3}},
		"falling grid": {X: []float64{1, 0}, Y: []float64{1, 0}, Values: []float64{3, 2, 1, 0}},
	} {
		var a album
		drawGrid(&a, view.Figure{Panels: []view.Panel{{Field: f}}, Columns: 1}, point{300, 200})
		img, bar := a.images[0], a.images[1]
		right, bottom := img.Rect.Dx()-1, img.Rect.Dy()-1
		for want, p := range []image.Point{{0, bottom}, {right, bottom}, {0, 0}, {right, 0}} {
			if got := 3 * float64(img.ColorIndexAt(p.X, p.Y)) / shades; math.Abs(got-float64(want)) > 0.05 {
				t.Errorf("%s: pixel %v shows %.2f, want %d", name, p, got, want)
			}
		}
		if bar.ColorIndexAt(0, 0) != shades-1 {
			t.Errorf("%s: the colour bar is upside down", name)
		}
	}
}

func TestBoxIsRightHanded(t *testing.T) {
	// From above, with x towards the viewer's right, y points up the page.
	b := newBox(-90, 90)
	if b.edges[0].minus(point{1, 0}).length() > 1e-12 || b.edges[1].minus(point{0, -1}).length() > 1e-12 {
		t.Errorf("the edges are %v", b.edges)
	}
}

func TestScriptsAndHats(t *testing.T) {
	l := typeset("ŷ₂ 10⁻³ θ̂", 10)
	var got []string
	for _, r := range l.runs {
		got = append(got, r.text)
	}
	if want := []string{"y", "2", " 10", "−3", " θ"}; !slices.Equal(got, want) || len(l.strokes) != 2 {
		t.Fatalf("runs %q and %d hats; want %q and 2", got, len(l.strokes), want)
	}
	if l.runs[1].at.y <= 0 || l.runs[3].at.y >= 0 || l.strokes[1][0].y >= l.strokes[0][0].y {
		t.Errorf("a script or a hat is at the wrong height: %+v", l)
	}
	for _, r := range "αγθλΛτπ−×±|" {
		if _, index := glyph(nil, r); index == 0 {
			t.Errorf("the font lacks %c", r)
		}
	}
}

func TestSignsFallBackOnTheSecondFont(t *testing.T) {
	panel := view.Panel{Title: "∇ ℝ ⊥ Ляпунов ⟨θ̇⟩ x₁", Series: []view.Series{{Label: "日本 日"}}}
	if got := Lacking(view.Figure{Panels: []view.Panel{panel}}); got != "日本" {
		t.Errorf("the fonts lack %q", got)
	}
}
