//go:build linux || darwin

package kernel

// Every arm64 processor has NEON.
func processorKernels() []Kernel { return []Kernel{neonKernel} }
