// Package build identifies the running program, and the parts of it that can
// change a result.
package build

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"

	"golang.org/x/sys/cpu"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// version is set in a release by -ldflags -X.
var version string

var info = sync.OnceValue(func() *debug.BuildInfo {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info
	}
	return &debug.BuildInfo{}
})

// Version returns the release's name, or else what the Go command recorded.
func Version() string {
	switch module := info().Main.Version; {
	case version != "":
		return version
	case module != "" && module != "(devel)":
		return module
	}
	return "devel"
}

// Describe returns the provenance of results made with this code.
func Describe(code digest.Key) outcome.Build {
	return outcome.Build{Version: Version(), Code: code.String(), Go: runtime.Version(), Platform: Processor()}
}

// Processor names the platform, with the features by which numerical code
// chooses its instructions at run time.
func Processor() string {
	parts := []string{runtime.GOOS + "/" + runtime.GOARCH}
	for _, feature := range []struct {
		name    string
		present bool
	}{{"fma", cpu.X86.HasFMA}, {"avx2", cpu.X86.HasAVX2}, {"avx512", cpu.X86.HasAVX512F}} {
		if feature.present {
			parts = append(parts, feature.name)
		}
	}
	return strings.Join(parts, " ")
}

// Executable changes whenever the program's file does. It marks output files,
// which are cheap to write again and depend on code that no key covers.
var Executable = sync.OnceValue(func() string {
	if path, err := os.Executable(); err == nil {
		if file, err := os.Stat(path); err == nil {
			return fmt.Sprint(Version(), file.Size(), file.ModTime().UnixNano())
		}
	}
	return fmt.Sprint("process ", os.Getpid())
})
