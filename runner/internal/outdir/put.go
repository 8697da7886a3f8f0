package outdir

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"sync"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
)

// A File is one to be written.
type File struct {
	// Path is within the folder, and slash-separated.
	Path  string
	Write func(io.Writer) error
	// Content, if set, names what Write writes. Of the files with one Content, only
	// the first is written; the others are copies of it.
	Content string
}

type stagedFile struct {
	path, hash     string
	size, modified int64
}

// Put prepares a group of files, which Commit will move into the folder. source
// must differ whenever their content could.
func (f *Folder) Put(name, source string, files ...File) error {
	g := group{Source: source}
	for _, file := range files {
		if !filepath.IsLocal(file.Path) {
			return f.explain(fmt.Errorf("%q is not a path within it", file.Path))
		}
		s, err := f.stageOrCopy(file)
		if err != nil {
			return err
		}
		g.Files = append(g.Files, entry{manifest.File{Path: file.Path, SHA256: s.hash}, s.size, s.modified})
		f.mu.Lock()
		f.staged[file.Path] = s.path
		f.mu.Unlock()
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.after[name] = g
	return nil
}

func (f *Folder) stageOrCopy(file File) (stagedFile, error) {
	if file.Content == "" {
		return f.stage(file.Write)
	}
	f.mu.Lock()
	first, seen := f.contents[file.Content]
	if !seen {
		first = sync.OnceValues(func() (stagedFile, error) { return f.stage(file.Write) })
		f.contents[file.Content] = first
	}
	f.mu.Unlock()
	original, err := first()
	if err != nil || !seen {
		return original, err
	}
	// Not a hard link, through which an edit to one file would change the other.
	duplicate, err := f.create(func(w io.Writer) error {
		r, err := f.root.Open(original.path)
		if err != nil {
			return err
		}
		_, err = io.Copy(w, r)
		return errors.Join(err, r.Close())
	})
	duplicate.hash = original.hash
	return duplicate, err
}

func (f *Folder) stage(write func(io.Writer) error) (stagedFile, error) {
	content := sha256.New()
	s, err := f.create(func(w io.Writer) error { return write(io.MultiWriter(w, content)) })
	s.hash = digest.Hash(content.Sum(nil)).String()
	return s, err
}

func (f *Folder) create(write func(io.Writer) error) (stagedFile, error) {
	f.mu.Lock()
	f.serial++
	path := fmt.Sprintf("%s/%d", staging, f.serial)
	f.mu.Unlock()
	file, err := f.root.Create(path)
	if err != nil {
		return stagedFile{}, f.explain(err)
	}
	if err := errors.Join(write(file), file.Close()); err != nil {
		return stagedFile{}, f.explain(err)
	}
	info, err := f.root.Lstat(path)
	if err != nil {
		return stagedFile{}, f.explain(err)
	}
	return stagedFile{path: path, size: info.Size(), modified: info.ModTime().UnixNano()}, nil
}
