package build

import (
	"io/fs"
	"path"
	"reflect"
	"runtime"
	"slices"
	"strings"
)

// module is the path of orbitrun's own module.
const module = "github.com/orbitrun/orbitrun"

// Covered reports whether [Code] vouches for these functions and all that they
// call: whether each is orbitrun's own, from a file that is among the sources. The
// sources of another module prove nothing, as its helpers may be left out of them.
func Covered(sources []fs.FS, functions ...reflect.Value) bool {
	for _, function := range functions {
		if !function.IsValid() || function.IsNil() {
			continue
		}
		f := runtime.FuncForPC(function.Pointer())
		file, _ := f.FileLine(f.Entry())
		// The name is the package's path, a dot, and the function.
		parent, name := path.Split(strings.Split(f.Name(), "[")[0])
		name, _, _ = strings.Cut(name, ".")
		if !covered(sources, parent+name, path.Base(file)) {
			return false
		}
	}
	return true
}

// covered takes each source to start at a folder at the top of the module.
func covered(sources []fs.FS, pkg, file string) bool {
	within, own := strings.CutPrefix(pkg, module+"/")
	for _, m := range append(slices.Clip(info().Deps), &info().Main) { // Another module may lie under the same path.
		own = own && (len(m.Path) <= len(module) || !strings.HasPrefix(pkg+"/", m.Path+"/"))
	}
	_, folder, _ := strings.Cut(within, "/")
	return own && !strings.HasSuffix(file, "_test.go") && slices.ContainsFunc(sources, func(source fs.FS) bool {
		_, err := fs.Stat(source, path.Join(folder, file))
		return err == nil
	})
}
