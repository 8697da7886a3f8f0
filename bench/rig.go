package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// A rig holds what the rows share.
type rig struct {
	ctx  context.Context
	runs int
	// scratch is the temporary folder that takes all that is built or written.
	scratch string
	// python is an interpreter that has SciPy, once findSciPy has succeeded.
	python string
}

func newRig(ctx context.Context, runs int) (*rig, error) {
	if runs < 1 {
		return nil, fmt.Errorf("-runs is %d, and must be at least 1", runs)
	}
	if _, err := os.Stat("bench/peers"); err != nil {
		return nil, errors.New("run this from the repository's root, as go run ./bench")
	}
	scratch, err := os.MkdirTemp("", "orbitrun-bench-")
	return &rig{ctx: ctx, runs: runs, scratch: scratch}, err
}

func (r *rig) path(name string) string { return filepath.Join(r.scratch, name) }

func (r *rig) binary() string { return r.path("orbitrun") }

// A trial does some work once, and returns the seconds that count.
type trial func() (float64, error)

// best returns the least time of each trial. They take turns, so that a busy
// spell of the machine falls on all alike.
func (r *rig) best(trials ...trial) ([]float64, error) {
	least := make([]float64, len(trials))
	for round := range r.runs {
		for i, try := range trials {
			seconds, err := try()
			if err != nil {
				return nil, err
			}
			if round == 0 || seconds < least[i] {
				least[i] = seconds
			}
		}
	}
	return least, nil
}
