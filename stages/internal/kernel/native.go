//go:build (amd64 && unix) || (arm64 && (linux || darwin))

package kernel

import (
	"runtime"

	"golang.org/x/sys/unix"

	"github.com/orbitrun/orbitrun/stages/internal/kernel/icache"
)

// An executable holds machine code, which is freed when it is collected.
type executable struct{ pages []byte }

// enter runs generated code, with lane in memoryBase and memory in tableBase.
//
//go:noescape
func enter(code *byte, lane, memory *float64)

// load makes code executable. Its pages are first writable and then executable,
// never both: macOS on arm64 forbids that without MAP_JIT, as do hardened Linuxes.
func load(code *listing) (*executable, error) {
	pages, err := unix.Mmap(-1, 0, max(code.here(), 1), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return nil, err
	}
	e := &executable{pages}
	runtime.AddCleanup(e, func(pages []byte) { _ = unix.Munmap(pages) }, pages)
	rest := pages
	for _, piece := range code.closed {
		rest = rest[copy(rest, piece):]
	}
	copy(rest, code.code)
	if err := unix.Mprotect(pages, unix.PROT_READ|unix.PROT_EXEC); err != nil {
		return nil, err
	}
	icache.Flush(pages)
	runtime.KeepAlive(e)
	return e, nil
}

// run runs the routine at an offset, on width lanes at a time.
func (e *executable) run(offset int, memory []Vector, lanes, width int) {
	for lane := 0; lane < lanes; lane += width {
		enter(&e.pages[offset], &memory[0][lane], &memory[0][0])
	}
	runtime.KeepAlive(e)
}
