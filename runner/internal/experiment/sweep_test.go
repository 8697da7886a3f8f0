package experiment

import (
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/orbitrun/orbitrun/runner/param"
)

// pointsOf lists each case as VARIANT/VALUE/VALUE, and checks that its settings
// are what its point says.
func pointsOf(t *testing.T, e *Experiment) string {
	t.Helper()
	var points []string
	for i := range e.Len() {
		c := mustCase(t, e, i)
		point := c.Variant
		for k, s := range c.Point {
			wantSettings(t, c, e.Axes[k]+"="+s.Value)
			point += "/" + s.Value
		}
		points = append(points, point)
	}
	return strings.Join(points, " ")
}

func TestSweeps(t *testing.T) {
	for _, c := range []struct {
		sweep string
		opts  Options
		want  string
	}{
		{"{system.parameters.a: [-2.7, 1/2], words.max_length: {from: 8, to: 12, count: 2}}\nvariants: {u: {}, v: {}}", Options{},
			"u/-2.7/8 v/-2.7/8 u/-2.7/12 v/-2.7/12 u/0.5/8 v/0.5/8 u/0.5/12 v/0.5/12"},
		{"{system: {parameters: {a: {from: 0.3, to: -0.3, count: 7}}}}", Options{}, "base/0.3 base/0.2 base/0.1 base/0 base/-0.1 base/-0.2 base/-0.3"},
		{"{words.forbid: [00, [00, 11], []]}", Options{}, "base/[00] base/[00, 11] base/[]"},
		{"{words.tip: [~, 011]}", Options{}, "base/null base/011"},
		{"{path.time: [1, 2]}", sets("path.time=3"), "base/3"},
		{"{path.time: [1, 2]}", sets("path.time=[3,4]"), "base/3 base/4"},
		{"{path.time: [1, 2]}", sets("path.time={from: 1, to: 2, count: 3}"), "base/1 base/1.5 base/2"},
		{"{words.forbid: [0, 1]}", sets("words.forbid=[00,101]"), "base/[00, 101]"},
	} {
		if got := pointsOf(t, mustLoad(t, clean+"sweep: "+c.sweep, c.opts)); got != c.want {
			t.Errorf("%s %q: got %s, want %s", c.sweep, c.opts.Sets, got, c.want)
		}
	}
}

func TestBadSweeps(t *testing.T) {
	sweep := func(axes string) string { return clean + "sweep: {" + axes + "}\n" }
	testRefusals(t, []refusal{
		{sweep("words.max_length: {from: 8, to: 11, count: 3}"), "13:27: words.max_length must be a whole number, but this range gives 9.5"},
		{sweep("words.max_length: {from: 39, to: 41, count: 3}"), "13:27: …at most 40, not 41"},
		{sweep("path.time: {from: 1, to: 2, count: 1}"), "13:20: …count of 1"},
		{sweep("path.time: {from: 1, to: 2, step: 1}"), `13:37: the range of path.time has no key "step"`},
		{sweep("words.tip: {from: 0, to: 1, count: 2}"), "13:20: words.tip is not a number"},
		{sweep("path.time: []"), "13:20: the axis path.time has no values"},
		{sweep("path.time: [1, ~, 3]"), "13:24: path.time has no value"},
		{sweep("path.time: [3 -2]"), `13:21: path.time: "3 -2" looks like several numbers`},
		{sweep("path.time: [1, 1.0]"), "13:24: …the value 1 twice"},
		{sweep("path.time: [1,5, 2]"), `13:21: "1,5" looks like a decimal comma`},
		{sweep("path.time: [1], path: {time: [2]}"), "13:9: path.time is set here, but the axis at e.yaml:13:32"},
		{sweep("path.time: [1]") + "variants: {v: {path.time: 2}}", "14:16: path.time is set here, but the axis at e.yaml:13:9"},
	})
}

func TestSystemsAreSharedButNotHoarded(t *testing.T) {
	reg, compiled := toyRegistry(), 0
	compile := reg.System.Compile
	reg.System.Compile = func(spec reflect.Value) (reflect.Value, []param.Problem) {
		compiled++
		return compile(spec)
	}
	t.Chdir(t.TempDir())
	write(t, "e.yaml", withVariants+"sweep: {path.seed: {from: 1, to: 20, count: 20}}")
	e, err := Load(reg, "e.yaml", Options{})
	if err != nil {
		t.Fatal(err)
	}
	var workers sync.WaitGroup
	for i := range e.Len() {
		workers.Go(func() {
			if _, err := e.Case(i); err != nil {
				t.Error(err)
			}
		})
	}
	if workers.Wait(); compiled != 4 {
		t.Errorf("4 distinct systems were compiled %d times", compiled)
	}

	e = mustLoad(t, clean+"sweep: {system.parameters.a: {from: 0, to: 1, count: 1001}}", Options{})
	wantSettings(t, mustCase(t, e, 7), "system.parameters.a=0.007")
	if kept := len(e.compiled.recent); kept > keptSystems {
		t.Errorf("%d systems are kept", kept)
	}
}
