package experiment

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

// A fileRole is the reason that a file was read.
type fileRole string

const (
	experimentFile fileRole = "experiment"
	shippedModel   fileRole = "shipped"
	modelFile      fileRole = "model"
	dataFile       fileRole = "data"
)

// A fileName identifies a file as the experiment spells it, so it means the same
// from any working directory.
type fileName struct {
	Role fileRole `json:"role"`
	Path string   `json:"path"`
}

type storedFile struct {
	content []byte
	digest  string
	err     error
}

// A fileStore reads each file once. When sealed it reads no more, and is safe
// for concurrent use.
type fileStore struct {
	experiment string
	shipped    fs.FS
	files      map[fileName]storedFile
	sealed     bool
}

func newFileStore(experiment string, shipped fs.FS) *fileStore {
	return &fileStore{experiment: experiment, shipped: shipped, files: map[fileName]storedFile{}}
}

func (s *fileStore) seal() { s.sealed = true }

// Read returns the content of a data file.
func (s *fileStore) Read(path string) ([]byte, error) { return s.load(fileName{dataFile, path}) }

// Digest returns the SHA-256 of a data file that has been read.
func (s *fileStore) Digest(path string) string { return s.files[fileName{dataFile, path}].digest }

func (s *fileStore) load(name fileName) ([]byte, error) {
	if _, known := s.files[name]; !known {
		if s.sealed {
			return nil, fmt.Errorf("%q was not read when the experiment was loaded", name.Path)
		}
		content, err := s.fetch(name)
		s.keep(name, content, err)
	}
	return s.files[name].content, s.files[name].err
}

func (s *fileStore) keep(name fileName, content []byte, err error) {
	digest := sha256.Sum256(content)
	s.files[name] = storedFile{content, hex.EncodeToString(digest[:]), err}
}

func (s *fileStore) fetch(name fileName) ([]byte, error) {
	switch name.Role {
	case experimentFile:
		// It may be a pipe. One byte too many is enough for the parser to refuse.
		content, err := readAtMost(s.experiment, yamldoc.MaxBytes+1, 0)
		if err != nil {
			return nil, fmt.Errorf("cannot read the experiment: %w", cause(err))
		}
		return content, nil
	case shippedModel:
		if s.shipped == nil {
			return nil, fs.ErrNotExist
		}
		return fs.ReadFile(s.shipped, shippedPath(name.Path))
	case modelFile:
		return readRegular(s.beside(name.Path), yamldoc.MaxBytes)
	}
	return readRegular(s.beside(name.Path), MaxDataBytes)
}

func shippedPath(model string) string { return "models/" + model + ".yaml" }

// ShippedModels lists the names that system.model takes without a path.
func ShippedModels(shipped fs.FS) []string {
	if shipped == nil {
		return nil
	}
	names, _ := fs.Glob(shipped, shippedPath("*")) // It fails only on a malformed pattern.
	for i, name := range names {
		names[i] = strings.TrimSuffix(filepath.Base(name), ".yaml")
	}
	return names
}

// beside resolves a path that the experiment names. It does not clean the path:
// after a symbolic link, .. is not the directory that the text suggests.
func (s *fileStore) beside(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	directory, _ := filepath.Split(s.experiment)
	return directory + filepath.FromSlash(path)
}

// readRegular looks before it opens, since opening a named pipe would block.
func readRegular(path string, limit int64) ([]byte, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no file %q; a path is relative to the experiment file", path)
	}
	var content []byte
	if err == nil && !info.Mode().IsRegular() {
		err = errors.New("it is not a regular file")
	}
	if err == nil && info.Size() <= limit {
		content, err = readAtMost(path, limit+1, info.Size())
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %q: %w", path, cause(err))
	}
	if max(info.Size(), int64(len(content))) > limit {
		return nil, fmt.Errorf("%q is larger than the limit of %d MiB", path, limit>>20)
	}
	return content, nil
}

func readAtMost(path string, limit, expected int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	content := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	_, err = content.ReadFrom(io.LimitReader(f, limit))
	return content.Bytes(), errors.Join(err, f.Close())
}

// cause drops the operation and the path, which the message gives already.
func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}
