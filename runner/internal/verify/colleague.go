package verify

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/build"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/publish"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A Folder is the output folder of someone else's run.
type Folder struct {
	manifest.Manifest
	dir   string
	cases map[string]manifest.Record
	// sums holds the SHA-256 that each file had when the run wrote it.
	sums map[string]string
}

// OpenFolder reads an output folder, given its path or its manifest's.
func OpenFolder(place string) (*Folder, error) {
	if info, err := os.Stat(place); err == nil && info.IsDir() {
		place = filepath.Join(place, manifest.Name)
	}
	m, err := manifest.Read(place)
	f := &Folder{Manifest: m, dir: filepath.Dir(place), cases: map[string]manifest.Record{}, sums: map[string]string{}}
	for _, c := range m.Cases {
		f.cases[c.Label()] = c
	}
	for _, file := range m.Files {
		f.sums[file.Path] = file.SHA256
	}
	return f, err
}

// read returns a table's file, without the byte-order mark and the line endings
// that a copy through Windows adds, and whether that is what the run wrote.
func (f *Folder) read(name string) (data []byte, edited bool, err error) {
	data, err = os.ReadFile(filepath.Join(f.dir, name))
	data = bytes.ReplaceAll(bytes.TrimPrefix(data, []byte("\ufeff")), []byte("\r\n"), []byte("\n"))
	return data, fmt.Sprintf("%x", sha256.Sum256(data)) != f.sums[name], err
}

// Sweep judges the table of a sweep, if the folder has one. The run copied its
// numbers from the points' tables, so it stands with them unless it was edited.
func (f *Folder) Sweep() (finding Finding, present bool) {
	switch _, edited, err := f.read(publish.SweepTable); {
	case len(f.Axes) == 0 || errors.Is(err, fs.ErrNotExist):
		return Finding{}, false
	case err != nil:
		return Findingf(Different, "%v", err), true
	case edited:
		return Findingf(Different, "it was edited after the run"), true
	}
	return Findingf(Identical, "as the run wrote it"), true
}

// Has reports whether the folder has a case of this variant and point.
func (f *Folder) Has(c manifest.Record) bool {
	_, ok := f.cases[c.Label()]
	return ok
}

// Compare judges each stage of a case, which was computed afresh by this code.
func (f *Folder) Compare(c *engine.Evaluation, code string, tolerance float64) ([]Finding, error) {
	ours := c.Record()
	theirs := f.cases[ours.Label()]
	findings := make([]Finding, len(ours.Stages))
	adrift := map[string]bool{}
	for i, s := range ours.Stages {
		recorded, _ := theirs.Stage(s.ID)
		changes := slices.Concat(engine.Differences("", theirs.System, ours.System), engine.Differences(s.ID+".", recorded.Settings, s.Settings))
		otherCode := f.Build.Code != code || recorded.Program != s.Program
		standard := Standard{
			Tolerance: tolerance, Foreign: recorded.Processor != build.Processor() || otherCode, OtherCode: otherCode,
			Adrift: slices.ContainsFunc(s.Needs, func(need string) bool { return adrift[need] }),
		}
		switch {
		case recorded.Hash == "" && s.Hash == "":
			findings[i] = Findingf(Missing, "it has no result there or here: %s", s.Reason)
		case recorded.Hash == "":
			findings[i] = Findingf(Missing, "the manifest has no result for it")
		case s.Hash == "":
			findings[i] = Findingf(Different, "it has no result here: %s", s.Reason)
		case len(changes) > 0 && !otherCode:
			findings[i] = Findingf(Different, "it was run with other settings: %s", strings.Join(changes, "; "))
		default: // Other code may have other parameters, and the numbers decide.
			tables, err := c.Stages[i].Tables()
			if err != nil {
				return nil, err
			}
			findings[i] = f.compareStage(standard, theirs, s, recorded, tables)
			if findings[i].Verdict == Different && len(changes) > 0 {
				findings[i].Detail += "; it was run with other settings: " + strings.Join(changes, "; ")
			}
		}
		adrift[s.ID] = standard.Adrift || findings[i].Verdict == Amplified
	}
	return findings, nil
}

// compareStage reads the tables even if the hashes agree, since it is the tables
// that get published.
func (f *Folder) compareStage(standard Standard, c manifest.Record, ours, theirs manifest.Stage, tables []view.Table) (finding Finding) {
	var absent []string
	for i, t := range tables {
		name := path.Join(publish.Dir(c), publish.TableFile(ours.ID, i, t.Name))
		switch compared, err := f.compareFile(standard, t, name); {
		case err == nil:
			finding = finding.Worse(compared)
		case !errors.Is(err, fs.ErrNotExist):
			finding = finding.Worse(Findingf(Different, "%s: %v", name, err))
		case ours.Tables == theirs.Tables:
			absent = append(absent, path.Base(name))
		case standard.Foreign && c.Number > 0 && t.Len() > publish.MaxPointRows:
			finding = finding.Worse(Findingf(Amplified, "taken to have drifted, as a sweep saves no table this long"))
		case standard.OtherCode && i > 0 && !slices.ContainsFunc(f.Files, func(file manifest.File) bool { return file.Path == name }):
			// That code had no such table.
		default:
			finding = finding.Worse(Findingf(Missing, "the hashes differ, and there is no %s to say by how much", name))
		}
	}
	switch {
	case ours.Hash == theirs.Hash && finding.Verdict == Identical && len(absent) > 0:
		return Findingf(Identical, "by its hash alone: there is no %s", strings.Join(absent, " or "))
	case ours.Hash == theirs.Hash:
		return finding
	case !standard.Foreign:
		return finding.Worse(Findingf(Different, "the same code and processor gave another hash"))
	}
	return finding.Worse(Findingf(Rounding, "only in what no table shows"))
}

// compareFile compares a table with a CSV file. The table goes through CSV too, so that
// both have been quoted alike.
func (f *Folder) compareFile(standard Standard, t view.Table, name string) (Finding, error) {
	theirs, edited, err := f.read(name)
	if err != nil {
		return Finding{}, err
	}
	if standard.OtherCode && !edited {
		if t, err = withoutAdditions(t, theirs); err != nil {
			return Finding{}, err
		}
	}
	var ours bytes.Buffer
	if err := tabular.WriteCSV(&ours, t); err != nil || bytes.Equal(ours.Bytes(), theirs) {
		return Finding{}, err
	}
	recomputed, ourErr := readCSV(ours.Bytes(), t)
	recorded, theirErr := readCSV(theirs, t)
	if err := errors.Join(ourErr, theirErr); err != nil {
		return Finding{}, err
	}
	finding := standard.Table(recomputed, recorded)
	if edited && finding.Verdict != Identical { // An edit is not rounding, however small.
		return Findingf(Different, "%s; %s was edited after the run", finding.Detail, name), nil
	}
	return finding, nil
}

// readCSV reads the columns that like has, as numbers where like has them.
func readCSV(data []byte, like view.Table) (view.Table, error) {
	r := csv.NewReader(bytes.NewReader(data))
	header, err := r.Read()
	if err != nil {
		return view.Table{}, fmt.Errorf("no header: %w", err)
	}
	t := view.Table{Shape: like.Shape}
	var places []int
	for _, c := range like.Columns {
		place := slices.IndexFunc(header, func(name string) bool { return name == c.Name || name == "'"+c.Name })
		if place < 0 {
			return t, fmt.Errorf("no column %q", c.Name)
		}
		t.Columns, places = append(t.Columns, view.Column{Name: c.Name, Detail: c.Detail}), append(places, place)
	}
	for {
		row, err := r.Read()
		if errors.Is(err, io.EOF) {
			return t, nil
		} else if err != nil {
			return t, err
		}
		for i, place := range places {
			if c := &t.Columns[i]; len(like.Columns[i].Numbers) == 0 {
				c.Texts = append(c.Texts, row[place])
			} else if x, err := strconv.ParseFloat(row[place], 64); err == nil {
				c.Numbers = append(c.Numbers, x)
			} else {
				return t, fmt.Errorf("%q in column %q is not a number", row[place], c.Name)
			}
		}
	}
}
