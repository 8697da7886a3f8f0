package outdir

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"path"
	"reflect"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/manifest"
)

// Commit makes the folder hold the groups that were kept or put, and a manifest
// that lists their files.
func (f *Folder) Commit(run manifest.Run, cases *manifest.Spool) error {
	entries := f.after.entries()
	files := make([]manifest.File, len(entries))
	seen := map[string]bool{manifest.Name: true}
	for i, e := range entries {
		if seen[strings.ToLower(e.Path)] {
			return f.explain(fmt.Errorf("two files would be called %s", e.Path))
		}
		files[i], seen[strings.ToLower(e.Path)] = e.File, true
	}
	// All that needs space is written before anything is removed.
	newManifest, err := f.create(func(w io.Writer) error { return manifest.Write(w, run, files, cases) })
	if err != nil {
		return err
	}
	if !f.ownsManifest() {
		if err := f.setAside(manifest.Name); err != nil {
			return f.explain(err)
		}
	}
	if len(f.staged) > 0 || !reflect.DeepEqual(f.before, f.after) {
		newLedger, err := f.create(func(w io.Writer) error { return json.NewEncoder(w).Encode(f.after) })
		if err != nil {
			return err
		}
		if err := f.replaceFiles(entries, newLedger); err != nil {
			return f.explain(err)
		}
	}
	return f.explain(f.root.Rename(newManifest.path, manifest.Name))
}

// replaceFiles sees to it that every file of ours is in the ledger at all times.
func (f *Folder) replaceFiles(entries []entry, newLedger stagedFile) error {
	if err := f.remove(manifest.Name); err != nil {
		return err
	}
	wanted := map[string]bool{}
	for _, e := range entries {
		wanted[e.Path] = true
	}
	for _, old := range f.before.entries() {
		info, err := f.root.Lstat(old.Path)
		switch _, replaced := f.staged[old.Path]; {
		case err != nil || !info.Mode().IsRegular() || wanted[old.Path] && !replaced:
		case replaced || f.intact(&old):
			if err := f.remove(old.Path); err != nil {
				return err
			}
		default:
			f.log.Warn().Str("file", old.Path).Msg("left in the output folder because it was edited; it is not a result of this run")
		}
		if !wanted[old.Path] {
			f.removeEmptyParents(old.Path)
		}
	}
	for _, e := range entries {
		e.Modified = math.MaxInt64 // so that only its content can vouch for a file in the way
		if _, replaced := f.staged[e.Path]; replaced && !f.intact(&e) {
			if err := f.setAside(e.Path); err != nil {
				return err
			}
		}
	}
	if err := f.root.Rename(newLedger.path, ledgerPath); err != nil {
		return err
	}
	for target, staged := range f.staged {
		if err := f.root.MkdirAll(path.Dir(target), 0o777); err != nil {
			return err
		}
		if err := f.root.Rename(staged, target); err != nil {
			return err
		}
	}
	return nil
}

func (f *Folder) remove(name string) error {
	if err := f.root.Remove(name); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func (f *Folder) removeEmptyParents(name string) {
	for dir := path.Dir(name); dir != "." && dir != "/"; dir = path.Dir(dir) {
		if info, err := f.root.Lstat(dir); err != nil || !info.IsDir() || f.root.Remove(dir) != nil {
			return
		}
	}
}

func (f *Folder) ownsManifest() bool {
	file, err := f.root.Open(manifest.Name)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	opening := make([]byte, len(manifest.Opening))
	_, err = io.ReadFull(file, opening)
	return err == nil && string(opening) == manifest.Opening
}

// setAside renames a user's file that is where one of ours must go.
func (f *Folder) setAside(name string) error {
	if _, err := f.root.Lstat(name); err != nil {
		return nil
	}
	for n := 1; ; n++ {
		aside := fmt.Sprintf("%s.~%d~", name, n)
		if _, err := f.root.Lstat(aside); err != nil {
			f.log.Warn().Str("file", name).Str("now", aside).Msg("renamed a file that orbitrun did not write, to make room")
			return f.root.Rename(name, aside)
		}
	}
}
