package stages

import (
	"io/fs"
	"slices"
	"testing"
)

func TestTheDecodingOfTextIsInTheKeys(t *testing.T) {
	if !slices.ContainsFunc(App().Code, func(source fs.FS) bool {
		_, err := fs.Stat(source, "textfile.go")
		return err == nil
	}) {
		t.Error("a change to package textfile would not reach the keys")
	}
}
