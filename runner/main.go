package runner

import (
	"fmt"
	"os"

	"github.com/orbitrun/orbitrun/runner/internal/cli"
	_ "github.com/orbitrun/orbitrun/runner/internal/heap" // for a quicker start
)

// Main carries out the command line in [os.Args], and returns the exit status:
// 0 done, 1 a stage or a verification failed, 2 bad input or usage, 130 interrupted.
func Main(app App) int {
	registry, err := app.registry()
	if err != nil {
		fmt.Fprintln(os.Stderr, "orbitrun:", err)
		return 1
	}
	return cli.Main(registry, os.Args[1:])
}
