// Package console writes the log, and on a terminal a progress bar, to standard error.
package console

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/term"
)

// A Console is standard error, shared by the log and a bar.
type Console struct {
	Log zerolog.Logger

	file *os.File
	// animated is set if a bar may be drawn.
	animated bool
	mu       sync.Mutex
	// above, while a bar is shown, prints above it.
	above io.Writer
}

// New returns a console that logs from level up, as lines of JSON or for a reader.
// It uses colour only on a terminal, and not if NO_COLOR is set.
func New(file *os.File, level zerolog.Level, asJSON bool) *Console {
	terminal := term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	c := &Console{file: file, animated: terminal && !asJSON && level <= zerolog.InfoLevel}
	var out io.Writer = c
	if !asJSON {
		out = zerolog.ConsoleWriter{
			Out: c, NoColor: !terminal || os.Getenv("NO_COLOR") != "", TimeFormat: time.TimeOnly,
			FieldsOrder: []string{"stage", "variant", "point", "computed", "reused", "took", "why"},
		}
	}
	c.Log = zerolog.New(out).Level(level).With().Timestamp().Logger()
	return c
}

// Write prints whole lines. A log that cannot be written is no reason to stop a run.
func (c *Console) Write(lines []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.above != nil {
		_, _ = c.above.Write(lines)
	} else {
		_, _ = c.file.Write(lines)
	}
	return len(lines), nil
}
