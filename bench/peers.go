package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// findPeers returns the versions of the peers of some rows. Its error names every
// package that is missing.
func (r *rig) findPeers(chosen []row) (versions []string, err error) {
	for _, row := range chosen {
		if row.findPeer == nil {
			continue
		}
		version, problem := row.findPeer(r)
		if problem != nil {
			err = errors.Join(err, fmt.Errorf("the row %s cannot run: %w", row.name, problem))
		}
		if !slices.Contains(versions, version) {
			versions = append(versions, version)
		}
	}
	return versions, err
}

func missing(symptom, debianPackage string) error {
	return fmt.Errorf("%s; install the Debian package %s", symptom, debianPackage)
}

func findBoost(r *rig) (string, error) {
	compiler, err := r.ask("g++", "--version")
	if err != nil {
		return "", missing("there is no working g++", "g++, and libboost-dev with it")
	}
	probe := r.path("version.cpp")
	if err := os.WriteFile(probe, []byte("#include <boost/version.hpp>\nBOOST_LIB_VERSION\n"), 0o644); err != nil {
		return "", err
	}
	version, err := r.ask("g++", "-E", "-P", probe)
	if err != nil {
		return "", missing("g++ finds no Boost headers", "libboost-dev")
	}
	return fmt.Sprintf("Boost %s, %s", strings.ReplaceAll(strings.Trim(version, `"`), "_", "."), compiler), nil
}

// findSciPy tries Debian's interpreter first, and then each on the PATH: a
// version manager or a virtual environment often hides the one with SciPy.
func findSciPy(r *rig) (string, error) {
	for _, folder := range append([]string{"/usr/bin"}, filepath.SplitList(os.Getenv("PATH"))...) {
		python := filepath.Join(folder, "python3")
		if _, err := r.ask(python, "-c", "import scipy.integrate"); err == nil {
			r.python = python
			return r.ask(python, "bench/peers/versions.py")
		}
	}
	return "", missing("no python3 imports SciPy", "python3-scipy")
}

func findSnakemake(r *rig) (string, error) {
	version, err := r.ask("snakemake", "--version")
	if err != nil {
		return "", missing("there is no working snakemake", "snakemake")
	}
	return "Snakemake " + version, nil
}
