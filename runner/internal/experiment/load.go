package experiment

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/decode"
	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

// The limits on an experiment, beside those of package yamldoc on its text.
const (
	MaxStages    = 200
	MaxVariants  = 200
	MaxPoints    = 10_000
	MaxCases     = 100_000
	MaxDataBytes = 512 << 20
	MaxNameBytes = 100
)

// Load reads an experiment and checks every case of it. An error is bad input:
// it has a line for each fault, with its place.
func Load(reg *kind.Registry, path string, opts Options) (*Experiment, error) {
	return loadFrom(reg, newFileStore(path, reg.Shipped), opts)
}

func loadFrom(reg *kind.Registry, files *fileStore, opts Options) (*Experiment, error) {
	var faults fault.List
	e := read(reg, files, opts, &faults)
	if e != nil {
		e.checkCases(&faults)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	e.files.seal()
	return e, nil
}

var topLevelKeys = []string{"name", "description", "system", "stages", "variants", "sweep"}

// read takes in all that the cases share. It leaves out the parts that are
// faulty, so that the rest can be checked, and returns nil if none can.
func read(reg *kind.Registry, files *fileStore, opts Options, faults *fault.List) *Experiment {
	path := files.experiment
	data, err := files.load(fileName{Role: experimentFile})
	if err != nil {
		faults.Addf(fault.Place{File: path}, "%v", err)
		return nil
	}
	root, source := yamldoc.Parse(path, data, faults)
	if root == nil {
		return nil
	}
	if root.Form != yamldoc.Mapping {
		root.Mismatch(faults, "an experiment", "a mapping with the keys system and stages")
		return nil
	}
	refuseUnknownKeys(root, "an experiment has no key", topLevelKeys, faults)

	e := &Experiment{File: path, Source: source, registry: reg, options: opts, files: files}
	e.Description = textUnder(root, "description", faults)
	e.readName(root, faults)
	e.readSystem(root, faults)
	if !e.readStages(root, faults) {
		return nil
	}
	e.readVariants(root, faults)
	e.readSets(faults)
	e.readSweep(root, faults)
	return e
}

func (e *Experiment) readName(root *yamldoc.Node, faults *fault.List) {
	if e.Name = textUnder(root, "name", faults); e.Name != "" {
		p, _ := root.Find("name")
		if flaw := experimentNameFlaw(e.Name); flaw != "" {
			faults.Addf(p.Value.Place, "the experiment's name %s %s; choose another", fault.Quote(e.Name), flaw)
		}
		return
	}
	e.Name = strings.TrimSuffix(filepath.Base(e.File), filepath.Ext(e.File))
	if flaw := experimentNameFlaw(e.Name); flaw != "" {
		faults.Addf(root.Place, "the experiment takes the name %s from its file, which %s; add the key name", fault.Quote(e.Name), flaw)
	}
}

func (e *Experiment) decoder(faults *fault.List) decode.Decoder {
	return decode.Decoder{Number: e.registry.Number, Files: e.files, Faults: faults}
}

func refuseUnknownKeys(n *yamldoc.Node, lacks string, valid []string, faults *fault.List) {
	for _, p := range n.Pairs {
		if !slices.Contains(valid, p.Key) {
			faults.Unknown(p.Place, lacks, p.Key, valid)
		}
	}
}

// textUnder returns the text of a key, or "" if it is absent or null.
func textUnder(n *yamldoc.Node, key string, faults *fault.List) string {
	p, ok := n.Find(key)
	if !ok || p.Value.Form == yamldoc.Null {
		return ""
	}
	if p.Value.Form != yamldoc.Scalar {
		p.Value.Mismatch(faults, key, "text")
	}
	return strings.TrimSpace(p.Value.Text)
}

// mappingUnder returns the mapping of a key, placed at the key. It is empty if
// the key is absent or null, and also, with ok false, if it holds something else.
func mappingUnder(n *yamldoc.Node, key, wanted string, faults *fault.List) (mapping *yamldoc.Node, ok bool) {
	p, given := n.Find(key)
	if !given {
		return &yamldoc.Node{Form: yamldoc.Mapping, Place: n.Place}, true
	}
	return mappingOf(p, key, wanted, faults)
}

func mappingOf(p yamldoc.Pair, subject, wanted string, faults *fault.List) (mapping *yamldoc.Node, ok bool) {
	if ok = p.Value.Form == yamldoc.Mapping || p.Value.Form == yamldoc.Null; !ok {
		p.Value.Mismatch(faults, subject, wanted)
	}
	return &yamldoc.Node{Form: yamldoc.Mapping, Place: p.Place, Pairs: p.Value.Pairs}, ok
}
