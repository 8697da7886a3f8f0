package runner

import (
	"os"

	"github.com/orbitrun/orbitrun/runner/internal/cli"
)

// Main carries out the command line in [os.Args], and returns the exit status:
// 0 done, 1 a stage or a verification failed, 2 bad input or usage, 130 interrupted.
func Main(app App) int { return cli.Main(app.registry(), os.Args[1:]) }
