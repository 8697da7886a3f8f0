package experiment

import (
	"fmt"
	"strings"
	"testing"
)

func TestOrderAndInputs(t *testing.T) {
	e := mustLoad(t, `system: toy-flow
stages:
  picture: {kind: plot, needs: [second, words, first]}
  words: {kind: find_cycles, needs: first}
  second: {kind: integrate}
  first: {kind: integrate, needs: wave, seed: -1}
  wave: {kind: equilibrium}
`, Options{})
	var got []string
	for _, s := range mustCase(t, e, 0).Stages {
		got = append(got, fmt.Sprint(s.ID, s.Inputs))
	}
	if got, want := strings.Join(got, " "), "second[[]] wave[] first[[1]] words[[2]] picture[[0 2] [3]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestBadNeeds(t *testing.T) {
	more := "  b: {kind: integrate}\n  c: {kind: integrate}\n"
	testRefusals(t, []refusal{
		{edit(t, "[wave]", "[words]"), `6:35: the stages need each other in a cycle, "path" → "words" → "path"`},
		{edit(t, "[path]", "[words]"), `9:13: …cycle, "words" → "words"`},
		{edit(t, "[path]", "[]"), `7:3: stage "words" needs a stage of kind integrate or read; list "path" under needs`},
		{edit(t, "[path]", "[wave]"), `9:13: stage "words" cannot use "wave", of kind equilibrium; …integrate, read`},
		{edit(t, "[path]", "[path, path]"), `9:19: stage "words" needs "path" twice`},
		{edit(t, "[path]", "[path, b]") + more, `9:19: stage "words" has room for only one of "path" and "b"`},
		{clean + "  p: {kind: equilibrium, needs: path}", `13:33: …takes no inputs`},
		{clean + "  p: {kind: integrate, seed: -1}", `13:3: stage "p": a negative seed needs a start`},
		{clean + "  p: {kind: plot, needs: [path, b, c]}\n" + more, `13:3: stage "p": 3 trajectories`},
		{clean + "  p: plot", `13:6: stage "p" must be a mapping`},
		{clean + "  p:", `13:3: stage "p" has no kind`},
	})
}
