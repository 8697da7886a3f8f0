// Package slurm runs the cases of an experiment as job arrays, through Slurm's own
// commands. Each task writes a cache of its own in the folder of its [Batch].
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// command runs one of Slurm's commands with no shell. It is in a process group of
// its own, so that Ctrl-C cannot lose the number of a job that sbatch has made.
func command(dir, name string, args ...string) (string, error) {
	const patience = 2 * time.Minute
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var stdout, stderr bytes.Buffer
	c := exec.CommandContext(ctx, name, args...)
	c.Dir, c.Stdout, c.Stderr, c.SysProcAttr = dir, &stdout, &stderr, &syscall.SysProcAttr{Setpgid: true}
	// A user's standing filters could hide a live job, which would pass for one that is over.
	c.Env = slices.DeleteFunc(c.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_") })
	if err := c.Run(); errors.Is(err, exec.ErrNotFound) {
		return "", fmt.Errorf("%s is not on the PATH; --executor slurm must be run where jobs can be submitted", name)
	} else if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(stderr.String()))
	}
	return stdout.String(), nil
}

var arrayLimits = regexp.MustCompile(`(?i)(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)

// arrayLimit returns the most tasks that the cluster takes in one array.
func arrayLimit() (int, error) {
	const slurmDefault = 1001
	config, err := command("", "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	limit := slurmDefault
	for i, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(match[1]); err == nil && (i == 0 || n < limit) {
			limit = n
		}
	}
	if limit == 0 {
		return 0, errors.New("this cluster has job arrays turned off (MaxArraySize is 0)")
	}
	return limit, nil
}

// A state is what Slurm calls the condition of a task, such as RUNNING or TIMEOUT.
type state string

func (s state) over() bool {
	switch s {
	case "", "COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "NODE_FAIL", "BOOT_FAIL", "DEADLINE", "PREEMPTED":
		return true
	}
	return false
}

// A queued is one task as squeue lists it.
type queued struct {
	job    string
	index  int
	state  state
	reason string
}

// queue lists the tasks of the selected jobs. Slurm forgets a job some
// minutes after it ends.
func queue(selection []string) (tasks []queued, err error) {
	listing, err := command("", "squeue", append(selection, "--noheader", "--all", "--array", "--states=all", "--format=%F %K %T %r")...)
	for line := range strings.Lines(listing) {
		if fields := strings.SplitN(strings.TrimSpace(line), " ", 4); len(fields) == 4 {
			index, err := strconv.Atoi(fields[1])
			if err != nil {
				index = -1 // the unstarted remainder of an array
			}
			tasks = append(tasks, queued{fields[0], index, state(fields[2]), fields[3]})
		}
	}
	return tasks, err
}
