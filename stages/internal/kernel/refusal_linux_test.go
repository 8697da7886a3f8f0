package kernel

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// The test runs itself in a second process, which gives up its right to executable memory.
func TestFallingBackWhereTheSystemRefuses(t *testing.T) {
	const variable = "ORBITRUN_TEST_REFUSAL"
	if os.Getenv(variable) == "" {
		child := exec.Command(os.Args[0], "-test.v", "-test.run", "^"+t.Name()+"$")
		child.Env = append(os.Environ(), variable+"=1", "ORBITRUN_KERNEL=")
		output, err := child.CombinedOutput()
		if len(output) == 0 || strings.Contains(string(output), "SKIP") {
			t.Skipf("no process here can give up executable memory: %s %v", output, err)
		} else if err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		return
	}
	if err := unix.Prctl(unix.PR_SET_MDWE, unix.PR_MDWE_REFUSE_EXEC_GAIN, 0, 0, 0); err != nil || len(processorKernels()) == 0 {
		t.Skip(err)
	}
	if k, err := Chosen(); k != portableKernel || err != nil || Refusal() == nil || !slices.Equal(Available(), []Kernel{portableKernel}) {
		t.Errorf("got the kernel %s (%v), and the refusal %v", k.Name, err, Refusal())
	}
}
