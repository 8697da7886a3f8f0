package manifest

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
)

// Name is the manifest's name in an output folder.
const Name = "manifest.json"

const format = 1

// Opening is how every manifest starts, and tells it from a user's own file.
const Opening = "{\n  \"orbitrun_manifest\": "

// A File is one file of an output folder, with a slash-separated path within it.
type File struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// A Manifest describes an output folder.
type Manifest struct {
	Format int `json:"orbitrun_manifest"`
	Run
	Files []File   `json:"files"`
	Cases []Record `json:"cases,omitempty"`
}

// Write writes a manifest, holding one case in memory at a time.
func Write(w io.Writer, run Run, files []File, cases *Spool) error {
	head, err := json.MarshalIndent(Manifest{Format: format, Run: run, Files: files}, "", "  ")
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 16<<10) // keeps its first error for Flush
	_, _ = out.Write(head[:len(head)-len("\n}")])
	_, _ = out.WriteString(",\n  \"cases\": [")
	separator := "\n    "
	err = cases.Each(func(c Record) error {
		text, err := json.MarshalIndent(c, "    ", "  ")
		_, _ = out.WriteString(separator)
		_, _ = out.Write(text)
		separator = ",\n    "
		return err
	})
	if err != nil {
		return err
	}
	_, _ = out.WriteString("\n  ]\n}\n")
	return out.Flush()
}

// Origin returns the experiment file that the manifest at path names, or nothing if
// it cannot be read. It reads only the start, as a sweep's manifest is long.
func Origin(path string) (file string) {
	r, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = r.Close() }()
	fields := json.NewDecoder(r)
	for _, err = fields.Token(); err == nil; err = fields.Decode(new(json.RawMessage)) {
		if key, _ := fields.Token(); key == "file" {
			_ = fields.Decode(&file)
			break
		}
	}
	return file
}

// Read reads the manifest at path.
func Read(path string) (Manifest, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return Manifest{}, err
	}
	var m Manifest
	if err := json.Unmarshal(data, &m); err != nil {
		return Manifest{}, fmt.Errorf("%s is not an orbitrun manifest: %w", path, err)
	}
	switch {
	case m.Format == 0:
		return Manifest{}, fmt.Errorf("%s is not an orbitrun manifest", path)
	case m.Format > format:
		return Manifest{}, fmt.Errorf("%s was written by a newer orbitrun (format %d; this one reads %d)", path, m.Format, format)
	}
	return m, nil
}
