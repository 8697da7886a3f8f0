//go:build !cgo

package cache

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBuildWithoutCgoSaysWhatItNeeds(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "results")
	_, err := Open(t.Context(), filepath.Join(dir, "cache.db"), Options{Create: true})
	if err == nil || !strings.Contains(err.Error(), "CGO_ENABLED=1") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("the cache's folder was made")
	}
}
