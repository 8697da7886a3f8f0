package main

import (
	"fmt"
	"strconv"
)

const shortLorenz, longLorenz = 14, 20

// A lorenzRun is a run of the Lorenz experiment whose cycles have been checked.
type lorenzRun struct {
	run
	census
	// perSymbol is the seconds of the stages that work on cycles, for each symbol.
	perSymbol float64
	peakCache float64
}

func runLorenz(w workspace, maxLength int) (l lorenzRun, err error) {
	peak := w.watchCache()
	// The direct average is cut short, or it would compete with the cycles at the shorter length.
	l.run, err = w.runAfresh("experiments/lorenz.yaml", "--set", "words.max_length="+strconv.Itoa(maxLength), "--set", "direct.time=1")
	if l.peakCache = peak(); err != nil {
		return l, err
	}
	if l.census, err = takeCensus(w.output("base/cycles.csv"), maxLength); err != nil {
		return l, err
	}
	seconds, err := l.stageSeconds("words", "cycles", "stability", "averages")
	l.perSymbol = seconds / float64(l.symbols)
	return l, err
}

func measureLorenz(r *rig) (result, error) {
	short, err := r.best(func() (float64, error) {
		l, err := runLorenz(r.workspace("lorenz-short"), shortLorenz)
		return l.perSymbol, err
	})
	if err != nil {
		return result{}, err
	}
	w := r.workspace("lorenz-long")
	long, err := runLorenz(w, longLorenz)
	if err != nil {
		return result{}, err
	}
	published, difference, err := compareLorenzPeriods(w.output("base/cycles.csv"))
	if err != nil {
		return result{}, err
	}

	expected := lorenzCycles(longLorenz)
	found := finding{work: fmt.Sprint("Cycles found, to length ", longLorenz), basis: round(long.seconds) + " s in all", figure: strconv.Itoa(long.cycles)}
	memory := finding{work: "Peak resident memory", figure: round(long.memory/mebibyte) + " MiB"}
	cache := finding{
		work:  "Peak size of the cache with its write-ahead log",
		basis: round(w.cacheSize()/megabyte) + " MB once closed", figure: round(long.peakCache/megabyte) + " MB",
	}
	return result{
		findings: []finding{
			found.against(fmt.Sprint("all ", expected), long.cycles == expected),
			atMost(1.5, fmt.Sprint("Time per symbol, over that at length ", shortLorenz), long.perSymbol/short[0], versus(1e6*long.perSymbol, 1e6*short[0], "µs")),
			memory.against("< 1024 MiB", long.memory < 1024*mebibyte),
			cache.against("< 500 MB", long.peakCache < 500*megabyte),
		},
		method: fmt.Sprintf("`experiments/lorenz.yaml` on an empty cache, with its report, and with `direct.time=1`. "+
			"The time per symbol is that of `words`, `cycles`, `stability` and `averages` in the log: one run at length %d, and the best of %d at length %d. "+
			"The periods of %d cycles agree with Viswanath's within %.1e.", longLorenz, r.runs, shortLorenz, published, difference),
	}, nil
}
