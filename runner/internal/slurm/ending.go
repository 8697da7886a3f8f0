package slurm

import (
	"fmt"
	"io"
	"os"
	"strings"
)

func (b *Batch) taskID(task int) string {
	if array := task / b.ArraySize; array < len(b.Jobs) {
		return fmt.Sprintf("%s_%d", b.Jobs[array], task%b.ArraySize)
	}
	return fmt.Sprint(task)
}

// ending says how a task ended, and turns to the log for one that Slurm has
// forgotten. The log says CANCELLED whatever the cause, so that comes last.
func ending(s state, log string) string {
	switch {
	case s == "TIMEOUT" || strings.Contains(log, "DUE TO TIME LIMIT"):
		return "timed out; run again to resume it, with a longer --time if need be"
	case s == "OUT_OF_MEMORY" || strings.Contains(log, "oom-kill") || strings.Contains(log, "oom_kill"):
		return "ran out of memory; run again with a larger --mem"
	case s == "PREEMPTED" || strings.Contains(log, "DUE TO PREEMPTION"):
		return "was preempted by a job of higher priority; run again to resume it"
	case s == "NODE_FAIL" || s == "BOOT_FAIL" || strings.Contains(log, "DUE TO NODE FAILURE"):
		return "was lost in a node failure; run again to resume it"
	case s == "CANCELLED" || strings.Contains(log, " CANCELLED AT "):
		return "was cancelled"
	case s == "" || s == "COMPLETED" || !s.over():
		return "did not finish"
	}
	return "ended as " + string(s)
}

// tail returns the last lines of a log, indented.
func tail(path string) string {
	const mostBytes, mostLines = 4096, 10
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	_, _ = file.Seek(-mostBytes, io.SeekEnd) // fails if the log is shorter, and then all is read
	end, _ := io.ReadAll(file)
	lines := strings.Split(strings.TrimSpace(string(end)), "\n")
	return "    " + strings.Join(lines[max(0, len(lines)-mostLines):], "\n    ")
}
