package experiment

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"os"
	"slices"
	"testing"
)

func TestFilesAreReadOnceAndSnapshotted(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "work/e.yaml", "system: m.yaml\nstages: {data: {kind: read}}\nsweep: {data.file: [a.csv, ../b.csv, c.csv]}\nvariants: {u: {}, v: {}}")
	write(t, "work/m.yaml", toyModel)
	contents := []string{"1,2\xff", "3,4", "3,4"}
	for i, path := range []string{"work/a.csv", "b.csv", "work/c.csv"} {
		write(t, path, contents[i])
	}
	loaded, err := Load(toyRegistry(), "work/e.yaml", Options{Variants: []string{"v"}, Sets: []string{"system.parameters.a=5"}})
	if err != nil {
		t.Fatal(err)
	}
	write(t, "b.csv", "edited")
	if err := os.RemoveAll("work"); err != nil {
		t.Fatal(err)
	}
	restored, err := Restore(toyRegistry(), loaded.Snapshot())
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(restored.Snapshot(), loaded.Snapshot()) || restored.Len() != len(contents) {
		t.Fatal("the restored experiment is another one")
	}
	for _, e := range []*Experiment{loaded, restored} {
		for i, content := range contents {
			c := mustCase(t, e, i)
			wantSettings(t, c, "system.parameters.a=5", fmt.Sprintf("data.file=sha256:%x", sha256.Sum256([]byte(content))))
			if got := c.Stages[0].Params.Interface().(readParams).File.Content; string(got) != content || c.Variant != "v" {
				t.Errorf("case %d of variant %s reads %q, want %q", i, c.Variant, got, content)
			}
		}
	}

	encode := func(text string) []byte { return base64.StdEncoding.AppendEncode(nil, []byte(text)) }
	for want, damaged := range map[string][]byte{
		"…damaged":                 loaded.Snapshot()[:100],
		"…does not match its hash": bytes.Replace(loaded.Snapshot(), encode("3,4"), encode("3,5"), 1),
		"…has format 2":            bytes.Replace(loaded.Snapshot(), []byte(`"format":1`), []byte(`"format":2`), 1),
	} {
		_, err := Restore(toyRegistry(), damaged)
		wantFaults(t, err, want)
	}
}

func TestSnapshotKeepsTheShippedModel(t *testing.T) {
	reg := toyRegistry()
	reg.Shipped = nil
	e, err := Restore(reg, mustLoad(t, clean, Options{}).Snapshot())
	if err != nil {
		t.Fatal(err)
	}
	if got := settingsOf(mustCase(t, e, 0)); !slices.Equal(got, cleanSettings) {
		t.Errorf("got %q, want %q", got, cleanSettings)
	}
}
