package runner_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"testing"
)

// A draft is an experiment as a user has it at some moment, with the code and flags.
type draft struct {
	r, power              float64
	length, count, failAt int
	allowMissing          bool
	totalID, variant      string
	code, jobs            int
	only                  bool
}

func (d *draft) edit(random *rand.Rand) {
	edits := []func(){
		func() { d.r = []float64{3.7, 3.9, 4.5}[random.IntN(3)] },
		func() { d.power = []float64{0.5, 2}[random.IntN(2)] },
		func() { d.length = 10 + random.IntN(3) },
		func() { d.count = random.IntN(9) },
		func() { d.failAt = 20 * random.IntN(2) },
		func() { d.failAt, d.allowMissing = 11, !d.allowMissing },
		func() { d.totalID = []string{"total", "sum"}[random.IntN(2)] },
		func() { d.variant = []string{"odd", "sparse"}[random.IntN(2)] },
		func() { d.code = random.IntN(2) },
		func() { d.jobs = 1 + random.IntN(4) },
		func() { d.only = !d.only },
	}
	edits[random.IntN(len(edits))]()
}

// An item's failure is not in its key, so the word that fails is beyond the others,
// in a variant of its own that always fails on it.
func (d draft) String() string {
	return fmt.Sprintf(`name: toy
system: {parameters: {r: %v}}
stages:
  orbit: {kind: orbit, length: %d}
  words: {kind: words, needs: [orbit], count: %d}
  roots: {kind: roots, needs: [words], power: %v, fail_at: %d, allow_missing: %t}
  %s: {kind: total, needs: [roots]}
variants:
  all: {}
  %s: {words.skip_even: true}
  gappy: {words.count: 11, roots.fail_at: 11}
`, d.r, d.length, d.count, d.power, d.failAt, d.allowMissing, d.totalID, d.variant)
}

// After any sequence of edits, deletions and collections, a run gives what it
// would from an empty cache, and leaves no file that such a run would not write.
func TestCachedRunEqualsFreshRun(t *testing.T) {
	t.Parallel()
	const seeds, steps = 2, 12
	for seed := range uint64(seeds) {
		random := rand.New(rand.NewPCG(seed, 1))
		l := newLab(t)
		d := draft{r: 3.9, power: 0.5, length: 10, count: 5, totalID: "total", variant: "odd", jobs: 2}
		for step := range steps {
			d.edit(random)
			d.edit(random)
			l.write("toy.yaml", d.String())
			// Each version of the code has results of its own.
			l := l.with(fmt.Sprint("TOY_CODE=", d.code), fmt.Sprint("TOY_DRIFT=", d.code))
			switch chance := random.IntN(6); {
			case step > 0 && chance == 0:
				l.start("gc").exits(0)
			case step > 0 && chance == 1:
				_, err := execSQL(l.path("results/cache.db"), `UPDATE chunks SET data = x'00' WHERE rowid % 3 = ?`, random.IntN(3))
				must(t, err)
			case chance == 2:
				must(t, os.RemoveAll(l.path("results/toy/all")))
			}

			fresh := fmt.Sprint("fresh", step)
			want := l.start("run", "toy.yaml", "--json", "--no-report", "--cache", fresh+".db", "--out", fresh)
			_ = want.Wait()
			args := []string{"run", "toy.yaml", "--json", "--no-report", "--jobs", fmt.Sprint(d.jobs)}
			if d.only {
				_ = l.start(append(args, "--variant", "all")...).Wait()
				wantFiles := l.folder(fresh)
				for path, content := range l.folder("results/toy").results() {
					if content != wantFiles[path] {
						t.Fatalf("seed %d, step %d: %s is stale after a run of one variant of\n%s", seed, step, path, d)
					}
				}
			}
			sameBits(t, l.start(args...).exits(want.ProcessState.ExitCode()).rows(), want.rows())
			files := l.folder("results/toy")
			must(t, files.checkManifest())
			if !maps.Equal(files.results(), l.folder(fresh).results()) {
				t.Fatalf("seed %d, step %d: the files differ from a fresh run's of\n%s", seed, step, d)
			}
		}
	}
}
