package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"golang.org/x/sys/unix"
)

// The files of a batch's folder, beside those of its tasks.
const (
	orderFile      = "batch.json"
	snapshotFile   = "experiment.json"
	keysFile       = "keys.json"
	seedFile       = "seed.db"
	scriptFile     = "task.sh"
	executableFile = "orbitrun"
	lockFile       = "lock"
)

// An Order is what the user asked for, kept so that it can be collected later.
type Order struct {
	// Path and Out are absolute: the experiment's file and its output folder.
	Path     string   `json:"path"`
	Out      string   `json:"out"`
	Sets     []string `json:"set"`
	Variants []string `json:"variants"`
	NoReport bool     `json:"no_report"`
	// Code is the hash of the code that the tasks run.
	Code string `json:"code"`
	// Tasks lists the cases of each task.
	Tasks [][]int `json:"tasks"`
}

// Keys say what a batch's work is, however its file is called or spelled.
type Keys struct {
	// Tasks holds, for each task, the lineages of the stages that it is to compute.
	Tasks [][]string `json:"tasks"`
	// Cached holds the keys of the experiment's other results, which gc must spare.
	Cached []string `json:"cached"`
}

// A Batch is one submission, with the folder that it shares with its tasks.
type Batch struct {
	Order
	Created time.Time `json:"created"`
	// JobName is unique to the batch. Jobs are the ids of the arrays that Slurm has
	// taken, each of which has ArraySize tasks but the last.
	JobName   string   `json:"job_name"`
	Jobs      []string `json:"jobs"`
	ArraySize int      `json:"array_size"`
	// Clusters is empty unless the jobs were sent to a cluster by name. Otherwise
	// they are on Home, the cluster of the machine that submitted them.
	Clusters []string `json:"clusters,omitempty"`
	Home     string   `json:"home,omitempty"`
	// Unanswered is set while it is not known whether Slurm took the next array.
	Unanswered *Attempt `json:"unanswered,omitempty"`

	dir    string
	states map[int]state
	// away is set once this machine is known to belong to another cluster than Home.
	away bool
}

// An Attempt is a call of sbatch, with the clusters that it was to choose from.
type Attempt struct {
	Since    time.Time `json:"since"`
	Clusters []string  `json:"clusters,omitempty"`
}

// Sent counts the tasks that Slurm is known to have taken, which are the first ones.
func (b *Batch) Sent() int { return min(len(b.Tasks), len(b.Jobs)*b.ArraySize) }

// Keys returns the batch's keys. One from an earlier version has none.
func (b *Batch) Keys() (keys Keys, err error) {
	if err := readJSON(b.path(keysFile), &keys); !errors.Is(err, fs.ErrNotExist) {
		return keys, err
	}
	return Keys{}, nil
}

// IsOwn reports whether this user made the batch.
func (b *Batch) IsOwn() bool {
	var folder unix.Stat_t
	return unix.Stat(b.dir, &folder) == nil && int(folder.Uid) == os.Getuid()
}

// Root returns the folder that holds the batches of a cache.
func Root(cachePath string) string { return cachePath + ".slurm" }

// Lock takes a cache's batches for this process, so that two do not submit or
// collect the same one. It is not to be held while waiting for jobs.
func Lock(ctx context.Context, root string) (unlock func(), err error) {
	if err := os.MkdirAll(root, 0o777); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(filepath.Join(root, lockFile), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	for errors.Is(unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK) {
		if time.Sleep(20 * time.Millisecond); ctx.Err() != nil {
			return nil, errors.Join(context.Cause(ctx), file.Close())
		}
	}
	return func() { _ = file.Close() }, nil
}

// Outstanding returns the batches under root that have not been collected, oldest first.
func Outstanding(root string) (batches []*Batch, err error) {
	if root, err = filepath.Abs(root); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(root)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		if !entry.IsDir() {
			continue
		}
		if b, err := Open(filepath.Join(root, entry.Name())); err == nil {
			batches = append(batches, b)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	slices.SortStableFunc(batches, func(a, b *Batch) int { return a.Created.Compare(b.Created) })
	return batches, err
}

// Open reads the batch in a folder.
func Open(dir string) (*Batch, error) {
	b := &Batch{dir: dir, states: map[int]state{}}
	return b, readJSON(b.path(orderFile), b)
}

// Snapshot returns the experiment as it was submitted.
func (b *Batch) Snapshot() ([]byte, error) { return os.ReadFile(b.path(snapshotFile)) }

// SeedPath is the cache of what was known at submission, which tasks only read.
func (b *Batch) SeedPath() string { return b.path(seedFile) }

// CachePath is the cache that a task writes.
func (b *Batch) CachePath(task int) string { return b.path("task-" + strconv.Itoa(task) + ".db") }

// Program is the copy of orbitrun that the tasks run.
func (b *Batch) Program() string { return b.path(executableFile) }

func (b *Batch) reportPath(task int) string { return b.path("task-" + strconv.Itoa(task) + ".json") }

func (b *Batch) logPath(task int) string {
	return b.path(logName(task/b.ArraySize, strconv.Itoa(task%b.ArraySize)))
}

func logName(array int, index string) string {
	return fmt.Sprintf("array-%d-task-%s.log", array, index)
}

func (b *Batch) path(name string) string { return filepath.Join(b.dir, name) }

func readJSON[T Batch | Keys | Report](path string, into *T) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("%s is damaged: %w", path, err)
	}
	return nil
}

// writeJSON replaces a file that has one writer, so that no reader sees a part.
func writeJSON[T Batch | Keys | Report](path string, value *T) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	if err := os.WriteFile(path+".new", data, 0o666); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}
