package build

import (
	"io/fs"
	"testing"
	"testing/fstest"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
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
