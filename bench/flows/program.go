package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A program is a build of orbitrun, with a folder to work in.
type program struct{ path, scratch string }

// An outcome is what a run has left.
type outcome struct {
	out string
	// seconds is the processor time, on all cores together.
	seconds float64
}

// run runs an experiment with an empty cache. Its error holds what went wrong, in one line.
func (p program) run(name, experiment string) (outcome, error) {
	dir, err := os.MkdirTemp(p.scratch, name)
	if err != nil {
		return outcome{}, err
	}
	file := filepath.Join(dir, name+".yaml")
	if err := os.WriteFile(file, []byte(experiment), 0o600); err != nil {
		return outcome{}, err
	}
	command := exec.Command(p.path, "run", file, "--cache", filepath.Join(dir, "cache.db"), "--out", filepath.Join(dir, "out"), "--no-report")
	printed, err := command.CombinedOutput()
	if command.ProcessState == nil {
		return outcome{}, err
	}
	o := outcome{filepath.Join(dir, "out", "base"), (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()}
	if err != nil {
		_, cause, _ := strings.Cut(string(printed), "failed")
		cause, _, _ = strings.Cut(cmp.Or(strings.TrimLeft(cause, ": \n"), string(printed)), "\n")
		err = errors.New(cause)
	}
	return o, err
}

// A table holds a CSV file's header and rows.
type table [][]string

func (o outcome) table(name string) (table, error) {
	text, err := os.ReadFile(filepath.Join(o.out, name+".csv"))
	if err != nil {
		return nil, err
	}
	return csv.NewReader(bytes.NewReader(text)).ReadAll()
}

// numbers returns a column, or nil if there is none of that name.
func (t table) numbers(name string) (numbers []float64) {
	j := slices.Index(t[0], name)
	for i := 1; i < len(t) && j >= 0; i++ {
		x, err := strconv.ParseFloat(t[i][j], 64)
		if err != nil {
			x = math.NaN()
		}
		numbers = append(numbers, x)
	}
	return numbers
}
