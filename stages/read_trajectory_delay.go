package stages

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/datafile"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

// checkSignal checks the settings of delay coordinates against the others and the system.
func (p readTrajectoryParams) checkSignal(sys *model.System) []param.Problem {
	switch {
	case p.Signal == "" && p.Delay > 0:
		return []param.Problem{param.Problemf("delay", "a delay makes the variables from one column; set signal to that column")}
	case p.Signal == "":
		return nil
	case len(p.Columns) > 0:
		return []param.Problem{param.Problemf("columns", "the variables come from signal or from columns, not both")}
	case sys.Dim() == 1 && p.Delay > 0:
		return []param.Problem{param.Problemf("delay", "the system's one variable is the signal itself; declare more, as in variables: [x, y, z], for its delayed values")}
	case sys.Group.Continuous():
		return []param.Problem{param.Problemf("signal", "a rotation does not act on the delayed values of one signal; remove the system's symmetry")}
	case len(sys.Group.Flip) > 0 && len(sys.Group.Flip) < sys.Dim():
		return []param.Problem{param.Problemf("signal", "if the signal changes sign, so do all its delayed values; flip every variable, or remove the system's symmetry")}
	}
	return nil
}

// embed turns the series of a signal into delay coordinates. Its warning gives the
// delay, if that had to be chosen.
func (p readTrajectoryParams) embed(s datafile.Series, dim int) (_ datafile.Series, warnings []string, err error) {
	signal, delay := reduction.Signal{Times: s.Times, Values: s.Points}, p.Delay
	if delay == 0 && dim > 1 {
		chosen, found := signal.ChooseDelay()
		if !found {
			return s, nil, errors.New("no delay can be chosen, for the signal's autocorrelation does not fall to a half within a quarter of the record; " +
				"see that signal is the right column, and free of drift, or set delay to about a sixth of a loop")
		}
		// The delay that is printed is the very one that is used.
		text := strconv.FormatFloat(chosen, 'g', 9, 64)
		delay, _ = strconv.ParseFloat(text, 64)
		warnings = []string{fmt.Sprintf("the delay was chosen as %s, about where the signal's autocorrelation falls to a half; "+
			"set delay: %[1]s to keep it, or try another if the crossings are not a thin curve", text)}
	}
	times, points := signal.Embed(dim, delay)
	if len(times) < 2 {
		return s, nil, fmt.Errorf("the record lasts %.6g, and %d variables with a delay of %.6g span %.6g of it, which leaves no trajectory; "+
			"shorten delay, which is a time and not a number of rows", s.Times[len(s.Times)-1]-s.Times[0], dim, delay, float64(dim-1)*delay)
	}
	return datafile.Series{Times: times, Points: points}, warnings, nil
}
