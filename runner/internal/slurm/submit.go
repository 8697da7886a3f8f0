package slurm

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// TaskCommand is the hidden command that a task runs, with its number.
const TaskCommand = "slurm-task"

// The script is the same for every batch. Names and options reach the tasks in
// files, and sbatch as arguments, so no shell ever reads them.
const script = `#!/bin/sh
exec ./` + executableFile + ` ` + TaskCommand + ` --jobs "${SLURM_CPUS_PER_TASK:-1}" . "$(($1 + SLURM_ARRAY_TASK_ID))"
`

// Options are the user's requests to Slurm. Those that are empty are left to the
// cluster's defaults.
type Options struct {
	Partition, Account, Time, Memory string
	CPUs                             int
	// Extra holds further arguments for sbatch.
	Extra []string
}

func (o Options) arguments() (args []string) {
	for _, option := range [][2]string{{"partition", o.Partition}, {"account", o.Account}, {"time", o.Time}, {"mem", o.Memory}} {
		if option[1] != "" {
			args = append(args, "--"+option[0]+"="+option[1])
		}
	}
	if o.CPUs > 0 {
		args = append(args, "--cpus-per-task="+strconv.Itoa(o.CPUs))
	}
	return append(args, o.Extra...)
}

// Submit makes a batch under root and submits it. seed fills the cache that the
// tasks start from. If it fails, no job and no file is left.
func Submit(ctx context.Context, root string, order Order, snapshot []byte, seed func(path string) error, options Options) (*Batch, error) {
	limit, err := arrayLimit()
	if err != nil {
		return nil, err
	}
	name := "orbitrun-" + strings.ToLower(rand.Text()[:10])
	dir, err := filepath.Abs(filepath.Join(root, name))
	if err != nil {
		return nil, err
	}
	if strings.Contains(dir, `\`) {
		return nil, fmt.Errorf("there is no way to tell Slurm of the folder %s, which has a backslash; choose another --cache", dir)
	}
	b := &Batch{Order: order, JobName: name, ArraySize: limit, dir: dir, states: map[int]state{}}
	if err = b.prepare(snapshot, seed); err == nil {
		err = b.submit(ctx, options)
	}
	if err != nil {
		if len(b.Jobs) > 0 {
			err = errors.Join(err, b.Cancel())
		}
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	return b, nil
}

func (b *Batch) prepare(snapshot []byte, seed func(path string) error) error {
	if err := os.MkdirAll(b.dir, 0o777); err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(b.path(snapshotFile), snapshot, 0o666),
		os.WriteFile(b.path(scriptFile), []byte(script), 0o777),
		copyProgram(b.Program()),
		seed(b.SeedPath()),
		writeJSON(b.path(orderFile), b),
	)
}

// copyProgram lets jobs that wait for days outlive a rebuild, or the end of go run.
func copyProgram(to string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	r, err := os.Open(self)
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	w, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o777)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, r)
	return errors.Join(err, w.Close())
}

func (b *Batch) submit(ctx context.Context, options Options) error {
	for first := 0; first < len(b.Tasks); first += b.ArraySize {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		// Ours come last, since the last of two options wins.
		args := append(options.arguments(), "--parsable", "--job-name="+b.JobName, "--chdir="+b.dir,
			fmt.Sprintf("--array=0-%d", min(b.ArraySize, len(b.Tasks)-first)-1),
			"--output="+filepath.Join(strings.ReplaceAll(b.dir, "%", "%%"), logName(len(b.Jobs), "%a")),
			scriptFile, strconv.Itoa(first))
		answer, err := command(b.dir, "sbatch", args...)
		if err != nil {
			return err
		}
		id, cluster, _ := strings.Cut(strings.TrimSpace(answer), ";")
		if b.Jobs = append(b.Jobs, id); cluster != "" && !slices.Contains(b.Clusters, cluster) {
			b.Clusters = append(b.Clusters, cluster)
		}
		if err := writeJSON(b.path(orderFile), b); err != nil {
			return err
		}
	}
	return nil
}

// Cancel cancels the batch's jobs, and no others.
func (b *Batch) Cancel() error {
	_, err := command("", "scancel", b.selection()...)
	return err
}

// selection is the arguments by which squeue and scancel find the batch's jobs.
func (b *Batch) selection() []string {
	if len(b.Clusters) > 0 {
		return []string{"--name=" + b.JobName, "--clusters=" + strings.Join(b.Clusters, ",")}
	}
	return []string{"--name=" + b.JobName}
}
