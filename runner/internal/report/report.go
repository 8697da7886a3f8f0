// Package report writes a run as one HTML page that opens offline.
package report

import (
	"bufio"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"sync"

	"github.com/orbitrun/orbitrun/runner/internal/compare"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/render"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	styleSheet string
	//go:embed page.js
	script string

	pageTemplate = sync.OnceValues(func() (*template.Template, error) { return template.New("page").Parse(pageSource) })
)

// comparedRows bounds each table of the comparison.
const comparedRows = 2000

// A page is what the template shows.
type page struct {
	outcome.Run
	Style  template.CSS
	Script template.JS

	Failures, Warnings []notice
	Headlines          []headline
	Overview           []figure
	// Sweep is nil unless the run is one; the rest is then of its first point.
	Sweep      *table
	Comparison []table
	Overlays   []figure
	Figures    []figure
	Tables     []table
	Variants   []variant
	Provenance table
}

// A notice is a failure or a warning.
type notice struct{ Stage, Variants, Text string }

// Write writes the report of a run. The overview holds figures that belong to
// no one stage.
func Write(w io.Writer, run outcome.Run, overview []outcome.Picture) error {
	p, results, err := newPage(run, overview)
	if err != nil {
		return err
	}
	p.Headlines = headlines(results)
	if len(run.Cases) > 1 {
		if err := p.compare(); err != nil {
			return err
		}
	}
	return p.write(w)
}

func (p *page) compare() error {
	tables, figures, err := compare.Views(p.Cases, comparedRows)
	if err != nil {
		return err
	}
	for _, t := range tables {
		// The warnings are at the top of the page already.
		if len(t.Columns) > 0 || len(t.Notes) > 0 {
			// The settings and the tables of a few quantities start open.
			open := len(p.Comparison) == 0 || len(t.Columns) > 0 && t.Columns[0].Name == "quantity"
			p.Comparison = append(p.Comparison, newTable(t, open))
		}
	}
	for _, f := range figures {
		svg, err := render.Draw(f, "svg")
		if err != nil {
			return err
		}
		p.Overlays = append(p.Overlays, newFigure(outcome.Picture{Name: f.Name, Title: f.Title, SVG: svg}, "", ""))
	}
	return nil
}

// WriteSweep writes the report of a sweep: its table and pictures, and then the
// stages of the run's cases, which are those of the first point.
func WriteSweep(w io.Writer, run outcome.Run, points view.Table, pictures []outcome.Picture) error {
	if err := tabular.Check(points); err != nil {
		return err
	}
	p, _, err := newPage(run, pictures)
	if err != nil {
		return err
	}
	for _, notices := range [][]notice{p.Failures, p.Warnings} {
		for i := range notices {
			notices[i].Text = "At the first point: " + notices[i].Text
		}
	}
	sweep := newTable(points, true)
	sweep.File = "sweep.csv"
	p.Sweep = &sweep
	status, _ := tabular.Column(points, "status")
	if failed := len(slices.DeleteFunc(slices.Clone(status.Texts), func(s string) bool { return s == "ok" })); failed > 0 {
		text := fmt.Sprintf("%d of the %d rows of the sweep have no complete result. Its table gives each cause.", failed, points.Len())
		p.Failures = slices.Insert(p.Failures, 0, notice{Stage: "sweep", Text: text})
	}
	for _, warning := range points.Warnings {
		p.Warnings = append(p.Warnings, notice{Stage: "sweep", Text: warning})
	}
	return p.write(w)
}

func newPage(run outcome.Run, overview []outcome.Picture) (*page, []*result, error) {
	results, err := loadResults(run.Cases)
	if err != nil {
		return nil, nil, err
	}
	p := &page{
		Run: run, Style: template.CSS(styleSheet), Script: template.JS(script),
		Variants: variants(run.Cases), Provenance: newTable(provenance(run.Cases), false),
	}
	for _, picture := range overview {
		p.Overview = append(p.Overview, newFigure(picture, "", ""))
	}
	var warnings outcome.Remarks
	for _, r := range results {
		var texts []string
		if r.Status == outcome.Failed {
			p.Failures = append(p.Failures, notice{r.ID, r.variants, r.Reason})
		}
		for _, picture := range r.pictures {
			p.Figures = append(p.Figures, newFigure(picture, r.ID, r.variants))
			if picture.Warning != "" {
				texts = append(texts, picture.Warning)
			}
		}
		for i, t := range r.tables {
			texts = append(texts, t.Warnings...)
			p.Tables = append(p.Tables, stageTable(r, t, i == 0 && r.final))
		}
		for _, label := range r.labels {
			warnings.Add(r.ID, label, texts...)
		}
	}
	for _, r := range warnings {
		p.Warnings = append(p.Warnings, notice{r.Stage, whose(r.Cases, len(run.Cases)), r.Text})
	}
	return p, results, nil
}

func (p *page) write(w io.Writer) error {
	t, err := pageTemplate()
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(w)
	if err := t.Execute(buffered, p); err != nil {
		return err
	}
	return buffered.Flush()
}
