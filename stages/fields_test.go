package stages

import (
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// fieldAt returns a field's value at x, from the coefficients in a table's row.
func fieldAt(table csvTable, row int, field string, x, length float64) float64 {
	value := table.at(row, field+"_re_0")
	for k := 1; slices.Contains(table[0], fmt.Sprint(field, "_re_", k)); k++ {
		z := complex(table.at(row, fmt.Sprint(field, "_re_", k)), table.at(row, fmt.Sprint(field, "_im_", k)))
		value += 2 * real(z*cmplx.Rect(1, 2*math.Pi*float64(k)*x/length))
	}
	return value
}

func TestFieldsFollowExactSolutions(t *testing.T) {
	soliton := func(x, time float64) float64 { return 2 / math.Pow(math.Cosh(math.Remainder(x-20-4*time, 40)), 2) }
	for _, c := range []struct {
		name, system, profile string
		length, time          float64
		exact                 func(x, time float64) float64
	}{
		{"Burgers, by Cole and Hopf", "variables: [u], equations: {u: 0.5*u_xx - u*u_x}, domain: {length: 2*pi, modes: 40}", "u: sin(x)/(1.2 + cos(x))", 2 * math.Pi, 2,
			func(x, time float64) float64 { return math.Sin(x) / (1.2*math.Exp(time/2) + math.Cos(x)) }},
		{"a KdV soliton", "variables: [u], equations: {u: -6*u*u_x - u_xxx}, domain: {length: 40, modes: 128}", "u: 2/cosh(x - 20)^2", 40, 0.5, soliton},
		{"a Ginzburg-Landau wave", `variables: [u, v], define: {r: u^2 + v^2}, domain: {length: 8*pi, modes: 8},
		  equations: {u: u + u_xx - 0.5*v_xx - r*(u - 0.2*v), v: v + v_xx + 0.5*u_xx - r*(v + 0.2*u)}`,
			"u: sqrt(0.75)*cos(x/2), v: sqrt(0.75)*sin(x/2)", 8 * math.Pi, 20,
			func(x, time float64) float64 { return math.Sqrt(0.75) * math.Cos(x/2-0.275*time) }},
		{"a forced field with a diffusion that varies", `variables: [u], define: {w: 2 + sin(x - t), flux: u*u_x, made: w*w_x}, domain: {length: 2*pi, modes: 8},
		  equations: {u: flux_x - made_x - cos(x - t)}`, "u: 2 + sin(x)", 2 * math.Pi, 1,
			func(x, time float64) float64 { return 2 + math.Sin(x-time) }},
	} {
		text := fmt.Sprintf("{system: {%s}, stages: {trajectory: {kind: integrate, profile: {%s}, time: %g, interval: %g}}}", c.system, c.profile, c.time, c.time/3)
		r := runText(t, strings.ReplaceAll(text, "\t", " "))
		r.expect(t, 0, "!too few")
		table := r.table(t, "trajectory")
		for row := 1; row <= 4; row++ {
			for x := 0.0; x < c.length; x += c.length / 17 {
				requireWithin(t, c.name, fieldAt(table, row, "u", x, c.length), c.exact(x, table.at(row, "time")), 1e-8)
			}
		}
	}
}

// A pattern that moves toward larger x by a shift gains the phase 2π·shift/L.
func TestReferenceStatesClose(t *testing.T) {
	text, err := os.ReadFile("../testdata/reference/ks22-states.csv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(string(text), "\n")[4:7] {
		cells := strings.Split(line, ",")
		number := func(i int) float64 { x, _ := strconv.ParseFloat(cells[i], 64); return x }
		var start []string
		for k := range 33 {
			var z complex128
			for j := 0; j < 64 && k < 32; j++ {
				z += cmplx.Rect(number(4+j)/64, -2*math.Pi*float64(j*k)/64)
			}
			start = append(start, fmt.Sprint(real(z)), fmt.Sprint(imag(z)))
		}
		r := runText(t, fmt.Sprintf(`
system: kuramoto-sivashinsky
stages:
  trajectory: {kind: integrate, start: [%s], time: %s, interval: %[2]s}
  grid: {kind: project, needs: [trajectory], coordinates: grid}
  full: {kind: project, needs: [trajectory], coordinates: full}`, strings.Join(start, ", "), cells[2]))
		path, grid, full := r.table(t, "trajectory"), r.table(t, "grid"), r.table(t, "full")
		for j := range 64 {
			x := 22 * float64(j) / 64
			requireWithin(t, cells[0]+" at the start", grid.at(1, fmt.Sprint("u_at_", 2*j)), number(4+j), 1e-10)
			if cells[1] == "relative" {
				requireWithin(t, cells[0], fieldAt(full, 2, "u", x+number(3), 22), number(4+j), 1e-8)
			} else {
				requireWithin(t, cells[0], -fieldAt(full, 2, "u", -x, 22), number(4+j), 1e-8)
			}
		}
		if cells[1] == "relative" {
			requireWithin(t, "the phase", math.Remainder(path.last("phase")-path.at(1, "phase")-2*math.Pi*number(3)/22, 2*math.Pi), 0, 1e-7)
		}
	}
}

// With x = 22·ξ/2π, the equation has a viscosity, and time and u other units.
func TestEquilibriaOfFields(t *testing.T) {
	reference := readCSVTable(t, "../testdata/reference/ks22-equilibria.csv")
	for _, c := range []struct {
		system string
		// unit is that of length, and its square that of time.
		unit float64
	}{
		{"kuramoto-sivashinsky", 1},
		{`{variables: [u], parameters: {nu: (2*pi/22)^2}, domain: {length: 2*pi, modes: 100}, equations: {u: -u*u_x - u_xx - nu*u_xxxx},
  symmetry: {translation: true, reflection: [u]}, invariants: {energy: u^2/2}}`, 22 / (2 * math.Pi)},
	} {
		found := runText(t, "system: "+c.system+"\nstages: {steady: {kind: equilibrium, starts: 300}}").table(t, "steady")
		if len(found) != len(reference)+1 || found.at(1, "energy") != 0 {
			t.Fatalf("%d equilibria, want those of the reference and 0", len(found)-1)
		}
		for row, name := range []string{"E1", "E2", "TW1", "TW2", "E3"} {
			want := func(column string) float64 { return reference.at(reference.find("name", name), column) }
			requireWithin(t, name+"'s energy", found.at(row+2, "energy")/(c.unit*c.unit), want("energy"), 1e-9)
			requireWithin(t, name+"'s velocity", found.at(row+2, "velocity")/c.unit, want("velocity"), 1e-9)
			for k := 1; k <= 4; k++ {
				for _, part := range []string{"re", "im"} {
					requireWithin(t, name+"'s eigenvalue", found.at(row+2, fmt.Sprint("eigenvalue_", k, "_", part))/(c.unit*c.unit), want(fmt.Sprint(part, k)), 1e-8)
				}
			}
		}
	}
}

func TestTooFewModes(t *testing.T) {
	const experiment = `
system: kuramoto-sivashinsky
stages: {trajectory: {kind: integrate, profile: {u: cos(2*pi*x/L) + 0.1*sin(6*pi*x/L)}, time: 200, step: 0.1}}`
	r := runText(t, experiment, set("system.parameters.modes=10")...)
	r.expect(t, 0, "10 modes are too few for this trajectory, which needs ")
	_, rest, _ := strings.Cut(r.printed, "which needs ")
	if needed, _ := strconv.Atoi(rest[:2]); needed < 16 || needed > 32 {
		t.Errorf("it asks for %s modes", rest[:2])
	}
	runText(t, experiment, set("system.parameters.modes="+rest[:2])...).expect(t, 0, "!too few")
	runText(t, experiment, set("system.parameters.modes=3")...).expect(t, 1, "3 modes are too few")
	runText(t, experiment, set("trajectory.profile.u=x*(L - x)/100")...).expect(t, 0, "lies beyond mode 32")
	const front = "{system: {variables: [u], domain: {length: 2*pi, modes: 32}, equations: {u: 0.02*u_xx - u*u_x}}, stages: {a: {kind: integrate, profile: {u: sin(x)}, step: 0.02}}}"
	runText(t, front).expect(t, 0, "32 modes are too few", "!slice border")
	runText(t, experiment, set("trajectory.step=8")...).expect(t, 1, "a step of 8 is too long")
}

// An odd profile's first mode passes through 0, and one of half the period has none.
func TestFieldsPassTheSliceBorder(t *testing.T) {
	const experiment = `
system: {model: kuramoto-sivashinsky%s}
stages:
  trajectory: {kind: integrate, profile: {u: %s}, time: 30, interval: 10, step: 0.05}
  full: {kind: project, needs: [trajectory], coordinates: full}`
	for _, profile := range []string{"sin(2*pi*x/L) - sin(4*pi*x/L)", "cos(4*pi*x/L)"} {
		sliced := runText(t, fmt.Sprintf(experiment, "", profile))
		sliced.expect(t, 0, "meets the slice border")
		plain := runText(t, fmt.Sprintf(experiment, ", symmetry: null", profile))
		requireSame(t, profile, sliced.table(t, "full"), plain.table(t, "full"), 1e-11, "u_re_1", "u_im_1", "u_re_2", "u_im_2", "u_im_3")
	}
}

func TestFieldsAreChecked(t *testing.T) {
	const experiment = `
system:
  variables: [u]
  parameters: {L: 22}
  domain: {length: L, modes: 32}
  equations: {u: -u*u_x - u_xx - u_xxxx}
  symmetry: {translation: true, reflection: [u]}
  invariants: {energy: u^2/2}
stages: {trajectory: {kind: integrate, profile: {u: cos(2*pi*x/L)}, time: 1}}`
	for _, c := range [][3]string{
		{"- u_xxxx", "+ u_xxxx", "ill-posed: through its term in u_xxxx"},
		{"u*u_x", "u^2", "the declared reflection is broken by the equation for u"},
		{"reflection: [u]", "reflection: []", "the declared reflection is broken"},
		{"u*u_x", "sin(2*pi*x/L)", "a translation is no symmetry"},
		{"u*u_x", "energy*u", "nor an invariant"},
		{"u*u_x", "u_tt", "derivatives in x alone"},
		{"u_xxxx", "u_" + strings.Repeat("x", 34), "past the limit of order 32"},
		{"modes: 32", "modes: 5000", "the limit of 4096"},
		{"modes: 32", "modes: L/3", "a whole number"},
		{"length: L", "length: -L", "the length is a positive number"},
		{"length: L", "length: x", "the length is a positive number"},
		{"u^2/2", "u^3", "the symmetry changes u^3"},
		{"u^2/2", "u_re_1^2", "the symmetry changes u_re_1^2"},
		{"u^2/2", "u^2*cos(2*pi*x/L)", "the symmetry changes"},
		{"L: 22", "L: 22, x: 1", `on a domain, "x" is the position`},
		{"cos(2*pi*x/L)", "u_x", "a profile is a formula in x"},
		{"cos(2*pi*x/L)", "1/x", "is not finite everywhere"},
		{"time: 1", "method: reduced", "a field is integrated by moving frames"},
	} {
		runText(t, strings.Replace(experiment, c[0], c[1], 1)).expect(t, 2, c[2])
	}
	runText(t, "{system: lorenz, stages: {a: {kind: integrate, profile: {x: 1}, step: 0.1}}}").expect(t, 2, "only a system with a domain or a ring", "only a field has a fixed step")
}

// Around 0, the exponents of a linear equation are the rates of its modes, each twice.
func TestExponentsOfAField(t *testing.T) {
	const experiment = `
system: {variables: [u], domain: {length: 2*pi, modes: 8}, equations: {u: u_xx + u_xxx}}
stages:
  trajectory: {kind: integrate, profile: {u: 1 + cos(x)}, time: 10}
  direct: {kind: lyapunov, needs: [trajectory], trajectories: 2, time: 100, transient: 20, step: 0.1}`
	r := runText(t, experiment)
	r.expect(t, 0, "!too fast for a step")
	for k := 1; k <= 8; k++ {
		requireWithin(t, "an exponent", r.table(t, "direct").at(k, "mean"), -float64((k+1)/2*((k+1)/2)), 1e-9)
	}
	runText(t, experiment, set("direct.exponents=16")...).expect(t, 0, "the exponents from number 11 on", "!must add up")
}

func TestRingsHaveProfiles(t *testing.T) {
	r := runText(t, "{system: lorenz-96, stages: {trajectory: {kind: integrate, profile: {x: F + 1/site}, time: 1}}}")
	requireWithin(t, "x_4", r.table(t, "trajectory").at(1, "x_4"), 8.25, 0)
}

func TestDiagramsOfFields(t *testing.T) {
	r := runText(t, `
system: kuramoto-sivashinsky
stages:
  trajectory: {kind: integrate, profile: {u: cos(2*pi*x/L) + 0.1*sin(6*pi*x/L)}, time: 100, step: 0.1}
  cut: {kind: section, needs: [trajectory], surface: u^2 - 1}
  figure: {kind: plot, needs: [trajectory], panels: [{show: spacetime, frame: full, fields: [u]}, {axes: [energy, u_x^2]}]}`)
	requireWithin(t, "the energy on the section", r.table(t, "cut").at(1, "energy"), 0.5, 1e-12)
	paths, _ := filepath.Glob(filepath.Join(r.out, "figures", "*", "figure.svg"))
	if len(paths) != 1 {
		t.Fatal("there is no figure:", r.printed)
	}
	if figure, err := os.ReadFile(paths[0]); err != nil || !strings.Contains(string(figure), "<image") {
		t.Error("the figure has no diagram", err)
	}
}
