package runner

import (
	"io/fs"
	"slices"
	"testing"
)

func TestTheSourceOfViewsIsInTheKeys(t *testing.T) {
	registry, err := App{}.registry()
	if err != nil || !slices.ContainsFunc(registry.Code, func(source fs.FS) bool {
		_, err := fs.Stat(source, "view/figure.go")
		return err == nil
	}) {
		t.Error("a change to package view would not reach the keys")
	}
}
