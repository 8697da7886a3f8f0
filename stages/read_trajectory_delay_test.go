package stages

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/flowtest"
)

// signalExperiment saves a record as one column, and cuts its delay coordinates at x = 50.
func signalExperiment(t *testing.T, values []float64) string {
	t.Helper()
	var text []byte
	for _, value := range values {
		text = fmt.Appendln(text, value)
	}
	path := filepath.Join(t.TempDir(), "signal.txt")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf(`
system: {variables: [x, y, z]}
stages:
  data: {kind: read_trajectory, file: %q, interval: 1, signal: 1}
  crossings: {kind: section, needs: [data], surface: x - 50, direction: falling}
`, path)
}

func TestCoarseLaserGivesAReturnMap(t *testing.T) {
	laser := flowtest.Laser(4000, 7)
	r := runText(t, signalExperiment(t, laser)+"  map: {kind: fit_spline, needs: [crossings]}\n")
	r.expect(t, 0, "set delay: 1 ", "!merged")
	falls := 0
	for i := 3; i < len(laser); i++ {
		if laser[i-1] > 50 && laser[i] <= 50 {
			falls++
		}
	}
	if got := len(r.table(t, "crossings")) - 1; got != falls {
		t.Errorf("%d crossings, want %d", got, falls)
	}
}

func TestRefusalsOfASignal(t *testing.T) {
	laser := flowtest.Laser(1000, 7)
	experiment := signalExperiment(t, laser)
	for override, says := range map[string]string{
		"data.delay=600":      "leaves no trajectory",
		"data.columns={x: 1}": "not both",
		"data.signal=2":       "no column 2",
		"data.max_jump=0.15":  "above max_jump, 0.15",
	} {
		runText(t, experiment, set(override)...).expect(t, 2, says)
	}
	laser[500] = -9999
	runText(t, signalExperiment(t, laser)).expect(t, 2, "line 501", "outlier")
}

func TestCrossingsMergedAsNoiseAreCounted(t *testing.T) {
	const loops, perLoop, delay = 10, 500, 10
	random, values, falls := rand.New(rand.NewPCG(3, 4)), make([]float64, loops*perLoop), 0
	for i := range values {
		values[i] = 50 + 40*math.Cos(2*math.Pi*float64(i)/perLoop) + random.NormFloat64()
		if i > 2*delay && values[i-1] > 50 && values[i] <= 50 {
			falls++
		}
	}
	experiment, given := signalExperiment(t, values), fmt.Sprint("data.delay=", delay)
	runText(t, experiment, set(given)...).expect(t, 0, fmt.Sprintf("%d of %d crossings were merged", falls-loops, falls), "!delay was chosen")
	runText(t, experiment, set(given, "crossings.noise=60")...).expect(t, 1, fmt.Sprintf("all %d crossings", falls), "!never crossed")
}
