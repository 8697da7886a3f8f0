package build

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"regexp"
	"sync"
)

// OpenProgram opens the file of the running program. On Linux it is that file even
// if another build has since taken its path.
func OpenProgram() (*os.File, error) {
	if file, err := os.Open("/proc/self/exe"); err == nil {
		return file, nil
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Open(path)
}

// Program identifies all that was compiled into the running program. It stands in
// for code whose source is not at hand.
var Program = sync.OnceValues(func() (string, error) {
	file, err := OpenProgram()
	if err != nil {
		return "", fmt.Errorf("cannot read this program, which is part of the cache's keys: %w", err)
	}
	defer func() { _ = file.Close() }()
	return identify(file)
})

// identify hashes a program's build ID, or the whole program if it has none. The go
// command derives that ID from every source file, flag and tool of the build, and
// puts it near the start: in an ELF note, or else in a quoted string.
func identify(program io.Reader) (string, error) {
	start := make([]byte, 32<<10)
	n, err := io.ReadFull(program, start)
	if err != nil && n == 0 {
		return "", err
	}
	// Only an ID of four hashes is the go command's own: a packager may set any text.
	buildID := regexp.MustCompile(`(?:Go\x00\x00|Go build ID: ")((?:[\w-]{20}/){3}[\w-]{20})`)
	content := io.MultiReader(bytes.NewReader(start[:n]), program)
	if match := buildID.FindSubmatch(start[:n]); match != nil {
		content = bytes.NewReader(match[1])
	}
	hash := sha256.New()
	_, err = io.Copy(hash, content)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}
