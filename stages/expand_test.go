package stages

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/expansion"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/schur"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

func TestExpandTwoMode(t *testing.T) {
	dir := t.TempDir()
	reference := readCSVTable(t, "../testdata/reference/two-mode-averages.csv")
	run := func(variant string, flags ...string) userRun {
		return runShipped(t, dir, "two-mode", append([]string{"--variant", variant, "--set", "trajectory.time=1000"}, flags...)...)
	}
	complete := func(flags ...string) userRun {
		return run("complete", append(flags, "--set", "words.max_length=14")...)
	}

	t.Run("reference", func(t *testing.T) {
		runs := map[string]userRun{"complete": complete()}
		runs["complete"].expect(t, 0, "!Warning")
		for _, variant := range []string{"golden-mean", "paper-all"} {
			runs[variant] = run(variant)
			runs[variant].expect(t, 0, "cut part of the attractor away", "!not converged")
		}
		for i := 1; i < len(reference); i++ {
			variant, order := reference[i][0], int(reference.at(i, "order"))
			got := readCSVTable(t, runs[variant].out, variant, "averages.csv")
			for _, column := range reference[0][1:] {
				if want := reference.at(i, column); !math.IsNaN(want) {
					requireWithin(t, fmt.Sprint(variant, order, column), got.at(order, column), want, 1e-8)
				}
			}
		}
		best := readCSVTable(t, runs["complete"].out, "complete", "averages.csv")
		requireWithin(t, "the error of lyapunov at order 14", best.last("lyapunov_error"), 0, 1e-9)
	})

	t.Run("errors cover the limit", func(t *testing.T) {
		const printed = 1e-10
		for _, flags := range [][]string{
			{"--set", "averages.max_order=6"}, {"--set", "averages.max_order=12"},
			{"--set", "averages.function=zeta"}, {"--set", "averages.ordering=stability"}, {"--set", "words.max_multiplier=1e6"},
		} {
			r := complete(flags...)
			r.expect(t, 0)
			got := readCSVTable(t, r.out, "complete", "averages.csv")
			for _, column := range []string{"escape_rate", "lyapunov", "phase_velocity", "diffusion"} {
				for row := 1; row < len(got); row++ {
					requireWithin(t, fmt.Sprint(flags, row, column), got.at(row, column), reference.last(column), got.at(row, column+"_error")+printed)
				}
			}
		}
	})

	t.Run("warnings", func(t *testing.T) {
		complete("--set", "averages.max_order=20").expect(t, 0, "the table ends at order 14")
		complete("--set", "averages.ordering=stability").expect(t, 0, "cutoff stops at 128", "!incomplete")
		complete("--set", "averages.ordering=stability", "--set", "averages.max_order=8").expect(t, 0, "rows past order 7 are incomplete")
	})

	t.Run("observables and representations", func(t *testing.T) {
		// On average d ln|z1|/dt vanishes, and a constant has no variance.
		r := complete("--set", "averages.observables={two: 2, growth: (mu1 + a1*r1) + c1*(x2*(x1^2 - y1^2) + 2*x1*y1*y2)/r1}",
			"--set", "averages.representations=[0, 1]")
		r.expect(t, 0, "!Warning")
		got, zeros := readCSVTable(t, r.out, "complete", "averages.csv"), readCSVTable(t, r.out, "complete", "averages.representations.csv")
		requireWithin(t, "two", got.last("two"), 2, 1e-13)
		requireWithin(t, "two_variance", got.last("two_variance"), 0, 1e-20)
		requireWithin(t, "growth", got.last("growth"), 0, 1e-9)
		requireWithin(t, "zero_0_re", zeros.at(3, "zero_0_re"), -got.at(3, "escape_rate"), 1e-13)
		// At order 1 the cycle 1 alone turns the zero by −θ/T.
		requireWithin(t, "zero_1_im", zeros.at(1, "zero_1_im"), -got.at(1, "phase_velocity"), 1e-13)
	})

	t.Run("zeta terms", func(t *testing.T) {
		r := run("golden-mean", "--set", "averages.function=zeta")
		r.expect(t, 0)
		terms, total := readCSVTable(t, r.out, "golden-mean", "averages.terms.csv"), 0.0
		for row := 1; row < len(terms); row++ {
			total += terms.at(row, "fundamental") + terms.at(row, "curvature")
			if (terms.at(row, "fundamental") != 0) != (row <= 2) {
				t.Errorf("the fundamental cycles are 1 and 01, but order %d has %v", row, terms[row])
			}
		}
		requireWithin(t, "the sum of the terms", total, 1, 1e-13)
	})
}

func TestExpandUnderFlip(t *testing.T) {
	r := runShipped(t, t.TempDir(), "lorenz", "--set", "words.max_length=10", "--set", "direct.time=100", "--set", "direct.trajectories=16",
		"--set", "averages.observables={height: z, square: x^2}")
	r.expect(t, 0, "!escape rate of an attractor", "Not known to one digit", "height_variance = ")
	got, direct := readCSVTable(t, r.out, "base", "averages.csv"), readCSVTable(t, r.out, "base", "direct.csv")
	requireWithin(t, "lyapunov", got.last("lyapunov"), direct.at(1, "mean"), got.last("lyapunov_error")+3*direct.at(1, "standard_error"))
	// The equations give ⟨x²⟩ = ⟨xy⟩ = b⟨z⟩ on every cycle.
	requireWithin(t, "the mean of x²", got.last("square"), 8.0/3*got.last("height"), 1e-10)
	requireWithin(t, "phase_velocity", got.last("phase_velocity"), 0, 0)
	requireWithin(t, "diffusion", got.last("diffusion"), 0, 0)
}

func TestExpandRefusals(t *testing.T) {
	for _, c := range []struct{ experiment, setting, phrase string }{
		{"two-mode", "observables={a: x1}", "the symmetry changes x1"},
		{"lorenz", "observables={a: x}", "the symmetry changes x"},
		{"two-mode", "observables={lyapunov: r1}", `second column "lyapunov"`},
		{"two-mode", "observables={a: r1, a_variance: r2}", `second column "a_variance"`},
		{"two-mode", "observables={diffusion_error: r1}", `second column "diffusion_error"`},
		{"two-mode", "representations=[1, 1]", "listed twice"},
		{"lorenz", "representations=[2]", "0 (even) and 1 (odd)"},
		{"rossler", "representations=[1]", "no symmetry"},
	} {
		runShipped(t, t.TempDir(), c.experiment, "--set", "averages."+c.setting).expect(t, 2, c.phrase)
	}
}

func TestExpandWarnings(t *testing.T) {
	for _, c := range []struct {
		coverage                           result.Coverage
		escape, escapeError, lyapunovError float64
		want                               []string
	}{
		{result.Coverage{}, 1e-9, 1e-8, 1e-6, nil},
		{result.Coverage{}, -1e-7, 1e-8, 1e-6, []string{"escape rate of an attractor is 0"}},
		{result.Coverage{MaxMultiplier: 100}, 1e-7, 1e-8, 1e-6, []string{"max_multiplier leaves out still matter"}},
		{result.Coverage{}, 1e-3, 1e-2, 0.05, []string{"has not converged"}},
		{result.Coverage{}, 1e-3, math.NaN(), math.NaN(), []string{"no error estimates"}},
		{result.Coverage{Pruned: true, MaxMultiplier: 100}, 1e-3, 1e-8, 1e-6, []string{"errors do not allow"}},
	} {
		got := views.AverageWarnings(result.Averages{Coverage: c.coverage, Rows: []expansion.Row{{
			EscapeRate: expansion.Estimate{Value: c.escape, Error: c.escapeError},
			Means:      []expansion.Estimate{{Value: 1, Error: c.lyapunovError}},
		}}})
		if !slices.EqualFunc(got, c.want, strings.Contains) {
			t.Errorf("warnings %q, want ones with %q", got, c.want)
		}
	}
}

// A lone cycle with Λ = 2 gives a determinant with no real zero at order 2.
func TestExpandOrderWithoutZero(t *testing.T) {
	set := expansion.Set{MaxLength: 3, Cycles: []expansion.Cycle{{Word: "1", Period: 1, Multipliers: []schur.Multiplier{{Log: math.Ln2}}}}}
	a := result.Averages{Coverage: result.Coverage{Missing: []result.MissingWord{{Word: "01"}}}}
	e, err := truncate(&a, set, nil)
	if err != nil {
		t.Fatal(err)
	}
	a.Rows = e.Averages()
	clearPhase(a)
	table := views.AverageTables(&model.System{}, a)[0]
	warnings := strings.Join(table.Warnings, "\n")
	if !strings.Contains(warnings, "gives no values, at order 2") || !strings.Contains(warnings, "cycles are missing") {
		t.Errorf("warnings:\n%s", warnings)
	}
	for _, column := range table.Columns {
		if column.Numbers != nil && !math.IsNaN(column.Numbers[1]) {
			t.Errorf("%s is %g at order 2", column.Name, column.Numbers[1])
		}
	}
	a.Rows = a.Rows[:2]
	if !strings.Contains(noZero(a).Error(), "max_order: 1") {
		t.Errorf("the failure does not offer the last good order: %v", noZero(a))
	}
}
