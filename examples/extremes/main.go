// Extremes is orbitrun with one more kind of stage, which gives the highest value
// of a variable on each cycle.
package main

import (
	"os"
	"slices"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages"
	"github.com/orbitrun/orbitrun/stages/dynamics"
)

type params struct {
	Variable string `yaml:"variable" required:"true" doc:"The variable to watch."`
	Samples  int    `yaml:"samples" default:"200" min:"1" doc:"The samples in each segment of a cycle."`
}

type inputs struct{ Cycles dynamics.Cycles }

type peaks struct {
	Cycles  []string
	Highest []float64
}

var highest = runner.Stage[dynamics.System, params, inputs, peaks]{
	Name: "highest",
	Doc:  "Gives the highest value of a variable on each cycle of a flow.",
	Check: func(system dynamics.System, p params, _ inputs) []param.Problem {
		if !slices.Contains(system.Variables(), p.Variable) {
			return []param.Problem{param.Problemf("variable", "the system has no variable %q", p.Variable)}
		}
		return nil
	},
	Run: findPeaks,
	Tables: func(_ dynamics.System, p peaks) []view.Table {
		return []view.Table{{Title: "Highest values", Key: "cycle", Columns: []view.Column{
			{Name: "cycle", Texts: p.Cycles}, {Name: "highest", Numbers: p.Highest},
		}}}
	},
}

func findPeaks(job runner.Job, system dynamics.System, p params, in inputs) (out peaks, _ error) {
	variable := slices.Index(system.Variables(), p.Variable)
	for _, cycle := range in.Cycles.All(system) {
		peak, ends := cycle.Points[0][variable], slices.Concat(cycle.Times[1:], []float64{cycle.Period})
		for i, start := range cycle.Times {
			times := make([]float64, p.Samples+1)
			for k := range times {
				times[k] = start + (ends[i]-start)*float64(k)/float64(p.Samples)
			}
			points, err := system.Follow(job.Context(), cycle.Points[i], times)
			if err != nil {
				return out, err
			}
			for _, point := range points {
				peak = max(peak, point[variable])
			}
		}
		out.Cycles, out.Highest = append(out.Cycles, cycle.Name), append(out.Highest, peak)
	}
	return out, nil
}

func main() {
	app := stages.App()
	app.Kinds = append(app.Kinds, highest.Kind())
	os.Exit(runner.Main(app))
}
