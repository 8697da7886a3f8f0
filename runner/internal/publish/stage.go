package publish

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/orbitrun/orbitrun/runner/internal/build"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outdir"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
)

// MaxPointRows is the length of the longest table that is saved for every point of a sweep.
const MaxPointRows = 1000

// Dir returns the folder of a case's tables, within the output folder.
func Dir(c manifest.Record) string {
	if c.Number > 0 {
		return fmt.Sprintf("points/%04d/%s", c.Number, c.Variant)
	}
	return c.Variant
}

// TableFile returns the name of the file of a stage's table i.
func TableFile(stage string, i int, name string) string {
	if i == 0 {
		return stage + ".csv"
	}
	return fileName(stage, cmp.Or(name, strconv.Itoa(i+1)), "csv")
}

// fileName joins the parts of a name. The middle one comes from a kind, which may
// have had it from a user.
func fileName(stem, name, extension string) string {
	if name == "" {
		return stem + "." + extension
	}
	return stem + "." + strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-_.", r) {
			return r
		}
		return '_'
	}, name) + "." + extension
}

// Stage is the engine's hook for a stage. It prepares the stage's files while the
// stages that follow are at work.
func (p *Publisher) Stage(s *engine.Stage) error {
	if !s.HasResult() && !s.HasFailed() {
		return nil
	}
	heading := s.Case.Heading()
	switch err := p.putFigures(s, heading); {
	case !errors.Is(err, engine.ErrNotDrawn):
		if err != nil {
			return err
		}
	case s.Kind.Drawing && s.HasResult():
		s.Reject(err)
		return nil
	default:
		s.Describe(p.Log.Warn()).Msg(err.Error())
	}
	if s.HasFailed() {
		return nil
	}
	return p.putTables(s, heading)
}

func (p *Publisher) putTables(s *engine.Stage, c manifest.Record) error {
	result := s.Result()
	if c.Number > 0 && !slices.ContainsFunc(result.Rows, func(rows int) bool { return rows <= MaxPointRows }) {
		return nil
	}
	group, source := path.Join(Dir(c), s.ID, "tables"), digest.For(build.Executable(), result.Tables.String()).Key().String()
	if p.folder.Keep(group, source) {
		return nil
	}
	tables, err := s.Tables()
	if err != nil {
		return err
	}
	var files []outdir.File
	for i, t := range tables {
		file := outdir.File{
			Path:  path.Join(Dir(c), TableFile(s.ID, i, t.Name)),
			Write: func(w io.Writer) error { return p.engine.Work(func() error { return tabular.WriteCSV(w, t) }) },
		}
		if c.Number == 0 {
			file.Content = fmt.Sprint(source, i)
		} else if t.Len() > MaxPointRows {
			continue
		}
		files = append(files, file)
	}
	return p.folder.Put(group, source, files...)
}

func (p *Publisher) putFigures(s *engine.Stage, c manifest.Record) error {
	key, err := s.DrawingKey()
	if err != nil {
		return err
	}
	group, dir := path.Join(Dir(c), s.ID, "figures"), path.Join("figures", c.Variant)
	if c.Number > 0 {
		dir = Dir(c)
	}
	wanted := s.Kind.Drawing || s.HasFailed() || p.Report && c.Number <= 1
	if p.folder.Keep(group, key.String()) || !wanted {
		return nil
	}
	drawings, err := s.Drawings()
	if err != nil || s.HasFailed() && len(drawings) == 0 {
		return err
	}
	for _, d := range drawings {
		if d.Warning == "" {
			continue
		}
		if _, told := p.told.LoadOrStore(s.ID+": "+d.Warning, true); !told {
			p.Log.Warn().Str("stage", s.ID).Msg(d.Warning)
		}
	}
	return p.folder.Put(group, key.String(), figureFiles(path.Join(dir, s.ID), drawings)...)
}

func figureFiles(stem string, drawings []engine.Drawing) (files []outdir.File) {
	for _, d := range drawings {
		if d.Wanted {
			files = append(files, outdir.File{Path: fileName(stem, d.Name, d.Format), Write: func(w io.Writer) error {
				_, err := w.Write(d.Data)
				return err
			}})
		}
	}
	return files
}
