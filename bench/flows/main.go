// Flows tries orbitrun on 40 published flows, as a user would who has only their
// equations, and prints a line for each. From the repository's root:
//
//	go run ./bench/flows [-effort E] [-flip] [-seed N] [NAME...]
//	go run ./bench/flows -grammars [NAME...]
//	go run ./bench/flows -field
//
// The first searches every flow with find_cycles. The second takes those that contract
// strongly by the paper's route, with no surface given. The third runs the shipped
// Kuramoto–Sivashinsky experiment, and prints a line for each published orbit.
//
// The exit status is 1 if a run fails. A missed target is no error.
package main

import (
	"errors"
	"flag"
	"log"
	"os"
	"os/exec"
	"path/filepath"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("flows: ")
	var options searchOptions
	flag.Float64Var(&options.effort, "effort", 1, "the search's effort")
	flag.IntVar(&options.seed, "seed", 1, "the search's seed")
	flag.BoolVar(&options.flip, "flip", false, "declare each flow's flip symmetry to the search")
	grammars := flag.Bool("grammars", false, "enumerate the cycles of the strongly contracting flows, in place of a search")
	field := flag.Bool("field", false, "search the Kuramoto–Sivashinsky equation, in place of the flows")
	flag.Parse()
	if err := run(flag.Args(), *grammars, *field, options); err != nil {
		log.Fatal(err)
	}
}

func run(names []string, grammars, field bool, options searchOptions) error {
	flows, err := readFlows(filepath.Join("testdata", "reference", "flows.json"), names)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "flows")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	p := program{filepath.Join(scratch, "orbitrun"), scratch}
	build := exec.Command("go", "build", "-o", p.path, ".")
	if build.Stderr = os.Stderr; build.Run() != nil {
		return errors.New("orbitrun does not build; run this from the repository's root")
	}
	if field {
		return searchField(p)
	}
	if grammars {
		enumerateAll(p, flows)
		return nil
	}
	return searchAll(p, flows, options)
}
