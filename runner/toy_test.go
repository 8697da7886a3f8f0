package runner_test

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"testing/fstest"
	"time"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
)

// The toy is the logistic map, with a pipeline shaped like the real one. The
// environment stands in for what no experiment file can change:
//
//	TOY_CODE    the source of the kinds
//	TOY_DRIFT   a relative error in each root, as another processor or a bug makes
//	TOY_TRACE   a file that gets a line for each stage and item that is computed
//	TOY_HOLD    the word at which roots waits, for as long as the file TOY_GATE is absent
//	TOY_PAUSE   how long each item takes
//	TOY_FAULT   an error of the setup
func toy() runner.App {
	return runner.App{
		System: runner.NewSystem(compileLogistic),
		Kinds:  []runner.Kind{orbitKind.Kind(), wordsKind.Kind(), rootsKind.Kind(), totalKind.Kind(), sketchKind.Kind(), troubleKind.Kind()},
		Number: func(text string) (float64, error) { return strconv.ParseFloat(text, 64) },
		Shipped: fstest.MapFS{
			"toy.yaml":             {Data: []byte("# yaml-language-server: $schema=../schemas/experiment.schema.json\n" + toyExperiment)},
			"models/logistic.yaml": {Data: []byte("parameters: {r: 3.9}\n")},
		},
		Code: []fs.FS{fstest.MapFS{
			"toy.go":        {Data: []byte(os.Getenv("TOY_CODE"))},
			"toy_test.go":   {Data: []byte(strconv.Itoa(os.Getpid()))},
			"testdata/case": {Data: []byte(strconv.Itoa(os.Getpid()))},
		}},
		Setup: func() (string, error) {
			if fault := os.Getenv("TOY_FAULT"); fault != "" {
				return "", errors.New(fault)
			}
			return "kernel: toy", nil
		},
	}
}

const toyExperiment = `name: toy
system: {model: logistic}
stages:
  orbit: {kind: orbit}
  words: {kind: words, needs: [orbit], count: 6}
  roots: {kind: roots, needs: [words]}
  total: {kind: total, needs: [roots]}
variants:
  odd: {words.skip_even: true}
  all: {}
`

type logisticSpec struct {
	Parameters param.Named[float64] `yaml:"parameters" doc:"The parameters, of which only r is used."`
}

type logistic struct{ r float64 }

func compileLogistic(spec logisticSpec) (logistic, []param.Problem) {
	if i := slices.IndexFunc(spec.Parameters, func(e param.Entry[float64]) bool { return e.Name == "r" }); i >= 0 {
		return logistic{spec.Parameters[i].Value}, nil
	}
	return logistic{}, []param.Problem{param.Problemf("parameters", "the parameter r is missing")}
}

func trace(format string, args ...any) {
	if path := os.Getenv("TOY_TRACE"); path != "" {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
		if err == nil {
			_, err = fmt.Fprintf(file, format+"\n", args...)
		}
		if err := errors.Join(err, file.Close()); err != nil {
			panic(err)
		}
	}
}

func curve(y []float64) view.Figure {
	x := make([]float64, len(y))
	for i := range x {
		x[i] = float64(i)
	}
	return view.Figure{Title: "A curve", Panels: []view.Panel{{Series: []view.Series{{X: x, Y: y}}}}}
}

type (
	orbitParams struct {
		Length int `yaml:"length" default:"20" min:"1" doc:"The number of iterates."`
	}
	orbit struct{ X []float64 }
)

var orbitKind = runner.Stage[logistic, orbitParams, struct{}, orbit]{
	Name: "orbit", Doc: "Iterates the map.",
	Run: func(_ runner.Job, s logistic, p orbitParams, _ struct{}) (o orbit, err error) {
		trace("orbit")
		for x := 0.3; len(o.X) < p.Length; x = float64(s.r*x) * (1 - x) {
			if x < 0 || x > 1 {
				return o, runner.Illustrate(fmt.Errorf("the orbit escapes at step %d", len(o.X)), curve(o.X))
			}
			o.X = append(o.X, x)
		}
		return o, nil
	},
	Tables: func(_ logistic, o orbit) []view.Table {
		return []view.Table{{
			Title: "Iterates", Columns: []view.Column{{Name: "x", Numbers: o.X}},
			Spread: view.Spread{Quantity: "x", Values: o.X[:min(len(o.X), 10)]},
		}}
	},
	Figures: func(_ logistic, o orbit) []view.Figure {
		trace("figure")
		return []view.Figure{curve(o.X)}
	},
}

type (
	wordsParams struct {
		Count    int  `yaml:"count" default:"6" min:"0" doc:"The largest word."`
		SkipEven bool `yaml:"skip_even" doc:"Leave out the even words."`
	}
	words struct{ List []int }
)

// The words do not depend on the orbit's values, which makes for an early cutoff.
var wordsKind = runner.Stage[logistic, wordsParams, struct{ Orbit *orbit }, words]{
	Name: "words", Doc: "Lists numbers.",
	Run: func(_ runner.Job, _ logistic, p wordsParams, _ struct{ Orbit *orbit }) (w words, err error) {
		trace("words")
		for n := 1; n <= p.Count; n++ {
			if n%2 == 1 || !p.SkipEven {
				w.List = append(w.List, n)
			}
		}
		return w, nil
	},
	Tables: func(_ logistic, w words) []view.Table {
		return []view.Table{{Title: "Words", Key: "word", Shape: view.Members, Columns: []view.Column{{Name: "word", Integers: w.List}}}}
	},
}

type (
	rootsParams struct {
		Power        float64 `yaml:"power" default:"0.5" doc:"The power to take."`
		FailAt       int     `yaml:"fail_at" doc:"A word that has no root."`
		PanicAt      int     `yaml:"panic_at" doc:"A word that meets a bug."`
		AllowMissing bool    `yaml:"allow_missing" doc:"Go on without it."`
	}
	root struct {
		Word  string
		Value float64
	}
	roots struct {
		List    []root
		Missing int
	}
)

var rootsKind = runner.Stage[logistic, rootsParams, struct{ Words words }, roots]{
	Name: "roots", Doc: "Takes a power of r times each word.",
	Run: func(job runner.Job, s logistic, p rootsParams, in struct{ Words words }) (out roots, err error) {
		trace("roots")
		drift, _ := strconv.ParseFloat(os.Getenv("TOY_DRIFT"), 64)
		pause, _ := time.ParseDuration(os.Getenv("TOY_PAUSE"))
		results, failures, err := runner.Each(job, p.Power, in.Words.List, func() func(int) (root, error) {
			return func(n int) (root, error) {
				trace("item %d", n)
				time.Sleep(pause)
				switch hold(job, n); n {
				case p.FailAt:
					return root{}, fmt.Errorf("word %d has no root", n)
				case p.PanicAt:
					panic("a bug in an item")
				}
				return root{fmt.Sprintf("%03b", n), math.Pow(s.r*float64(n), p.Power) * (1 + drift)}, nil
			}
		})
		if err != nil {
			return out, err
		}
		for i, r := range results {
			if failures[i] == nil {
				out.List = append(out.List, r)
			} else if out.Missing++; !p.AllowMissing {
				return out, failures[i]
			}
		}
		return out, nil
	},
	Tables: func(_ logistic, r roots) []view.Table {
		t := view.Table{Title: "Roots", Key: "word", Shape: view.Members, Columns: []view.Column{{Name: "word"}, {Name: "root"}}}
		for _, one := range r.List {
			t.Columns[0].Texts, t.Columns[1].Numbers = append(t.Columns[0].Texts, one.Word), append(t.Columns[1].Numbers, one.Value)
		}
		if r.Missing > 0 {
			t.Warnings = []string{fmt.Sprintf("%d roots are missing", r.Missing)}
		}
		oddities := view.Column{Name: "value", Numbers: []float64{math.NaN(), math.Copysign(0, -1), math.Inf(-1)}}
		return []view.Table{t, {Name: "oddities", Columns: []view.Column{oddities}}}
	},
}

func hold(job runner.Job, word int) {
	for os.Getenv("TOY_HOLD") == strconv.Itoa(word) && job.Context().Err() == nil {
		if _, err := os.Stat(os.Getenv("TOY_GATE")); err == nil {
			return
		}
		time.Sleep(5 * time.Millisecond)
	}
}

type total struct{ Sums []float64 }

var totalKind = runner.Stage[logistic, struct{}, struct{ Roots roots }, total]{
	Name: "total", Doc: "Adds up the roots.",
	Run: func(_ runner.Job, _ logistic, _ struct{}, in struct{ Roots roots }) (total, error) {
		trace("total")
		sums := []float64{0}
		for _, r := range in.Roots.List {
			sums = append(sums, sums[len(sums)-1]+r.Value)
		}
		return total{sums}, nil
	},
	Tables: func(_ logistic, t total) []view.Table {
		orders := make([]int, len(t.Sums))
		for i := range orders {
			orders[i] = i
		}
		return []view.Table{{
			Title: "Sums", Key: "order", Shape: view.Approximations,
			Columns:   []view.Column{{Name: "order", Integers: orders}, {Name: "sum", Numbers: t.Sums}},
			Estimates: []view.Estimate{{Quantity: "sum", Method: "adding", Value: t.Sums[len(t.Sums)-1], Error: 1e-9}},
		}}
	},
}

type (
	sketchParams struct {
		Name    string   `yaml:"name" doc:"The figure's name."`
		Title   string   `yaml:"title" doc:"The text above the panel."`
		Formats []string `yaml:"formats" doc:"The files to save."`
		Broken  bool     `yaml:"broken" doc:"Meet a bug while drawing."`
	}
	sketch struct {
		Figure view.Figure
		Broken bool
	}
)

var sketchKind = runner.Stage[logistic, sketchParams, struct{ Orbits []orbit }, sketch]{
	Name: "sketch", Doc: "Draws orbits end to end.", Drawing: true,
	Run: func(_ runner.Job, _ logistic, p sketchParams, in struct{ Orbits []orbit }) (sketch, error) {
		var y []float64
		for _, o := range in.Orbits {
			y = append(y, o.X...)
		}
		figure := curve(y)
		figure.Name, figure.Formats, figure.Panels[0].Title = p.Name, p.Formats, p.Title
		return sketch{figure, p.Broken}, nil
	},
	Figures: func(_ logistic, s sketch) []view.Figure {
		if s.Broken {
			panic("a bug in a figure")
		}
		return []view.Figure{s.Figure}
	},
}

var troubleKind = runner.Stage[logistic, struct{}, struct{}, orbit]{
	Name: "trouble", Doc: "Meets a bug.",
	Run: func(runner.Job, logistic, struct{}, struct{}) (orbit, error) { panic("a bug in a stage") },
}
