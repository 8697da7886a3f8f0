package experiment

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

// Names become file names, and an output folder may be copied to any system, so
// a name must be safe on all of them. Each function here returns what is wrong
// with a name, to follow it in a message, or "".

var (
	windowsDevice = regexp.MustCompile(`^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)`)
	// besideVariants is what the output folder holds other than variants.
	besideVariants = []string{"figures", "points", "slurm", "manifest.json", "report.html", "sweep.csv"}
)

func fileNameFlaw(name string) string {
	invisible := func(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Cf, r) }
	switch {
	case name == "":
		return "is empty"
	case len(name) > MaxNameBytes:
		return fmt.Sprintf("is longer than the limit of %d bytes", MaxNameBytes)
	case strings.ContainsAny(name, `/\`):
		return "cannot be a file name, as it holds a path separator"
	case !utf8.ValidString(name) || strings.ContainsFunc(name, invisible):
		return "cannot be a file name, as it holds an invisible character"
	case name != strings.Trim(name, ". "):
		return "cannot be a file name, as it starts or ends with a dot or a space"
	case windowsDevice.MatchString(folded(name)):
		return "cannot be a file name, as Windows keeps it for a device"
	}
	return ""
}

func experimentNameFlaw(name string) string {
	if f := folded(name); f == "cache.db" || strings.HasPrefix(f, "cache.db-") {
		return "is taken by the cache's own files"
	}
	return fileNameFlaw(name)
}

func variantNameFlaw(name string) string {
	if slices.Contains(besideVariants, folded(name)) {
		return "is taken in the output folder"
	}
	return fileNameFlaw(name)
}

func stageNameFlaw(name string) string {
	switch flaw := fileNameFlaw(name); {
	case flaw != "":
		return flaw
	case strings.Contains(name, "."):
		return "holds a dot, which separates a stage from its parameters and tables"
	case folded(name) == systemKey:
		return "is taken by the system's paths"
	}
	return ""
}

// folded is equal for names that some file system takes for the same: Unicode's
// canonical caseless match, with the upper-casing by which Windows compares.
func folded(name string) string {
	return norm.NFD.String(cases.Fold().String(strings.ToUpper(norm.NFD.String(name))))
}

// checkNames checks the keys of the stages or the variants.
func checkNames(mapping *yamldoc.Node, noun string, flawOf func(string) string, faults *fault.List) {
	seen := map[string]string{}
	for _, p := range mapping.Pairs {
		if flaw := flawOf(p.Key); flaw != "" {
			faults.Addf(p.Place, "the %s name %s %s; choose another", noun, fault.Quote(p.Key), flaw)
		} else if other, taken := seen[folded(p.Key)]; taken {
			faults.Addf(p.Place, "the %ss %q and %q differ only in letter case or Unicode form, so their files could overwrite each other; rename one",
				noun, other, p.Key)
		} else {
			seen[folded(p.Key)] = p.Key
		}
	}
}
