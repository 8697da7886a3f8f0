package cli

import (
	"testing"
	"time"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
)

func TestFindRun(t *testing.T) {
	zone := time.FixedZone("east", 10*60*60)
	now := time.Date(2026, 3, 31, 9, 0, 0, 0, zone)
	var runs []cache.Run
	add := func(name string, state manifest.State, hoursAgo time.Duration) {
		runs = append(runs, cache.Run{Number: len(runs) + 1, Run: manifest.Run{Name: name, State: state, Started: now.Add(-hoursAgo * time.Hour).UTC()}})
	}
	add("mine", manifest.Done, 100)
	add("mine", manifest.Failed, 12)
	add("other", manifest.Done, 11)
	add("mine", manifest.Interrupted, 10)
	add("mine", manifest.Done, 8) // today here, and yesterday in Greenwich
	add("mine", manifest.Unfinished, 1)
	for reference, want := range map[string]int{
		"1": 1, "last": 5, "previous": 2, "yesterday": 2, "2026-03-29": 1, "2026-03-31": 5,
		"3": 0, "4": 0, "7": 0, "2026-01-01": 0, "latest": 0,
	} {
		if run, err := findRun(runs, "mine", reference, now); run.Number != want || (err == nil) != (want > 0) {
			t.Errorf("%s: got run %d and %v, want run %d", reference, run.Number, err, want)
		}
	}
}
