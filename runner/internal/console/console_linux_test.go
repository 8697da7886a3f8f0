package console

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/rs/zerolog"
	"golang.org/x/sys/unix"
)

// openTerminal returns a terminal, and what appears on it.
func openTerminal(t *testing.T) (*os.File, *bufio.Reader) {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip("no pseudo-terminals: ", err)
	}
	t.Cleanup(func() { _ = screen.Close() })
	fd := int(screen.Fd())
	number, err := unix.IoctlGetInt(fd, unix.TIOCGPTN)
	err = errors.Join(err, unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0), unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 100}))
	terminal, openErr := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	if err := errors.Join(err, openErr); err != nil {
		t.Fatal(err)
	}
	t.Setenv("TERM", "xterm")
	return terminal, bufio.NewReader(screen)
}

func TestColour(t *testing.T) {
	for noColor, want := range map[string]bool{"": true, "1": false} {
		terminal, screen := openTerminal(t)
		t.Setenv("NO_COLOR", noColor)
		New(terminal, zerolog.InfoLevel, false).Log.Warn().Msg("careful")
		line, err := screen.ReadString('\n')
		if err := errors.Join(err, terminal.Close()); err != nil || regexp.MustCompile("\x1b\\[\\d+m").MatchString(line) != want {
			t.Errorf("NO_COLOR=%s gave %q, %v", noColor, line, err)
		}
	}
}

func TestBarLosesNoLineOfTheLog(t *testing.T) {
	terminal, screen := openTerminal(t)
	c := New(terminal, zerolog.InfoLevel, false)
	stop := c.Follow("stages", func() (int, int, string) { return 3, 8, "cycles 40/133" })
	for line := ""; !strings.Contains(line, "3/8 stages") || !strings.Contains(line, "cycles 40/133"); {
		var err error
		if line, err = screen.ReadString('\n'); err != nil {
			t.Fatal(err)
		}
	}
	c.Log.Info().Msg("during")
	stop()
	c.Log.Info().Msg("after")
	if err := terminal.Close(); err != nil {
		t.Fatal(err)
	}
	rest, _ := io.ReadAll(screen) // ends with an error when the terminal closes
	if !regexp.MustCompile(`(?s)during.*after`).Match(rest) {
		t.Errorf("the terminal shows %q", rest)
	}
}
