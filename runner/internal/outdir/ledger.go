package outdir

import (
	"crypto/sha256"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
)

// A ledger lists the files that orbitrun wrote, in named groups.
type ledger map[string]group

// A group is the files that were made together from one source.
type group struct {
	Source string  `json:"source"`
	Files  []entry `json:"files"`
}

type entry struct {
	manifest.File
	Size     int64 `json:"size"`
	Modified int64 `json:"modified"`
}

// readLedger falls back on the manifest, for a folder that was copied without
// its hidden files.
func (f *Folder) readLedger() (l ledger) {
	info, statErr := f.root.Lstat(ledgerPath)
	if data, err := f.root.ReadFile(ledgerPath); statErr == nil && err == nil && json.Unmarshal(data, &l) == nil {
		f.committed = info.ModTime().UnixNano()
		return l
	}
	var listed group
	for _, file := range f.Previous().Files {
		listed.Files = append(listed.Files, entry{File: file})
	}
	return ledger{"": listed}
}

// Previous returns the folder's manifest, which is empty if it has none.
func (f *Folder) Previous() manifest.Manifest {
	m, _ := manifest.Read(filepath.Join(f.root.Name(), manifest.Name))
	return m
}

// Keep reports whether the folder has this group, made from this source and as it
// was written. If so, it stays. A group that is neither kept nor put is removed.
func (f *Folder) Keep(name, source string) bool {
	g, ok := f.before[name]
	return ok && g.Source == source && f.keep(ledger{name: g})
}

// KeepAll keeps all the groups whose names have this prefix, or if one of them has
// changed, none.
func (f *Folder) KeepAll(prefix string) bool {
	groups := ledger{}
	for name, g := range f.before {
		if strings.HasPrefix(name, prefix) {
			groups[name] = g
		}
	}
	return len(groups) > 0 && f.keep(groups)
}

func (f *Folder) keep(groups ledger) bool {
	for name, g := range groups {
		g.Files = slices.Clone(g.Files)
		for i := range g.Files {
			if !f.intact(&g.Files[i]) {
				return false
			}
		}
		groups[name] = g
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	for name, g := range groups {
		f.after[name] = g
	}
	return true
}

// intact reports whether a file is as it was written, and brings its time up to
// date. As in Git, its size and time are enough if the clock had moved on by the
// time of the ledger, for then no later edit can have left the time as it was.
func (f *Folder) intact(e *entry) bool {
	// Looking needs no confinement, which costs two system calls for each folder.
	info, err := os.Lstat(filepath.Join(f.root.Name(), e.Path))
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	if e.Modified < f.committed && info.Size() == e.Size && info.ModTime().UnixNano() == e.Modified {
		return true
	}
	file, err := f.root.Open(e.Path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	content := sha256.New()
	_, err = io.CopyBuffer(content, io.LimitReader(file, info.Size()), make([]byte, min(info.Size()+1, 32<<10)))
	e.Size, e.Modified = info.Size(), info.ModTime().UnixNano()
	return err == nil && digest.Hash(content.Sum(nil)).String() == e.SHA256
}

func (l ledger) entries() (all []entry) {
	for _, g := range l {
		all = append(all, g.Files...)
	}
	slices.SortFunc(all, func(a, b entry) int { return strings.Compare(a.Path, b.Path) })
	return all
}
