package compare

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/graph"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A final table is printed whole up to summaryRows; of a longer one that is not
// a list of approximations, only excerptRows are.
const (
	summaryRows = 40
	excerptRows = 3
)

// A summary gathers the blocks of text that a run prints.
type summary struct {
	blocks []view.Table
	// printedIn maps the exact rows of each printed table to where they were.
	printedIn map[string]string
	// warned tells, by label, the cases that have a warning.
	warned map[string]bool
}

// Summary writes each case's brief and final tables, then the short form of
// the comparison if there are several cases.
func Summary(w io.Writer, run outcome.Run) error {
	s := summary{printedIn: make(map[string]string), warned: make(map[string]bool)}
	labels := Labels(run.Cases)
	estimates := make([][]Estimate, len(run.Cases))
	for i, c := range run.Cases {
		if len(run.Cases) > 1 {
			s.heading(labels[i])
		}
		var err error
		if estimates[i], err = s.addCase(c, labels[i]); err != nil {
			return err
		}
		if t := methodsTable(estimates[i]); t.Len() > 0 {
			s.blocks = append(s.blocks, t)
		}
	}
	if len(run.Cases) > 1 {
		s.heading("comparison")
		s.blocks = append(s.blocks, settingsTable(differences(run.Cases), labels))
		if t := casesTable(estimates, labels); t.Len() > 0 {
			t.Notes = s.doubted(labels)
			s.blocks = append(s.blocks, t)
		}
	}
	return writeTables(w, s.blocks, tabular.Text)
}

func (s *summary) heading(text string) {
	s.blocks = append(s.blocks, view.Table{Title: "══ " + text + " " + strings.Repeat("═", max(2, 60-len(text)))})
}

// doubted points from the final estimates back to the warnings, which may have
// scrolled away.
func (s *summary) doubted(labels []string) []string {
	if labels = slices.DeleteFunc(slices.Clone(labels), func(label string) bool { return !s.warned[label] }); len(labels) == 0 {
		return nil
	}
	return []string{"See the warnings above for " + strings.Join(labels, ", ") + "."}
}

func (s *summary) addCase(c outcome.Case, label string) ([]Estimate, error) {
	finals, err := graph.Finals(c)
	if err != nil {
		return nil, err
	}
	var estimates []Estimate
	for _, stage := range c.Stages {
		var tables []view.Table
		final := slices.IndexFunc(finals, func(f graph.Final) bool { return f.ID == stage.ID })
		switch {
		case stage.Status == outcome.Failed:
			s.blocks = append(s.blocks, view.Table{Title: stage.ID + ": failed", Notes: strings.Split(stage.Reason, "\n")})
		case final >= 0:
			tables = finals[final].Tables
		case worthLoading(stage, c, finals):
			if tables, err = graph.Tables(stage); err != nil {
				return nil, err
			}
		}
		for i, t := range tables {
			if err := s.addTable(label, stage.ID, t, len(t.Estimates) > 0 || i == 0 && final >= 0 && !onlyDrawn(finals[final])); err != nil {
				return nil, err
			}
			s.warned[label] = s.warned[label] || len(t.Warnings) > 0
		}
		estimates = append(estimates, Estimates(stage.ID, tables)...)
	}
	return estimates, nil
}

// worthLoading reports whether only final stages and plots need the stage. That
// takes in the cycles behind an average, and leaves out a trajectory that has a
// section.
func worthLoading(stage outcome.Stage, c outcome.Case, finals []graph.Final) bool {
	return !slices.ContainsFunc(c.Stages, func(s outcome.Stage) bool {
		return slices.Contains(s.Needs, stage.ID) && graph.Needed(c, s.ID) &&
			!slices.ContainsFunc(finals, func(f graph.Final) bool { return f.ID == s.ID })
	})
}

func (s *summary) addTable(label, stage string, t view.Table, final bool) error {
	if t.BriefRows <= 0 && !final {
		if len(t.Warnings) > 0 {
			s.blocks = append(s.blocks, view.Table{Title: stage + ": " + t.Title, Warnings: t.Warnings})
		}
		return nil
	}
	brief, omission := excerpt(t)
	if omission != "" {
		file := strings.TrimSuffix(stage+"."+t.Name, ".") + ".csv"
		brief.Notes = slices.Concat([]string{omission + ", in " + file + "."}, t.Notes)
	}
	brief.Title = strings.TrimSuffix(stage+": "+t.Title, ": ")

	var rows strings.Builder
	rows.WriteString(brief.Title)
	if err := tabular.WriteCSV(&rows, brief); err != nil {
		return err
	}
	if where, printed := s.printedIn[rows.String()]; !printed {
		s.printedIn[rows.String()] = label
	} else if omission == "" {
		brief = view.Table{Title: brief.Title + " (as in " + where + ")", Warnings: t.Warnings}
	} else {
		brief = view.Table{Title: fmt.Sprintf("%s (%d rows; the %d shown in %s are the same here)", brief.Title, t.Len(), brief.Len(), where), Warnings: t.Warnings}
	}
	s.blocks = append(s.blocks, brief)
	return nil
}

// excerpt returns what a run prints of a table, and words for the rows left out.
func excerpt(t view.Table) (brief view.Table, omission string) {
	t = tabular.WithoutDetail(t)
	rows := t.BriefRows
	switch {
	case rows > 0:
	case t.Len() <= summaryRows:
		return t, ""
	case t.Shape == view.Approximations:
		return tabular.Rows(t, t.Len()-summaryRows, t.Len()), fmt.Sprintf("These rows follow %d others", t.Len()-summaryRows)
	default:
		rows = excerptRows
	}
	if rows >= t.Len() {
		return t, ""
	}
	return tabular.Rows(t, 0, rows), fmt.Sprintf("… and %d more", t.Len()-rows)
}
