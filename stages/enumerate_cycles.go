package stages

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/unimodal"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var enumerateStage = runner.Stage[*model.System, enumerateParams, enumerateInputs, result.WordList]{
	Name: "enumerate_cycles",
	Doc:  "Lists the prime cycles that the map's kneading sequence and a grammar admit, with a guess for each from the map's inverse branches.",
	Run:  enumerateCycles, Tables: views.WordTables, Figures: views.WordFigures,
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

type enumerateInputs struct{ Map result.ReturnMap }

const (
	maxCycles = 1_000_000
	// The map's estimate of |Λ| is taken to be good to a factor of estimateMargin,
	// and where it is extrapolated past the resolved cusp, of weightMargin.
	estimateMargin = 1.2
	weightMargin   = 3
)

func enumerateCycles(job runner.Job, _ *model.System, p enumerateParams, in enumerateInputs) (result.WordList, error) {
	m := &in.Map.Map
	out := result.WordList{Section: in.Map.Section, Map: *m, Refined: in.Map.Refined, Coverage: result.Coverage{MaxLength: p.MaxLength}}
	cut, err := p.cut(in.Map)
	if err != nil {
		return out, err
	}
	resolved := symbolic.Grammar{Kneading: symbolic.Lower(m.Kneading, cut), Forbid: p.Forbid}
	possible := symbolic.Grammar{Kneading: symbolic.Lower(m.Ceiling, cut), Forbid: p.Forbid}
	out.Resolved, out.Possible = resolved, possible
	out.IdleTip = p.Tip != nil && p.Tip.word != "" && !m.Ceiling.Admits(p.Tip.word)
	out.Coverage.Pruned = !in.Map.Refined || resolved.Kneading != m.Kneading ||
		len(p.Forbid) > 0 && resolved.Entropy() < symbolic.Grammar{Kneading: m.Kneading}.Entropy()-1e-10
	words, err := possible.Cycles(p.MaxLength, maxCycles)
	if err != nil {
		return out, err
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
		out.Coverage.MaxMultiplier, bound = *p.MaxMultiplier, math.Log(estimateMargin**p.MaxMultiplier)
	}
	for i, word := range words {
		switch {
		case stretches[i] > bound:
		case resolved.Kneading.Admits(word):
			out.Words = append(out.Words, word)
			out.Starts, out.Stretches = append(out.Starts, starts[i]), append(out.Stretches, stretches[i])
		default:
			out.Coverage.Unresolved = append(out.Coverage.Unresolved, result.UnresolvedWord{Word: word, Weight: weightMargin * math.Exp(-stretches[i])})
		}
	}
	if err == nil && len(out.Words) == 0 {
		err = errors.New("no cycle is left; raise max_length, or loosen forbid, tip or max_multiplier")
	}
	return out, err
}

// cut returns the kneading of the tip.
func (p enumerateParams) cut(r result.ReturnMap) (symbolic.Kneading, error) {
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
