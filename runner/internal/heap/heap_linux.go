package heap

// With no other imports, this package is among the first to be initialised.
import (
	"syscall"
	"unsafe"
)

// madvCollapse is MADV_COLLAPSE, of Linux 6.1.
const madvCollapse = 25

// A fresh heap costs a page fault for each 4 KiB that is first touched, which is a
// large part of a run with nothing to do, above all in a virtual machine. So Linux
// is asked to back the start of the heap with huge pages, each one fault for 2 MiB.
// It is only advice: no content changes, and a kernel may refuse.
func init() {
	const hugePage = 2 << 20
	// An object this large is cut from the end of the heap, where the next ones will go.
	probe = make([]byte, 33<<10)
	page := uintptr(unsafe.Pointer(&probe[0])) &^ (hugePage - 1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, page, 2*hugePage, syscall.MADV_HUGEPAGE)
	// The first is in use already, so it must be gathered from its small pages.
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, page, hugePage, madvCollapse)
	probe = nil
}

// probe is a variable of the package, so that its array is not on the stack.
var probe []byte
