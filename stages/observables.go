package stages

import (
	"fmt"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// integrateAlong returns, for each cycle, the integral of each checked observable.
func integrateAlong(job runner.Job, sys *model.System, s result.Spectra, observables []model.Formula) ([][]float64, error) {
	integrals := make([][]float64, len(s.Spectra))
	if len(observables) == 0 {
		return integrals, nil
	}
	f := sys.Observing(observables, s.Set.Stepping)
	return integrals, job.Parallel(len(integrals), func() func(int) error {
		stepper := f.NewStepper(flow.Options{Tolerance: flow.Rounding})
		return func(i int) (err error) {
			if integrals[i], err = shooting.Integrals(stepper, &s.Set.Cycles[i].Orbit); err != nil {
				return fmt.Errorf("an observable is not smooth and finite along cycle %s: %w", s.Set.Cycles[i].Name(), err)
			}
			return nil
		}
	})
}
