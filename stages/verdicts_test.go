package stages

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

// A referenceFlow is an entry of flows.json.
type referenceFlow struct {
	Name            string
	Variables, Flip []string
	Equations       map[string]string
	Parameters      map[string]float64
	Start           []float64
	LoopTime        float64 `json:"loop_time"`
	Orbits          [][2]float64
}

func referenceFlows(t *testing.T) map[string]referenceFlow {
	t.Helper()
	var flows []referenceFlow
	text, err := os.ReadFile("../testdata/reference/flows.json")
	if err == nil {
		err = json.Unmarshal(text, &flows)
	}
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string]referenceFlow{}
	for _, f := range flows {
		byName[f.Name] = f
	}
	return byName
}

// extremes is the paper's route through the maxima or the minima of a variable.
func (f referenceFlow) extremes(t *testing.T, variable, direction string, loops float64, length int) string {
	t.Helper()
	asJSON := func(text []byte, err error) string {
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	system, surface := fmt.Sprintf("variables: %s, equations: %s", asJSON(json.Marshal(f.Variables)), asJSON(json.Marshal(f.Equations))), f.Equations[variable]
	if len(f.Parameters) > 0 {
		system += ", parameters: " + asJSON(json.Marshal(f.Parameters))
	}
	if len(f.Flip) > 0 {
		system += ", symmetry: {flip: " + asJSON(json.Marshal(f.Flip)) + "}"
	}
	if slices.Contains(f.Flip, variable) {
		surface = fmt.Sprintf("%s*(%s)", variable, surface)
	}
	return route("{"+system+"}", asJSON(json.Marshal(f.Start)), loops*f.LoopTime, fmt.Sprintf("surface: %q, direction: %s", surface, direction), length)
}

// All these flows are chaotic. A section gives their cycles, or is refused for a true reason.
func TestSectionsOfPublishedFlows(t *testing.T) {
	flows := referenceFlows(t)
	for _, c := range []struct {
		flow, variable, direction string
		status                    int
		phrase                    string
	}{
		{"Rossler", "y", "falling", 0, "!incomplete"},
		{"HastingsPowell", "z", "falling", 0, "!incomplete"},
		{"ShimizuMorioka", "y", "falling", 0, "!incomplete"},
		{"QiChen", "z", "rising", 1, "ever more branches"},
		{"Aizawa", "x", "falling", 1, "find_cycles"},
		{"SprottC", "x", "rising", 1, "find_cycles"},
	} {
		t.Run(c.flow, func(t *testing.T) {
			f := flows[c.flow]
			r := runText(t, f.extremes(t, c.variable, c.direction, 300, 3))
			r.expect(t, c.status, c.phrase, "!not chaotic", "!stable cycle", "!regular", "!refine: never")
			if c.status != 0 {
				return
			}
			cycles := r.table(t, "stability")
			periods := slices.Concat(cycles.sortedColumn("period"), cycles.sortedColumn("full_period"))
			if !slices.ContainsFunc(f.Orbits, func(o [2]float64) bool {
				return slices.ContainsFunc(periods, func(period float64) bool { return math.Abs(period/o[0]-1) < 1e-7 })
			}) {
				t.Errorf("none of the periods %v is listed", periods)
			}
		})
	}
}

func TestAnEndlessCuspIsCut(t *testing.T) {
	r := runText(t, referenceFlows(t)["QiChen"].extremes(t, "z", "rising", 300, 3), set("crossings.surface=z - 83")...)
	r.expect(t, 0, "incomplete: the return map could not be followed nearer")
}

func TestVerdicts(t *testing.T) {
	const energy = "x: p, y: q, p: -x - 2*x*y, q: -y - x^2 + y^2"
	for _, c := range []struct {
		name, text string
		phrases    []string
	}{
		{"a clock", route(inline("x, v, s", "x: v, v: 0.3*cos(s) + x - x^3 - 0.2*v, s: 1"), "[0.1, 0.25, 0]", 500, "surface: sin(s)", 4),
			[]string{"s grows without bound", "forcing_period"}},
		{"a strobe", route("duffing", "[0.1, 0.1]", 1000, "", 4), []string{"is chaotic", "contracts weakly", "find_cycles"}},
		{"weak contraction", route("{variables: [x, y, z], equations: {x: 35*(y - x), y: -7*x - x*z + 28*y, z: x*y - 3*z}, symmetry: {flip: [x, y]}}",
			"[3.2689697, 5.2990458, 19.435349]", 200, "surface: x*(y - x)", 4), []string{"is chaotic, with the exponent 2", "contracts weakly", "find_cycles"}},
		{"Hénon's map", route("henon", "[0.1, 0.1]", 1000, "", 4), []string{"exponent 0.42", "contracts weakly"}},
		{"two positive exponents", route("{variables: [x, y], map: {x: 3.9*x*(1 - x), y: 3.8*y*(1 - y)}}", "[0.1, 0.3]", 1000, "", 4), []string{"two positive"}},
		{"a regular orbit", route(inline("x, y, p, q", energy), "[0, 0.1, 0.3, 0]", 1000, "surface: x", 4), []string{"looks regular", "conserves volume"}},
		{"conservative chaos", route(inline("x, y, p, q", energy), "[0, -0.1, 0.55, 0]", 1000, "surface: x", 4), []string{"is chaotic", "conserves volume"}},
		{"a conserved quantity", route(inline("x, y, z, w", "x: 10*(y - x), y: 28*x - y - x*z, z: x*y - 8/3*z, w: 10*(y - x) + x*y - 8/3*z"),
			"[1, 1, 1, 0]", 300, "surface: x", 4), []string{"A conserved quantity"}},
		{"a rotation", mapRoute("x + 1", "angles: [x]"), []string{"looks regular"}},
		{"lost digits", mapRoute("1 - 2*abs(x)", ""), []string{"though that is unstable"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			runText(t, c.text).expect(t, 1, append(c.phrases, "map: failed", "!not chaotic", "!stable cycle", "!refine: never")...)
		})
	}
}

// The Genesio–Tesi flow's crossings lie on two sheets, and its map is that of one. The
// periods are from an independent search of close returns.
func TestASetThatLacksOrbitsSaysSo(t *testing.T) {
	text := route(inline("x, y, z", "x: y, y: z, z: -x - 1.1*y - 0.44*z + x^2"), "[-0.053772565, -0.26162564, 0.33501557]", 12380, "surface: y, direction: falling", 5)
	r := runText(t, text+"  averages:   {kind: expand, needs: [stability]}\n")
	r.expect(t, 0, "incomplete", "26.6058, 26.6483, 29.3194, 29.458")
	for _, stage := range []string{"cycles", "stability", "averages"} {
		lacking := r.table(t, stage+".lacking")
		requireWithin(t, stage+"'s mark", r.table(t, stage).last("lacking_cycles"), float64(len(lacking)-1), 0)
		requireWithin(t, "the least unstable orbit", lacking.at(2, "exponent"), 0.0429, 1e-4)
	}

	r = runText(t, referenceFlows(t)["SprottE"].extremes(t, "x", "rising", 2000, 7))
	if r.expect(t, 0, "incomplete"); !strings.Contains(r.printed, "42.5328") {
		t.Errorf("SprottE's orbit is not named:\n%s", r.printed)
	}
}

func TestMeasuredSignals(t *testing.T) {
	samples := runText(t, "system: rossler\nstages: {trajectory: {kind: integrate, start: [1, 1, 0], time: 1500, interval: 0.1}}").table(t, "trajectory")
	file := t.TempDir() + "/x.txt"
	if err := os.WriteFile(file, []byte("x\n"+strings.Join(samples.texts("x")[500:], "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	const text = `
system: {variables: [%s]}
stages:
  data:      {kind: read_trajectory, file: %q, interval: 0.1, %s}
  crossings: {kind: section, needs: [data], %s}
  map:       {kind: fit_spline, needs: [crossings]}
  words:     {kind: enumerate_cycles, needs: [map], max_length: 5}
`
	runText(t, fmt.Sprintf(text, "x", file, "", "surface: x")).expect(t, 1, "one signal alone", "under signal", "!not chaotic")
	r := runText(t, fmt.Sprintf(text, "u, v, w", file, "signal: x", ""))
	r.expect(t, 0, "was chosen", "with 2 branches")
	if got, want := r.table(t, "words").texts("itinerary"), readCSVTable(t, "../testdata/reference/rossler-cycles.csv").texts("itinerary"); !slices.Equal(got, want) {
		t.Errorf("the words are %v, want %v", got, want)
	}
}

// On this section the sheets lie apart, so the guess for a cycle that passes deep in the
// cusp is on the wrong side of it.
func TestTwinsOnAnotherSheet(t *testing.T) {
	const system = "{variables: [x, y, z], equations: {x: 30*(y - x), y: 18*y - x*z, z: x*y - 5*z}, symmetry: {flip: [x, y]}}"
	var periods [2][]float64
	for i, surface := range []string{"x^2 - 0.8*y^2 - 1.7", "x*y - 5*z"} {
		r := runText(t, route(system, "[-15.660582, -13.32018, 26.879362]", 200, "direction: falling, surface: "+surface, 5))
		r.expect(t, 0, "!unresolved", "!incomplete")
		periods[i] = r.table(t, "cycles").sortedColumn("period")
	}
	if !slices.EqualFunc(periods[0], periods[1], func(a, b float64) bool { return math.Abs(a-b) < 1e-10 }) {
		t.Errorf("the periods are %v on one section, and %v on another", periods[0], periods[1])
	}
}
