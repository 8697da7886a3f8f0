package build

import (
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/view"
)

func TestCodeSeesAllButTests(t *testing.T) {
	hash := func(path, content string) digest.Key {
		source := fstest.MapFS{"kind.go": {Data: []byte("kind")}, path: {Data: []byte(content)}}
		key, err := Code([]fs.FS{source})
		if err != nil {
			t.Fatal(err)
		}
		return key
	}
	base := hash("internal/kernel.s", "a")
	if hash("internal/kernel.s", "b") == base || hash("internal/other.s", "a") == base {
		t.Error("an edit or a renaming left the hash as it was")
	}
	if hash("kind_test.go", "a") != hash("internal/testdata/input", "b") {
		t.Error("tests are in the hash")
	}
}

func TestViewSourceIsWhole(t *testing.T) {
	embedded, _ := fs.Glob(view.Source, "*.go")
	present, _ := fs.Glob(os.DirFS("../../view"), "*.go")
	present = slices.DeleteFunc(present, func(name string) bool { return name == "source.go" || strings.HasSuffix(name, "_test.go") })
	if !slices.Equal(embedded, present) {
		t.Errorf("view.Source has %v of %v, so a change to the others would not reach the keys", embedded, present)
	}
}
