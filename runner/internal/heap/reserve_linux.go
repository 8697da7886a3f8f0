package heap

import (
	"runtime"
	"sync"
	"syscall"
	"unsafe"
)

// Reserve prepares for computing, which fills more memory than the start does: it asks
// for huge pages behind the next stretch of the heap. They are taken only as
// they are touched. It costs a garbage collection, which a run with nothing to do is spared.
var Reserve = sync.OnceFunc(func() {
	// Go collects whenever the heap has doubled, which a small one does again and again.
	// The ballast counts as in use, but is never touched and so takes no memory.
	ballast = make([]byte, 8<<20)
	// Advice holds only for memory that is mapped, and Go maps it as it is needed. So
	// an array makes it map some, and the collection leaves that free for others.
	room = make([]byte, 32<<20)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, uintptr(unsafe.Pointer(&room[0])), uintptr(len(room)), syscall.MADV_HUGEPAGE)
	room = nil
	runtime.GC()
	runtime.KeepAlive(ballast)
})

var ballast, room []byte
