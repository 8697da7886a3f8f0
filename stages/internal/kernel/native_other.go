//go:build !amd64 || !unix

package kernel

func vectorKernels() []Kernel { return nil }

func load(program, int) Routine { return nil }
