package build

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/orbitrun/orbitrun/runner/internal/codec"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/render"
)

// libraries are the modules that the shipped kinds compute with. A test holds this
// list against their imports.
var libraries = []string{
	"codeberg.org/sbinet/npyio",
	"github.com/nlpodyssey/gopickle",
	"golang.org/x/sys",
	"golang.org/x/text",
	"gonum.org/v1/gonum",
}

// Code hashes all the code that a shipped kind's result depends on: the kinds'
// source, the runner's source that shapes stored bytes, the libraries, and the compiler
// with its target and flags. It is the same for go run and for an installed binary.
func Code(kinds []fs.FS) (digest.Key, error) {
	recipe, err := addBuild(digest.For("code", runtime.Version(), runtime.GOARCH), info(), func(path string) bool { return slices.Contains(libraries, path) })
	if err != nil {
		return digest.Key{}, err
	}
	return addSources(recipe, slices.Concat(kinds, []fs.FS{codec.Source}))
}

// Renderer hashes the code that draws figures.
var Renderer = sync.OnceValues(func() (digest.Key, error) {
	recipe, err := addBuild(digest.For("renderer"), info(), func(path string) bool { return path != module })
	if err != nil {
		return digest.Key{}, err
	}
	return addSources(recipe, []fs.FS{render.Source})
})

// addBuild adds the settings that can change arithmetic, and the checksums of the
// chosen modules. Where there is no checksum, as for a module that is vendored or
// replaced by a folder, or no record of the build, the whole program counts instead.
func addBuild(recipe digest.Recipe, build *debug.BuildInfo, chosen func(module string) bool) (digest.Recipe, error) {
	pinned := build.GoVersion != ""
	for _, s := range build.Settings {
		switch s.Key {
		case "GOAMD64", "GOARM64", "GOARM", "GO386", "GOPPC64", "GORISCV64", "GOEXPERIMENT", "-gcflags", "-asmflags":
			recipe = recipe.Add(s.Key, s.Value)
		case "-pgo": // A profile steers inlining, and so which products are fused with sums.
			pinned = false
		case "-tags":
			for _, tag := range []string{"noasm", "purego", "safe"} { // those that change arithmetic
				if slices.Contains(strings.Split(s.Value, ","), tag) {
					recipe = recipe.Add(s.Key, tag)
				}
			}
		}
	}
	for _, m := range build.Deps {
		if chosen(m.Path) {
			m = cmp.Or(m.Replace, m)
			recipe, pinned = recipe.Add(m.Path, m.Version, m.Sum), pinned && m.Sum != ""
		}
	}
	if pinned {
		return recipe, nil
	}
	program, err := Program()
	return recipe.Add(program), err
}

func addSources(recipe digest.Recipe, sources []fs.FS) (digest.Key, error) {
	buffer := make([]byte, 16<<10)
	for _, source := range sources {
		err := fs.WalkDir(source, ".", func(path string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.IsDir() && entry.Name() == "testdata":
				return fs.SkipDir
			case entry.IsDir() || strings.HasSuffix(path, "_test.go"):
				return nil
			}
			file, err := source.Open(path)
			if err != nil {
				return err
			}
			defer func() { _ = file.Close() }()
			content := sha256.New()
			_, err = io.CopyBuffer(content, file, buffer)
			recipe = recipe.Add(path, string(content.Sum(nil)))
			return err
		})
		if err != nil {
			return digest.Key{}, fmt.Errorf("hashing the code: %w", err)
		}
	}
	return recipe.Key(), nil
}
