package kernel

import "golang.org/x/sys/cpu"

func vectorKernels() []Kernel {
	var kernels []Kernel
	if cpu.X86.HasAVX512F {
		kernels = append(kernels, Kernel{"avx512", 8, expandAVX512, hornerAVX512, marginsAVX512})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		kernels = append(kernels, Kernel{"avx2", 4, expandAVX2, hornerAVX2, marginsAVX2})
	}
	return kernels
}
