//go:build !(amd64 && unix) && !(arm64 && (linux || darwin))

package kernel

import "errors"

func processorKernels() []Kernel { return nil }

type executable struct{}

func load(*listing) (*executable, error) { return nil, errors.ErrUnsupported }

func (*executable) run(int, []Vector, int, int) {}
