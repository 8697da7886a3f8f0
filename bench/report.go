package main

import (
	"fmt"
	"strconv"
)

// A result is what a row measured.
type result struct {
	row      string
	findings []finding
	// method says what was timed, and how well the answers agree.
	method string
}

// A finding is one line of the table.
type finding struct {
	// work names the figure, and basis gives the measurements behind it.
	work, basis    string
	figure, target string
	verdict        verdict
}

type verdict string

const (
	met         verdict = "met"
	missed      verdict = "**missed**"
	failed      verdict = "**failed**"
	information verdict = "for information"
)

// ratio returns a finding that has no target yet.
func ratio(work string, value float64, basis string) finding {
	return finding{work: work, basis: basis, figure: round(value), verdict: information}
}

// against judges a finding.
func (f finding) against(target string, reached bool) finding {
	f.target, f.verdict = target, missed
	if reached {
		f.verdict = met
	}
	return f
}

// atLeast and atMost return a ratio that is judged against a bound.
func atLeast(bound float64, work string, value float64, basis string) finding {
	return ratio(work, value, basis).against("≥ "+round(bound), value >= bound)
}

func atMost(bound float64, work string, value float64, basis string) finding {
	return ratio(work, value, basis).against("≤ "+round(bound), value <= bound)
}

// round spells a number to three digits, or a large one as an integer.
func round(x float64) string {
	if x >= 100 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

// versus spells two measurements in one unit.
func versus(a, b float64, unit string) string {
	return fmt.Sprintf("%s %s against %s %[2]s", round(a), unit, round(b))
}

const (
	megabyte = 1e6
	mebibyte = 1 << 20
)

func printReport(setting []string, results []result) {
	for _, line := range setting {
		fmt.Println("-", line)
	}
	fmt.Println("\n| Row | Work | Measurements | Figure | Target | Result |\n|---|---|---|--:|---|---|")
	for _, r := range results {
		for _, f := range r.findings {
			fmt.Printf("| %s | %s | %s | %s | %s | %s |\n", r.row, f.work, f.basis, f.figure, f.target, f.verdict)
		}
	}
	fmt.Println()
	for _, r := range results {
		if r.method != "" {
			fmt.Printf("- **%s**: %s\n", r.row, r.method)
		}
	}
}
