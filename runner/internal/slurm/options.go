package slurm

import (
	"os"
	"slices"
	"strconv"
	"strings"
)

// Options are the user's requests to Slurm. Those that are empty are left to the
// cluster's defaults.
type Options struct {
	Partition, Account, Time, Memory string
	CPUs                             int
	// Extra holds further arguments for sbatch.
	Extra []string
}

func (o Options) arguments() (args []string) {
	for _, option := range [][2]string{{"partition", o.Partition}, {"account", o.Account}, {"time", o.Time}, {"mem", o.Memory}} {
		if option[1] != "" {
			args = append(args, "--"+option[0]+"="+option[1])
		}
	}
	if o.CPUs > 0 {
		args = append(args, "--cpus-per-task="+strconv.Itoa(o.CPUs))
	}
	return append(args, o.Extra...)
}

// value returns what sbatch will take for an option with these spellings: the last
// on the command line, or else the first of these environment variables that is set.
func (o Options) value(spellings []string, variables ...string) string {
	for _, arg := range slices.Backward(o.Extra) {
		for _, spelling := range spellings {
			if value, found := strings.CutPrefix(arg, spelling); found {
				return strings.TrimSpace(value)
			}
		}
	}
	for _, name := range variables {
		if value := os.Getenv(name); value != "" {
			return value
		}
	}
	return ""
}

// clusters lists those that the jobs may go to. It is empty for the local one.
func (o Options) clusters() []string {
	list := o.value([]string{"--clusters=", "--cluster=", "-M"}, "SLURM_CLUSTERS", "SBATCH_CLUSTERS")
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' })
}

// throttle returns the %N of the user's --array, which lets at most N tasks run at once.
func (o Options) throttle() string {
	if _, most, found := strings.Cut(o.value([]string{"--array=", "-a"}, "SBATCH_ARRAY_INX"), "%"); found {
		return "%" + most
	}
	return ""
}

// after returns the option that holds an array back until a job has ended, and
// keeps the user's own conditions. Slurm cannot mix "and" (,) with "or" (?), but
// the first array has waited for those.
func (o Options) after(job string) string {
	if own := o.value([]string{"--dependency=", "-d"}); own != "" && !strings.Contains(own, "?") {
		return "--dependency=" + own + ",afterany:" + job
	}
	return "--dependency=afterany:" + job
}
