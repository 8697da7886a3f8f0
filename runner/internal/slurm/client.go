// Package slurm runs the cases of an experiment as job arrays, through Slurm's own
// commands. Each task writes a cache of its own in the folder of its [Batch].
//
// Nothing in that folder is deleted until its job is known to be over, and its
// content to be in the user's cache.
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

// patience is how long one of Slurm's commands may take.
const patience = 2 * time.Minute

// errCannotAsk is a failure that no waiting mends.
var errCannotAsk = errors.New("cannot ask Slurm about the jobs")

// command runs one of Slurm's commands with no shell. It is in a process group of
// its own, so that Ctrl-C cannot lose the number of a job that sbatch has made.
func command(dir, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var stdout, stderr bytes.Buffer
	c := exec.CommandContext(ctx, name, args...)
	c.Dir, c.Stdout, c.Stderr, c.SysProcAttr = dir, &stdout, &stderr, &syscall.SysProcAttr{Setpgid: true}
	c.WaitDelay = firstPause // for a wrapper's child that holds the pipes open
	if name != "sbatch" {
		c.Env = Unfiltered(c.Environ())
	}
	if err := c.Run(); errors.Is(err, exec.ErrNotFound) {
		return "", fmt.Errorf("%w: %s is not on the PATH; run this where jobs can be submitted", errCannotAsk, name)
	} else if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(stderr.String()))
	}
	return stdout.String(), nil
}

// Unfiltered removes from an environment the user's standing filters and choice of
// cluster. They could hide a live job, which would pass for one that is over.
func Unfiltered(environment []string) []string {
	return slices.DeleteFunc(environment, func(v string) bool {
		return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_") || strings.HasPrefix(v, "SLURM_CLUSTERS=")
	})
}

// A config is what a cluster says of itself.
type config struct {
	name string
	// arrayLimit is the most tasks that it takes in one array.
	arrayLimit int
}

// readConfig asks a cluster, or with no name the local one.
func readConfig(cluster string) (config, error) {
	args := []string{"show", "config"}
	if cluster != "" && cluster != "all" { // scontrol speaks to one cluster at a time
		args = slices.Insert(args, 0, "--clusters="+cluster)
	}
	text, err := command("", "scontrol", args...)
	if err != nil {
		return config{}, err
	}
	const slurmDefault = 1001
	c := config{arrayLimit: slurmDefault}
	for i, match := range regexp.MustCompile(`(?i)(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`).FindAllStringSubmatch(text, -1) {
		if n, err := strconv.Atoi(match[1]); err == nil && (i == 0 || n < c.arrayLimit) {
			c.arrayLimit = n
		}
	}
	if match := regexp.MustCompile(`(?m)^ClusterName\s*=\s*(\S+)`).FindStringSubmatch(text); match != nil {
		c.name = match[1]
	}
	return c, nil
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

// queue lists the tasks of the selected jobs.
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
