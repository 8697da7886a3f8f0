package spectral

import (
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A program is a list of parts, each of which is a tape or a call of Go.
type program []part

type part struct {
	tape kernel.Tape
	call kernel.Routine
}

func play(tapes ...kernel.Tape) program { return program{{tape: slices.Concat(tapes...)}} }

// compile joins neighbouring tapes, which then share the code of their blocks.
func (p program) compile(k kernel.Kernel) kernel.Routine {
	var (
		routines []kernel.Routine
		pending  kernel.Tape
	)
	for i, part := range p {
		pending = append(pending, part.tape...)
		if (part.call != nil || i == len(p)-1) && len(pending) > 0 {
			routines, pending = append(routines, k.Compile(pending)), nil
		}
		if part.call != nil {
			routines = append(routines, part.call)
		}
	}
	return func(memory []kernel.Vector, lanes int) {
		for _, run := range routines {
			run(memory, lanes)
		}
	}
}
