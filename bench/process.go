package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// A process is a program that has run and succeeded.
type process struct {
	stdout, stderr string
	// seconds is the time on the clock from its start to its exit.
	seconds float64
	// memory is its peak resident size in bytes. Linux starts that count from the
	// parent's, so the benchmark must stay smaller than what it measures.
	memory float64
}

// execute runs a program, with some NAME=VALUE pairs added to its environment.
func (r *rig) execute(env []string, program string, args ...string) (process, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(r.ctx, program, args...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), env...), &stdout, &stderr
	started := time.Now()
	if err := cmd.Run(); err != nil {
		return process{}, fmt.Errorf("%s: %w\n%s", cmd, err, strings.TrimSpace(stderr.String()))
	}
	p := process{stdout: stdout.String(), stderr: stderr.String(), seconds: time.Since(started).Seconds()}
	p.memory = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" {
		p.memory *= 1024
	}
	return p, nil
}

// ask returns the first line that a program prints.
func (r *rig) ask(program string, args ...string) (string, error) {
	p, err := r.execute(nil, program, args...)
	line, _, _ := strings.Cut(strings.TrimSpace(p.stdout), "\n")
	return line, err
}
