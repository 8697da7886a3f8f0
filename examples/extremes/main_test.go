package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestAmplitudeOfVanDerPolsCycle(t *testing.T) {
	dir := t.TempDir()
	printed, err := exec.Command("go", "run", ".", "run", "van-der-pol.yaml", "--cache", filepath.Join(dir, "cache.db"), "--out", dir).CombinedOutput()
	if err != nil {
		t.Fatalf("%v:\n%s", err, printed)
	}
	table, err := os.ReadFile(filepath.Join(dir, "base", "amplitude.csv"))
	if err != nil || !strings.Contains(string(table), ",2.008619") {
		t.Errorf("want the amplitude 2.0086199 in %s (%v)", table, err)
	}
}
