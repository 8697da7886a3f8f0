package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
)

// describe returns a line for each fact that the figures depend on.
func (r *rig) describe(peerVersions []string) []string {
	processor := cmp.Or(lookUp("/proc/cpuinfo", "model name", ":"), runtime.GOARCH)
	// A virtual machine's name for its processor may leave out the generation.
	if family := lookUp("/proc/cpuinfo", "cpu family", ":"); family != "" {
		processor += fmt.Sprintf(" (family %s, model %s)", family, lookUp("/proc/cpuinfo", "model", ":"))
	}
	hardware := fmt.Sprintf("Hardware: %s, %d logical processors", processor, runtime.NumCPU())
	if kibibytes, err := strconv.ParseFloat(strings.TrimSuffix(lookUp("/proc/meminfo", "MemTotal", ":"), " kB"), 64); err == nil {
		hardware += fmt.Sprintf(", %.1f GiB of memory", kibibytes/(1<<20))
	}
	system := "System: " + cmp.Or(strings.Trim(lookUp("/etc/os-release", "PRETTY_NAME", "="), `"`), runtime.GOOS)
	if load, err := os.ReadFile("/proc/loadavg"); err == nil {
		minute, _, _ := strings.Cut(string(load), " ")
		system += ", with a load average of " + minute + " at the start"
	}
	commit, err := r.ask("git", "describe", "--always", "--dirty")
	if err != nil {
		commit = "of an unknown commit"
	}
	return append([]string{hardware, system, fmt.Sprintf("orbitrun %s, %s", commit, runtime.Version())}, peerVersions...)
}

// lookUp returns a key's first value in a file of lines, or nothing if there is
// no such file or key.
func lookUp(path, key, separator string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, separator); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
