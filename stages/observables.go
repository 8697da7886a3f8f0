package stages

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// splitObservables returns the names and the formulas of some observables.
func splitObservables(observables param.Named[model.Formula]) (names []string, formulas []model.Formula) {
	for _, o := range observables {
		names, formulas = append(names, o.Name), append(formulas, o.Value)
	}
	return names, formulas
}

// integrateAlong returns, for each cycle, the integral of each checked observable.
func integrateAlong(job runner.Job, sys *model.System, set result.Cycles, observables []model.Formula) ([][]float64, error) {
	integrals := make([][]float64, len(set.Cycles))
	if len(observables) == 0 {
		return integrals, nil
	}
	f := sys.Observing(observables, set.Stepping)
	return integrals, job.Parallel(len(integrals), func() func(int) error {
		stepper := f.NewStepper(flow.Options{Tolerance: flow.Rounding})
		return func(i int) error {
			parts, err := shooting.Integrals(stepper, &set.Cycles[i].Orbit)
			if err != nil {
				return fmt.Errorf("an observable is not smooth and finite along cycle %s: %w", set.Cycles[i].Name(), err)
			}
			integrals[i] = make([]float64, len(observables))
			for _, part := range parts {
				floats.Add(integrals[i], part)
			}
			return nil
		}
	})
}
