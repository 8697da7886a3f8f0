package stages

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var enumerateStage = runner.Stage[*model.System, enumerateParams, enumerateInputs, result.WordList]{
	Name: "enumerate_cycles",
	Doc:  "Lists the prime cycles that the map's kneading sequences and a grammar admit, with a guess for each from the map's inverse branches.",
	Run:  enumerateCycles, Tables: views.WordTables, Figures: views.WordFigures,
}

type enumerateParams struct {
	MaxLength     int             `yaml:"max_length" default:"12" min:"1" max:"40" doc:"The number of symbols in the longest cycle."`
	Forbid        []symbolic.Word `yaml:"forbid" doc:"Leave out the cycles that contain one of these blocks, read cyclically."`
	Tip           *tip            `yaml:"tip" doc:"Cut the map at each critical point where this cycle comes nearest to it; the cycle stays. With sampled, cut where the crossings do."`
	MaxMultiplier *float64        `yaml:"max_multiplier" above:"1" doc:"Leave out the cycles whose leading multiplier is larger than this in magnitude."`
}

// A tip is an itinerary, or empty for the crossings themselves.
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
	// checkedCrossings is the number of crossings against which a set is checked.
	checkedCrossings = 4000
	// The map's estimate of |Λ| is taken to be good to a factor of estimateMargin,
	// and where it is extrapolated past the resolved cusp, of weightMargin.
	estimateMargin = 1.2
	weightMargin   = 3
)

func enumerateCycles(job runner.Job, sys *model.System, p enumerateParams, in enumerateInputs) (result.WordList, error) {
	m := &in.Map.Map
	out := result.WordList{Section: in.Map.Section, Map: *m, Refined: in.Map.Refined, Coverage: result.Coverage{Choice: in.Map.Choice, MaxLength: p.MaxLength}}
	if m.Truncated {
		out.Coverage.Depth = m.Depth()
	}
	cut, err := p.cut(in.Map)
	if err != nil {
		return out, err
	}
	out.Resolved, out.Possible = m.Grammar.Meet(cut).Without(p.Forbid...), m.Ceiling.Meet(cut).Without(p.Forbid...)
	uncut := slices.Equal(out.Resolved.Branches, m.Grammar.Branches)
	out.IdleTip = uncut && p.Tip != nil && p.Tip.word != "" && !m.Ceiling.Admits(p.Tip.word)
	out.Coverage.Pruned = !in.Map.Refined || !uncut || len(p.Forbid) > 0 && out.Resolved.Entropy() < m.Grammar.Entropy()-1e-10
	if !out.Coverage.Pruned && len(p.Forbid) == 0 {
		first := max(in.Map.Transient, len(in.Map.Crossings)/sys.Dim()-checkedCrossings)
		out.Crossings = in.Map.Crossings[first*sys.Dim():]
	}
	words, err := out.Possible.Cycles(p.MaxLength, maxCycles)
	if err != nil {
		return out, err
	}

	const chunk = 256
	starts, stretches := make([]float64, len(words)), make([]float64, len(words))
	err = job.Parallel((len(words)+chunk-1)/chunk, func() func(int) error {
		var guess interval.Cycle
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
		case out.Resolved.Admits(word):
			out.Words = append(out.Words, word)
			out.Starts, out.Stretches = append(out.Starts, starts[i]), append(out.Stretches, stretches[i])
		default:
			out.Coverage.Unresolved = append(out.Coverage.Unresolved, result.UnresolvedWord{Word: word, Weight: weightMargin * math.Exp(-stretches[i])})
		}
	}
	if err == nil && len(out.Words) == 0 {
		err = errors.New("no cycle is left; raise max_length, or loosen forbid, tip or max_multiplier")
		if p.Tip != nil && p.Tip.word != "" && !m.Ceiling.Admits(p.Tip.word) {
			err = fmt.Errorf("%w; the tip, %s, is no cycle of this map", err, p.Tip.word)
		}
	}
	return out, err
}

// cut returns the grammar of the tip, and checks the symbols that the user has named.
func (p enumerateParams) cut(r result.ReturnMap) (symbolic.Grammar, error) {
	whole := r.Map.Ceiling
	for _, block := range p.Forbid {
		if err := whole.Alphabet().Check(block); err != nil {
			return whole, fmt.Errorf("the forbidden block %w", err)
		}
	}
	switch {
	case p.Tip == nil:
		return whole, nil
	case p.Tip.word != "":
		if err := whole.Alphabet().Check(p.Tip.word); err != nil {
			return whole, fmt.Errorf("the tip %w", err)
		}
		return whole.Tip(p.Tip.word), nil
	case len(r.Sampled.Branches) == 0:
		return whole, errors.New("the trajectory ends in its transient, so it has no highest crossing; integrate for longer")
	}
	return r.Sampled, nil
}
