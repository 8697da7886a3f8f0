//go:build unix

package kernel

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/cpu"
	"golang.org/x/sys/unix"
)

func vectorKernels() (kernels []Kernel) {
	if cpu.X86.HasAVX512F {
		kernels = append(kernels, Kernel{"avx512", 8})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		kernels = append(kernels, Kernel{"avx2", 4})
	}
	return kernels
}

// enter runs generated code, with memory in memoryBase.
//
//go:noescape
func enter(code *byte, memory *float64)

// load makes a program executable, and never writable at the same time. It returns
// nil where the system forbids that; the interpreter then gives the same bits.
func load(p program, width int) Routine {
	pages, err := unix.Mmap(-1, 0, len(p.code), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return nil
	}
	// The pages are freed when the routine, which holds owner, is collected.
	owner := &struct{ entry unsafe.Pointer }{unsafe.Pointer(&pages[p.entry])}
	runtime.AddCleanup(owner, func(pages []byte) { _ = unix.Munmap(pages) }, pages)
	copy(pages, p.code)
	if unix.Mprotect(pages, unix.PROT_READ|unix.PROT_EXEC) != nil {
		return nil
	}
	return func(memory []Vector, lanes int) {
		for lane := 0; lane < lanes; lane += width {
			enter((*byte)(owner.entry), &memory[0][lane])
		}
		runtime.KeepAlive(owner)
	}
}
