package slurm

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/orbitrun/orbitrun/runner/internal/build"
)

// TaskCommand is the hidden command that a task runs, with its number.
const TaskCommand = "slurm-task"

// The script is the same for every batch. Names and options reach the tasks in
// files, and sbatch as arguments, so no shell ever reads them.
const script = `#!/bin/sh
exec ./` + executableFile + ` ` + TaskCommand + ` --jobs "${SLURM_CPUS_PER_TASK:-1}" . "$(($1 + SLURM_ARRAY_TASK_ID))"
`

// A Load is what goes into a batch's folder.
type Load struct {
	Order    Order
	Keys     Keys
	Snapshot []byte
	// Seed fills the cache that the tasks start from.
	Seed func(path string) error
}

// Submit makes a batch under root and submits it. After an error the batch is nil,
// and its folder gone, only if Slurm is known to have taken none of it.
func Submit(ctx context.Context, root string, load Load, options Options) (*Batch, error) {
	name := "orbitrun-" + strings.ToLower(rand.Text()[:10])
	dir, err := filepath.Abs(filepath.Join(root, name))
	if err != nil {
		return nil, err
	}
	if strings.Contains(dir, `\`) {
		return nil, fmt.Errorf("there is no way to tell Slurm of the folder %s, which has a backslash; choose another --cache", dir)
	}
	b := &Batch{Order: load.Order, Created: time.Now(), JobName: name, dir: dir, states: map[int]state{}}
	if err := b.survey(options.clusters()); err != nil {
		return nil, err
	}
	for err = b.prepare(load); err == nil && b.Sent() < len(b.Tasks); {
		if err = context.Cause(ctx); err == nil {
			err = b.submitArray(options)
		}
	}
	if len(b.Jobs) == 0 && b.Unanswered == nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	return b, errors.Join(err, b.save())
}

// survey finds the size of array that all these clusters take, or else the local one.
func (b *Batch) survey(clusters []string) error {
	if len(clusters) == 0 {
		clusters = []string{""}
	}
	b.ArraySize = math.MaxInt
	for _, cluster := range clusters {
		c, err := readConfig(cluster)
		if err != nil {
			return err
		} else if c.arrayLimit == 0 {
			return fmt.Errorf("the cluster %s has job arrays turned off (MaxArraySize is 0)", c.name)
		}
		if b.ArraySize = min(b.ArraySize, c.arrayLimit); cluster == "" {
			b.Home = c.name
		}
	}
	return nil
}

func (b *Batch) prepare(load Load) error {
	if err := os.MkdirAll(b.dir, 0o777); err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(b.path(snapshotFile), load.Snapshot, 0o666),
		os.WriteFile(b.path(scriptFile), []byte(script), 0o777),
		writeJSON(b.path(keysFile), &load.Keys),
		copyProgram(b.Program()),
		load.Seed(b.SeedPath()),
	)
}

func (b *Batch) save() error { return writeJSON(b.path(orderFile), b) }

// copyProgram lets jobs that wait for days outlive a rebuild, or the end of go run.
func copyProgram(to string) error {
	r, err := build.OpenProgram()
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

// submitArray submits the next array. The attempt is on record beforehand, so that
// its job is looked for even if this process is killed.
func (b *Batch) submitArray(options Options) error {
	first := b.Sent()
	b.Unanswered = &Attempt{time.Now(), options.clusters()}
	if err := b.save(); err != nil {
		b.Unanswered = nil
		return err
	}
	// Ours come last, since the last of two options wins.
	args := append(options.arguments(), "--parsable", "--job-name="+b.JobName, "--chdir="+b.dir,
		fmt.Sprintf("--array=0-%d%s", min(b.ArraySize, len(b.Tasks)-first)-1, options.throttle()),
		"--output="+filepath.Join(strings.ReplaceAll(b.dir, "%", "%%"), logName(len(b.Jobs), "%a")))
	if options.throttle() != "" && first > 0 { // A throttle counts within one array.
		args = append(args, options.after(b.Jobs[len(b.Jobs)-1]))
	}
	answer, err := command(b.dir, "sbatch", append(args, scriptFile, strconv.Itoa(first))...)
	// A site's wrapper may print more than the job's number and cluster.
	if match := regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?\s*$`).FindStringSubmatch(answer); match != nil {
		if b.Jobs, b.Unanswered = append(b.Jobs, match[1]), nil; match[2] != "" && !slices.Contains(b.Clusters, match[2]) {
			b.Clusters = append(b.Clusters, match[2])
		}
		return nil
	}
	return b.inquire(cmp.Or(err, fmt.Errorf("sbatch gave no job number, but %q", answer)))
}

// inquire finds out what became of an array for which sbatch gave no number.
// The controller may have taken it, and only its answer been lost.
func (b *Batch) inquire(failure error) error {
	const lostAnswer = `(?i)timed? ?out|socket|connect|communicat|zero bytes|unexpected message|signal:|WaitDelay`
	if errors.Is(failure, errCannotAsk) {
		b.Unanswered = nil
		return failure
	}
	tasks, err := queue(b.selection())
	if b.adopt(tasks, b.files()); b.Unanswered == nil {
		return nil
	}
	if err != nil || regexp.MustCompile(lostAnswer).MatchString(failure.Error()) {
		return fmt.Errorf("%w\nSlurm may yet start these tasks, so their folder is kept; repeat the command, which looks for them first", failure)
	}
	b.Unanswered = nil
	if regexp.MustCompile(`(?i)MaxSubmit|GrpSubmit|submit limit`).MatchString(failure.Error()) {
		return fmt.Errorf("%w\nthe cluster limits how many jobs may be queued, and each task is one; a larger --cases-per-task makes fewer than these %d", failure, len(b.Tasks))
	}
	return failure
}
