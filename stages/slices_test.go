package stages

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"
)

func TestRoutesToTheSliceAgree(t *testing.T) {
	const tolerance = 1e-10
	state := []string{"time", "x1", "y1", "x2", "y2"}
	r := runShipped(t, t.TempDir(), "two-mode-slices")
	r.expect(t, 0)
	frames := r.table(t, "frames")
	requireSame(t, "reduced", r.table(t, "reduced"), frames, tolerance, append(state, "phase", "border_distance")...)
	requireSame(t, "rescaled", r.table(t, "rescaled"), frames, tolerance, append(state, "phase")...)
	requireSame(t, "second template", r.table(t, "second-reduced"), r.table(t, "second-frames"), tolerance, append(state, "phase")...)

	// The same equations with no symmetry declared give the full trajectory.
	full := runText(t, `
system: {model: two-mode, symmetry: {}}
stages: {orbit: {kind: integrate, start: [0.4, 0.3, -0.2, 0.5], time: 60, interval: 0.02}}`).table(t, "orbit")
	requireSame(t, "reconstruction", r.table(t, "reconstructed"), full, tolerance, state...)

	polar, invariants := r.table(t, "polar"), r.table(t, "invariants")
	for row := 1; row < len(full); row += 97 {
		requireWithin(t, "the border's distance", frames.at(row, "border_distance"), math.Hypot(full.at(row, "x1"), full.at(row, "y1")), tolerance)
		requireWithin(t, "polar y2", polar.at(row, "r_2")*math.Sin(polar.at(row, "phi_2")), full.at(row, "y2"), tolerance)
		requireWithin(t, "polar q", -2*invariants.at(row, "u")*polar.at(row, "r_2")*math.Sin(polar.at(row, "psi_2")), invariants.at(row, "q"), tolerance)
		requireWithin(t, "the syzygy", invariants.at(row, "syzygy"), 0, 1e-12)
	}
	// The invariant equations let the syzygy's error grow, so they agree less closely.
	own := runShipped(t, t.TempDir(), "two-mode-invariants").table(t, "trajectory")
	requireSame(t, "the invariant equations", own, invariants, 1e-8, "time", "u", "v", "w", "q")
}

func TestAnyTemplateAndThreeModes(t *testing.T) {
	r := runText(t, `
system:
  variables: [a, b, c, d, e, f]
  equations: {a: a - (a^2 + b^2)*a - b + 0.1*(a*c + b*d), b: b - (a^2 + b^2)*b + a + 0.1*(a*d - b*c),
    c: -c + a^2 - b^2, d: -d + 2*a*b, e: -e + a*c - b*d, f: -f + a*d + b*c}
  symmetry: {rotation: [{plane: [a, b]}, {plane: [c, d], mode: 2}, {plane: [e, f], mode: 3}]}
stages:
  first:    &orbit {kind: integrate, start: [0.3, -0.9, 0.1, 0.2, 0, 0.1], time: 40, interval: 4}
  frames:   {<<: *orbit, template: &template [1, 0.5, 0.2, 0, 0, 0.1]}
  reduced:  {<<: *orbit, template: *template, method: reduced}
  rescaled: {<<: *orbit, template: *template, method: reduced, rescale_time: true}
  after:    {kind: slice, needs: [first], template: *template}`)
	r.expect(t, 0)
	frames := r.table(t, "frames")
	for _, route := range []string{"reduced", "rescaled", "after"} {
		requireSame(t, route, r.table(t, route), frames, 1e-11, "a", "b", "c", "d", "e", "f", "phase")
	}
	// t′ = T·template. The samples are over half a turn apart, yet no turn is lost.
	requireWithin(t, "the slice condition", -0.5*frames.last("a")+frames.last("b")+0.4*frames.last("d")-0.3*frames.last("e"), 0, 1e-15)
	requireWithin(t, "the phase", frames.last("phase"), r.table(t, "first").last("phase"), 1)
}

func TestCrossings(t *testing.T) {
	// On the unit circle, x = cos t. The second surface is crossed twice within one step.
	for _, c := range []struct {
		surface, direction string
		first              float64
	}{{"x", "falling", math.Pi / 2}, {"x", "rising", 3 * math.Pi / 2}, {"y - 0.999999", "rising", math.Asin(0.999999)}} {
		got := runText(t, fmt.Sprintf(`
system: {variables: [x, y], equations: {x: -y, y: x}}
stages:
  orbit: {kind: integrate, start: [1, 0], time: 63}
  cut: {kind: section, needs: [orbit], surface: %s, direction: %s}`, c.surface, c.direction)).table(t, "cut")
		if len(got) != 11 {
			t.Fatalf("%v: %d crossings, want 10", c, len(got)-1)
		}
		for row := 1; row < len(got)-1; row++ {
			requireWithin(t, fmt.Sprint(c), got.at(row, "time"), c.first+2*math.Pi*float64(row-1), 1e-11)
			requireWithin(t, "flight_time", got.at(row, "flight_time"), 2*math.Pi, 1e-11)
		}
	}
}

func TestPaperFigures(t *testing.T) {
	r := runShipped(t, t.TempDir(), "two-mode-paper", set("trajectory.time=800", "words.max_length=6")...)
	r.expect(t, 0)
	for _, name := range []string{"group-orbits", "spacetime", "projections", "return-map", "shortest-cycles", "exponents", "convergence"} {
		for format, magic := range map[string]string{"svg": "<", "png": "\x89PNG", "pdf": "%PDF"} {
			data, err := os.ReadFile(filepath.Join(r.out, "figures", "base", name+"."+format))
			if err != nil || len(data) < 1000 || string(data[:len(magic)]) != magic {
				t.Errorf("%s.%s has %d bytes: %v", name, format, len(data), err)
			}
		}
	}
	runShipped(t, t.TempDir(), "two-mode-paper", set("trajectory.time=100", "words.max_length=2")...).expect(t, 1, "the cycle 001 is not among those found")
}
