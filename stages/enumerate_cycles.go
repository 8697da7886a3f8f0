package stages

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/unimodal"
)

var enumerateStage = runner.Stage[*system, enumerateParams, enumerateInputs, wordList]{
	Name: "enumerate_cycles",
	Doc:  "Lists the prime cycles that the map's kneading sequence and a grammar admit, with a guess for each from the map's inverse branches.",
	Run:  enumerateCycles, Tables: wordTables, Figures: wordFigures,
}

type enumerateParams struct {
	MaxLength     int             `yaml:"max_length" default:"12" min:"1" max:"40" doc:"The number of symbols in the longest cycle."`
	Forbid        []symbolic.Word `yaml:"forbid" doc:"Leave out the cycles that contain one of these blocks, read cyclically."`
	Tip           *tip            `yaml:"tip" doc:"Cut the map's peak at this cycle, which stays; or, with sampled, at the highest crossing seen."`
	MaxMultiplier *float64        `yaml:"max_multiplier" above:"1" doc:"Leave out the cycles whose leading multiplier is larger than this in magnitude."`
}

// A tip is an itinerary, or empty for the highest crossing.
type tip struct{ word symbolic.Word }

const sampledTip = "sampled"

func (t *tip) UnmarshalText(text []byte) error {
	if string(text) == sampledTip {
		return nil
	}
	if err := t.word.UnmarshalText(text); err != nil {
		return fmt.Errorf("%w; a tip is an itinerary or %q", err, sampledTip)
	}
	t.word = t.word.Canonical()
	return nil
}

func (t tip) MarshalText() ([]byte, error) {
	if t.word == "" {
		return []byte(sampledTip), nil
	}
	return t.word.MarshalText()
}

type enumerateInputs struct{ Map returnMap }

// A wordList holds the cycles to look for, and the map that places them.
type wordList struct {
	Section surface
	Map     unimodal.Map
	Refined bool
	Words   []symbolic.Word
	// Starts holds each guess's first arclength, as shown, and Stretches its ln|Λ|.
	Starts, Stretches []float64
	Coverage          coverage
	// Resolved admits the words, and Possible the unresolved ones too.
	Resolved, Possible symbolic.Grammar
	// IdleTip says that the tip lies above the map's own peak.
	IdleTip bool
}

// coverage says which cycles a set is meant to hold, and which of those it lacks.
type coverage struct {
	MaxLength int
	// MaxMultiplier is 0 where there is no bound.
	MaxMultiplier float64
	// Pruned says that a grammar has removed cycles that the flow has.
	Pruned bool
	// Unresolved cycles, if they exist, are too near the cusp for double precision.
	Unresolved []unresolvedWord
	// Missing cycles exist, but were not found.
	Missing []missingWord
}

type unresolvedWord struct {
	Word symbolic.Word
	// Weight bounds 1/|Λ|.
	Weight float64
}

type missingWord struct {
	Word  symbolic.Word
	Cause string
}

const (
	maxCycles = 1_000_000
	// The map's estimate of |Λ| is taken to be good to a factor of estimateMargin,
	// and where it is extrapolated past the resolved cusp, of weightMargin.
	estimateMargin = 1.2
	weightMargin   = 3
)

func enumerateCycles(job runner.Job, _ *system, p enumerateParams, in enumerateInputs) (wordList, error) {
	m := &in.Map.Map
	list := wordList{Section: in.Map.Section, Map: *m, Refined: in.Map.Refined, Coverage: coverage{MaxLength: p.MaxLength}}
	cut, err := p.cut(in.Map)
	if err != nil {
		return list, err
	}
	resolved := symbolic.Grammar{Kneading: symbolic.Lower(m.Kneading, cut), Forbid: p.Forbid}
	possible := symbolic.Grammar{Kneading: symbolic.Lower(m.Ceiling, cut), Forbid: p.Forbid}
	list.Resolved, list.Possible = resolved, possible
	list.IdleTip = p.Tip != nil && p.Tip.word != "" && !m.Ceiling.Admits(p.Tip.word)
	list.Coverage.Pruned = !in.Map.Refined || resolved.Kneading != m.Kneading ||
		len(p.Forbid) > 0 && resolved.Entropy() < symbolic.Grammar{Kneading: m.Kneading}.Entropy()-1e-10
	words, err := possible.Cycles(p.MaxLength, maxCycles)
	if err != nil {
		return list, err
	}

	const chunk = 256
	starts, stretches := make([]float64, len(words)), make([]float64, len(words))
	err = job.Parallel((len(words)+chunk-1)/chunk, func() func(int) error {
		var guess unimodal.Cycle
		return func(task int) error {
			for i := task * chunk; i < min((task+1)*chunk, len(words)); i++ {
				m.Cycle(&guess, words[i])
				starts[i], stretches[i] = guess.Points[0]+in.Map.Approach.Offset, floats.Sum(guess.Stretches)
			}
			return nil
		}
	})
	bound := math.Inf(1)
	if p.MaxMultiplier != nil {
		list.Coverage.MaxMultiplier, bound = *p.MaxMultiplier, math.Log(estimateMargin**p.MaxMultiplier)
	}
	for i, word := range words {
		switch {
		case stretches[i] > bound:
		case resolved.Kneading.Admits(word):
			list.Words = append(list.Words, word)
			list.Starts, list.Stretches = append(list.Starts, starts[i]), append(list.Stretches, stretches[i])
		default:
			list.Coverage.Unresolved = append(list.Coverage.Unresolved, unresolvedWord{word, weightMargin * math.Exp(-stretches[i])})
		}
	}
	if err == nil && len(list.Words) == 0 {
		err = errors.New("no cycle is left; raise max_length, or loosen forbid, tip or max_multiplier")
	}
	return list, err
}

// cut returns the kneading of the tip.
func (p enumerateParams) cut(r returnMap) (symbolic.Kneading, error) {
	switch {
	case p.Tip == nil:
		return symbolic.Full, nil
	case p.Tip.word != "":
		return symbolic.Tip(p.Tip.word), nil
	case r.Sampled == "":
		return "", errors.New("the trajectory ends in its transient, so it has no highest crossing; integrate for longer")
	}
	return r.Sampled, nil
}
