package experiment

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
)

const snapshotFormat = 1

type snapshot struct {
	Format  int            `json:"format"`
	File    string         `json:"file"`
	Options Options        `json:"options"`
	Files   []snapshotFile `json:"files"`
}

type snapshotFile struct {
	fileName
	Content []byte `json:"content"`
	// Digest guards against damage that leaves the JSON valid.
	Digest string `json:"sha256"`
}

// Snapshot returns the experiment with its options and every file that it read.
// Equal experiments give equal bytes.
func (e *Experiment) Snapshot() []byte {
	s := snapshot{Format: snapshotFormat, File: e.File, Options: e.options}
	for name, f := range e.files.files {
		if f.err == nil {
			s.Files = append(s.Files, snapshotFile{name, f.content, f.digest})
		}
	}
	slices.SortFunc(s.Files, func(a, b snapshotFile) int {
		return cmp.Or(cmp.Compare(a.Role, b.Role), cmp.Compare(a.Path, b.Path))
	})
	data, _ := json.Marshal(s) // Strings, bytes and integers always encode.
	return data
}

// Restore returns the experiment of a snapshot, without reading any file. Its
// cases are checked only as they are asked for.
func Restore(reg *kind.Registry, data []byte) (*Experiment, error) {
	var s snapshot
	if err := json.Unmarshal(data, &s); err != nil {
		return nil, fmt.Errorf("the snapshot of the experiment is damaged: %w", err)
	}
	if s.Format != snapshotFormat {
		return nil, fmt.Errorf("the snapshot of the experiment has format %d, and this build reads format %d", s.Format, snapshotFormat)
	}
	files := newFileStore(s.File, nil)
	for _, f := range s.Files {
		if files.keep(f.fileName, f.Content, nil); files.files[f.fileName].digest != f.Digest {
			return nil, fmt.Errorf("the snapshot of the experiment is damaged: its %s file does not match its hash", f.Role)
		}
	}
	files.seal()
	var faults fault.List
	e := read(reg, files, s.Options, &faults)
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return e, nil
}
