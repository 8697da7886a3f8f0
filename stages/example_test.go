package stages

import (
	"errors"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

var returnTimeStage = runner.Stage[*model.System, returnTimeParams, returnTimeInputs, returnTime]{
	Name: "return_time",
	Doc:  "Gives the mean time between crossings.",
	Run:  meanReturnTime,
	Tables: func(_ *model.System, r returnTime) []view.Table {
		return []view.Table{{Title: "Mean return time", Columns: []view.Column{{Name: "mean", Numbers: []float64{r.Mean}}}}}
	},
}

type returnTimeParams struct {
	Skip int `yaml:"skip" default:"10" min:"0" doc:"The number of first crossings to leave out."`
}

type returnTimeInputs struct{ Crossings result.Crossings }

type returnTime struct{ Mean float64 }

func meanReturnTime(_ runner.Job, _ *model.System, p returnTimeParams, in returnTimeInputs) (returnTime, error) {
	times := in.Crossings.Samples.Times
	if len(times)-2 < p.Skip {
		return returnTime{}, errors.New("too few crossings are left; lower skip, or integrate for longer")
	}
	times = times[p.Skip:]
	return returnTime{(times[len(times)-1] - times[0]) / float64(len(times)-1)}, nil
}
