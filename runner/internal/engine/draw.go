package engine

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/build"
	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/codec"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/render"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A Drawing is a figure in one format. Every figure has one in SVG, for the report.
type Drawing struct {
	Name, Title, Format string
	// Wanted is set if the figure asks to be saved in this format.
	Wanted bool
	Data   []byte
	// Warning is set on the SVG drawing if the others have a flaw.
	Warning string
}

// ErrNotDrawn reports figures that could not be made. It does not stop the engine.
var ErrNotDrawn = errors.New("cannot draw the figures")

// DrawingKey identifies the figures of a stage that has a result or has failed.
func (s *Stage) DrawingKey() (digest.Key, error) {
	renderer, err := build.Renderer()
	return digest.For("drawing", renderer.String(), s.Case.System.String(), s.Kind.Identity(), s.subject()).Key(), err
}

func (s *Stage) subject() string {
	if s.HasFailed() {
		return s.Key().String()
	}
	return s.Result().Output.String()
}

// Drawings returns the figures of a stage's result, or those that explain its failure.
func (s *Stage) Drawings() ([]Drawing, error) {
	f := s.computation
	f.drawing.Lock()
	defer f.drawing.Unlock()
	if f.drawings == nil {
		drawings, err := s.recallOrDraw()
		if err != nil && !errors.Is(err, ErrNotDrawn) {
			return nil, s.Case.engine.fault(err)
		} else if err != nil {
			return nil, err
		}
		f.drawings = &drawings
	}
	return *f.drawings, nil
}

func (s *Stage) recallOrDraw() (drawings []Drawing, err error) {
	e := s.Case.engine
	key, keyErr := s.DrawingKey()
	c, codecErr := codec.For(reflect.TypeOf(drawings))
	if err := errors.Join(keyErr, codecErr); err != nil {
		return nil, err
	}
	// The figures of a failure are stored only so that a delegate can hand them on.
	if !s.HasFailed() || e.Delegate != nil {
		switch data, err := e.Cache.Drawing(key); {
		case err == nil && c.Decode(data, reflect.ValueOf(&drawings).Elem()) == nil:
			return drawings, nil
		case errors.Is(err, cache.ErrDamaged):
			s.reportDamage(err)
		case err != nil && !errors.Is(err, cache.ErrAbsent):
			return nil, err
		}
	}
	var figures func() []view.Figure
	if illustrated := (*kind.IllustratedError)(nil); errors.As(s.computation.failure, &illustrated) {
		figures = func() []view.Figure { return illustrated.Figures }
	} else if s.HasFailed() {
		return nil, nil
	} else if output, err := s.Output(); err != nil {
		return nil, err
	} else {
		figures = func() []view.Figure { return s.Kind.Figures(s.Case.spec.System, output) }
	}
	if drawings, err = e.Draw(figures); err != nil {
		return nil, err
	}
	return drawings, e.Cache.PutDrawing(key, s.subject(), cache.NewBlob(c.Append(nil, reflect.ValueOf(drawings))))
}

// Draw makes figures and renders them in parallel.
func (e *Engine) Draw(figures func() []view.Figure) (drawings []Drawing, err error) {
	err = e.Work(func() error {
		return guard(func() error {
			var sources []view.Figure
			for _, figure := range figures() {
				for _, format := range []string{"svg", "png", "pdf"} {
					wanted := slices.Contains(figure.Formats, format) || format == "svg" && len(figure.Formats) == 0
					if wanted || format == "svg" {
						sources = append(sources, figure)
						drawings = append(drawings, Drawing{Name: figure.Name, Title: figure.Title, Format: format, Wanted: wanted})
					}
					if format == "svg" {
						drawings[len(drawings)-1].Warning = boxesIn(figure)
					}
				}
			}
			return (&job{engine: e}).Parallel(len(drawings), func() func(int) error {
				return func(i int) (err error) {
					drawings[i].Data, err = render.Draw(sources[i], drawings[i].Format)
					return err
				}
			})
		})
	})
	if err != nil && e.Err() == nil {
		return nil, fmt.Errorf("%w: %v", ErrNotDrawn, err)
	}
	return drawings, e.Err()
}

// boxesIn warns of characters that a figure's PNG and PDF files cannot show.
func boxesIn(figure view.Figure) string {
	if slices.ContainsFunc(figure.Formats, func(format string) bool { return format != "svg" }) {
		if lacking := render.Lacking(figure); lacking != "" {
			return fmt.Sprintf("the built-in fonts lack the characters %q, which are boxes in PNG and PDF; use SVG, or other labels", lacking)
		}
	}
	return ""
}

// Pictures returns the stage's figures for the report, if they can be drawn.
func (s *Stage) Pictures() ([]outcome.Picture, error) {
	drawings, err := s.Drawings()
	if errors.Is(err, ErrNotDrawn) {
		return nil, nil
	}
	return Pictures(drawings), err
}

// Pictures picks out the drawings that are in SVG.
func Pictures(drawings []Drawing) (pictures []outcome.Picture) {
	for _, d := range drawings {
		if d.Format == "svg" {
			pictures = append(pictures, outcome.Picture{Name: d.Name, Title: d.Title, SVG: d.Data, Warning: d.Warning})
		}
	}
	return pictures
}
