// Bench measures orbitrun against its speed targets, beside programs that do the
// same work with Boost.odeint, SciPy and Snakemake. From the repository's root:
//
//	go run ./bench [-runs N] [ROW...]
//
// It prints Markdown. The exit status is 1 if a program fails or the answers
// differ, and 2 for bad usage or a missing package. A missed target is no error.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"syscall"
	"time"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	runs := flag.Int("runs", 5, "take the best of `N` runs")
	flag.Usage = usage
	flag.Parse()
	if err := benchmark(flag.Args(), *runs); err != nil {
		log.Print(err)
		if errors.As(err, new(refusal)) {
			os.Exit(2)
		}
		os.Exit(1)
	}
}

// A refusal is a reason not to start.
type refusal struct{ error }

func usage() {
	fmt.Fprintln(os.Stderr, "Usage: go run ./bench [-runs N] [ROW...]\n\nRows, all of them by default:")
	for _, r := range rows {
		fmt.Fprintf(os.Stderr, "  %-9s %s\n", r.name, r.summary)
	}
	fmt.Fprintln(os.Stderr, "\nFlags:")
	flag.PrintDefaults()
}

func benchmark(names []string, runs int) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	chosen, err := choose(names)
	if err != nil {
		return refusal{err}
	}
	r, err := newRig(ctx, runs)
	if err != nil {
		return refusal{err}
	}
	defer func() { err = errors.Join(err, os.RemoveAll(r.scratch)) }()
	versions, err := r.findPeers(chosen)
	if err != nil {
		return refusal{err}
	}
	log.Print("building orbitrun")
	if _, err := r.execute(nil, "go", "build", "-o", r.binary(), "."); err != nil {
		return err
	}
	setting, started := r.describe(versions), time.Now()

	var results []result
	var failures []error
	for _, row := range chosen {
		log.Printf("%s: %s", row.name, row.summary)
		outcome, err := row.measure(r)
		if ctx.Err() != nil {
			return errors.New("interrupted")
		} else if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", row.name, err))
			outcome = result{findings: []finding{{work: row.summary, verdict: failed}}}
		}
		outcome.row = row.name
		results = append(results, outcome)
	}
	printReport(setting, results)
	log.Printf("measured for %s", time.Since(started).Round(time.Second))
	return errors.Join(failures...)
}
