package runner_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
)

// A folder maps the path of each visible file in an output folder to its content.
type folder map[string]string

func readFolder(dir string) (folder, error) {
	files := folder{}
	return files, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case path == ".orbitrun":
			return fs.SkipDir
		case entry.IsDir():
			return nil
		}
		data, err := fs.ReadFile(os.DirFS(dir), path)
		files[path] = string(data)
		return err
	})
}

// checkManifest returns an error unless the manifest lists every other file, with its hash.
func (f folder) checkManifest() error {
	var manifest struct {
		Files []struct{ Path, SHA256 string }
	}
	if err := json.Unmarshal([]byte(f["manifest.json"]), &manifest); err != nil {
		return fmt.Errorf("manifest.json: %w", err)
	}
	listed, present := map[string]string{}, map[string]string{}
	for _, file := range manifest.Files {
		listed[file.Path] = file.SHA256
	}
	for path, content := range f {
		if path != "manifest.json" {
			present[path] = fmt.Sprintf("%x", sha256.Sum256([]byte(content)))
		}
	}
	if !maps.Equal(listed, present) {
		return fmt.Errorf("the manifest lists %.8v, and the folder has %.8v", listed, present)
	}
	return nil
}

// results leaves out the files that tell when and how a run went.
func (f folder) results() folder {
	f = maps.Clone(f)
	delete(f, "manifest.json")
	delete(f, "report.html")
	return f
}
