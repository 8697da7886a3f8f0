//go:build linux || darwin

package kernel

import "runtime"

// Every arm64 processor has NEON.
func processorKernels() []Kernel { return []Kernel{neonKernel} }

// publish makes new code visible to instruction fetches. An arm64 processor does
// not tell its instruction cache of stores, so that may still hold what these
// pages held before.
func publish(pages []byte) {
	// macOS does not let a program read the size of a cache line. It brings the
	// caches up to date itself when a page becomes executable.
	if runtime.GOOS != "darwin" {
		flush(&pages[0], len(pages))
	}
}

// flush writes a range, which starts a page, back from the data cache, and drops
// it from the instruction cache of every core.
//
//go:noescape
func flush(start *byte, size int)
