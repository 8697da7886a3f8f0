//go:build !arm64 || !cgo

package icache

// Flush has nothing to do on x86, which keeps its caches in step. On arm64 without cgo
// it relies on the flush that the system makes when a page becomes executable.
func Flush([]byte) {}
