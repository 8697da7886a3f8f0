// Package icache makes new machine code visible to a processor's instruction fetches.
// An arm64 processor does not tell its instruction cache of stores, so that may still
// hold what the same memory held before. The package stands apart from kernel because
// one package cannot have both cgo and Go's assembly.
package icache
