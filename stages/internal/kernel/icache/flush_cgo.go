//go:build arm64 && cgo

package icache

// static void flush(char *start, long size) { __builtin___clear_cache(start, start + size); }
import "C"

import "unsafe"

// Flush does for some code what the system prescribes, which the C compiler knows:
// on macOS that is a call of sys_icache_invalidate.
func Flush(code []byte) { C.flush((*C.char)(unsafe.Pointer(&code[0])), C.long(len(code))) }
