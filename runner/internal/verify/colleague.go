package verify

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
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
	cases map[string]manifest.Case
}

// OpenFolder reads an output folder, given its path or its manifest's.
func OpenFolder(path string) (*Folder, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, manifest.Name)
	}
	m, err := manifest.Read(path)
	f := &Folder{Manifest: m, dir: filepath.Dir(path), cases: map[string]manifest.Case{}}
	for _, c := range m.Cases {
		f.cases[c.Label()] = c
	}
	return f, err
}

// Has reports whether the folder has a case of this variant and point.
func (f *Folder) Has(c manifest.Case) bool {
	_, ok := f.cases[c.Label()]
	return ok
}

// Compare judges each stage of a case, which was computed afresh by this code.
func (f *Folder) Compare(c *engine.Case, code string, tolerance float64) ([]Finding, error) {
	ours := c.Record()
	theirs := f.cases[ours.Label()]
	findings := make([]Finding, len(ours.Stages))
	adrift := map[string]bool{}
	for i, s := range ours.Stages {
		recorded, _ := theirs.Stage(s.ID)
		changes := slices.Concat(engine.Differences("", theirs.System, ours.System), engine.Differences(s.ID+".", recorded.Settings, s.Settings))
		standard := Standard{
			Tolerance: tolerance, Foreign: recorded.Processor != build.Processor() || f.Build.Code != code,
			Adrift: slices.ContainsFunc(s.Needs, func(need string) bool { return adrift[need] }),
		}
		switch {
		case recorded.Hash == "":
			findings[i] = Findingf(Missing, "the manifest has no result for it")
		case s.Hash == "":
			findings[i] = Findingf(Different, "it has no result here: %s", s.Reason)
		case len(changes) > 0 && f.Build.Code == code:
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
func (f *Folder) compareStage(standard Standard, c manifest.Case, ours, theirs manifest.Stage, tables []view.Table) (finding Finding) {
	for i, t := range tables {
		name := filepath.Join(publish.Dir(c), publish.TableFile(ours.ID, i, t.Name))
		switch compared, err := standard.file(t, filepath.Join(f.dir, name)); {
		case err == nil:
			finding = finding.Worse(compared)
		case !errors.Is(err, fs.ErrNotExist):
			finding = finding.Worse(Findingf(Different, "%s: %v", name, err))
		case ours.Tables == theirs.Tables:
		case standard.Foreign && c.Number > 0 && t.Len() > publish.MaxPointRows:
			finding = finding.Worse(Findingf(Amplified, "taken to have drifted, as a sweep saves no table this long"))
		default:
			finding = finding.Worse(Findingf(Missing, "the hashes differ, and there is no %s to say by how much", name))
		}
	}
	switch {
	case ours.Hash == theirs.Hash:
		return finding
	case !standard.Foreign:
		return finding.Worse(Findingf(Different, "the same code and processor gave another hash"))
	}
	return finding.Worse(Findingf(Rounding, "only in what no table shows"))
}

// file compares a table with a CSV file. The table goes through CSV too, so that
// both have been quoted alike.
func (s Standard) file(t view.Table, path string) (Finding, error) {
	theirs, err := os.ReadFile(path)
	if err != nil {
		return Finding{}, err
	}
	var ours bytes.Buffer
	if err := tabular.WriteCSV(&ours, t); err != nil || bytes.Equal(ours.Bytes(), theirs) {
		return Finding{}, err
	}
	recomputed, ourErr := readCSV(ours.Bytes(), t)
	recorded, theirErr := readCSV(bytes.TrimPrefix(theirs, []byte("\ufeff")), t)
	if err := errors.Join(ourErr, theirErr); err != nil {
		return Finding{}, err
	}
	return s.Table(recomputed, recorded), nil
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
