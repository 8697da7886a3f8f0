//go:build !linux

package heap

// Reserve does nothing here: only Linux takes advice on huge pages.
func Reserve() {}
