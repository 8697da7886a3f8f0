package build

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/orbitrun/orbitrun/runner/internal/codec"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/render"
)

// Code hashes all the code that a result depends on: the kinds' source, the
// runner's source that shapes stored bytes, the compiler and its target, and gonum.
// It is the same for go run and for an installed binary.
func Code(kinds []fs.FS) (digest.Key, error) {
	recipe := digest.For("code", runtime.Version(), runtime.GOARCH)
	for _, s := range info().Settings {
		switch s.Key {
		case "GOAMD64", "GOARM64", "GOARM", "GO386", "GOPPC64", "GORISCV64", "GOEXPERIMENT":
			recipe = recipe.Add(s.Key, s.Value)
		case "-tags":
			for _, tag := range []string{"noasm", "purego", "safe"} { // those that change arithmetic
				if slices.Contains(strings.Split(s.Value, ","), tag) {
					recipe = recipe.Add(s.Key, tag)
				}
			}
		}
	}
	recipe = addModules(recipe, "gonum.org/v1/gonum")
	return addSources(recipe, slices.Concat(kinds, []fs.FS{codec.Source}))
}

// Renderer hashes the code that draws figures.
var Renderer = sync.OnceValues(func() (digest.Key, error) {
	return addSources(addModules(digest.For("renderer"), ""), []fs.FS{render.Source})
})

func addModules(recipe digest.Recipe, prefix string) digest.Recipe {
	for _, module := range info().Deps {
		if strings.HasPrefix(module.Path, prefix) {
			if module.Replace != nil {
				module = module.Replace
			}
			recipe = recipe.Add(module.Path, module.Version)
		}
	}
	return recipe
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
