package experiment

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// A meaning is an experiment apart from how it is written.
type meaning struct {
	A, Time   float64
	MaxLength int
	Forbid    []string
	Label     string
}

var meanings = rapid.Custom(func(t *rapid.T) meaning {
	return meaning{
		A:         rapid.OneOf(rapid.Just(-2.8), rapid.Float64Range(-1e30, -1e-30)).Draw(t, "a"),
		Time:      rapid.OneOf(rapid.Just(1000.0), rapid.Float64Range(1e-9, 1e12)).Draw(t, "time"),
		MaxLength: rapid.IntRange(8, 12).Draw(t, "max_length"),
		Forbid:    rapid.SliceOfN(rapid.StringMatching(`[01]{1,25}`), 0, 3).Draw(t, "forbid"),
		Label:     rapid.OneOf(rapid.SampledFrom([]string{"", `""`, "null"}), rapid.StringMatching(`[ -~θ’]{0,6}`)).Draw(t, "label"),
	}
})

// A writer makes the choices that must not matter.
type writer struct{ *rand.Rand }

func (w writer) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w writer) quoted(text string) string {
	return fmt.Sprintf(w.pick("%s", `"%s"`, "'%s'", "“%s”"), text)
}

func (w writer) number(x float64) string {
	exponent := strconv.FormatFloat(x, 'e', -1, 64)
	text := w.pick(exponent, strings.Replace(exponent, "e", "D", 1), strconv.FormatFloat(x, 'f', -1, 64),
		strconv.FormatFloat(x, 'e', 25, 64), strconv.FormatFloat(2*x, 'e', -1, 64)+"/2")
	if !strings.Contains(text, "/") {
		text = strings.ReplaceAll(text, "-", w.pick("-", "−", "–"))
	}
	return w.quoted(text)
}

func (w writer) words(words []string) string {
	items := make([]string, len(words))
	for i, word := range words {
		items[i] = w.quoted(word)
	}
	if len(items) == 1 && w.IntN(2) == 0 {
		return items[0]
	}
	return "[" + strings.Join(items, w.pick(",", ", ")) + "]"
}

// mapping writes entries in any order, on one line or as a block at this depth.
func (w writer) mapping(depth int, entries ...string) string {
	w.Shuffle(len(entries), func(i, j int) { entries[i], entries[j] = entries[j], entries[i] })
	if depth > 0 && !strings.Contains(strings.Join(entries, ""), "\n") && w.IntN(2) == 0 {
		return "{" + strings.Join(entries, ", ") + "}"
	}
	lineBreak := w.pick("\n", " # note: é\n", "\n\n") + strings.Repeat("  ", depth)
	return lineBreak + strings.Join(entries, lineBreak)
}

// write puts each value in its own place, a variant, a sweep or a --set, or
// leaves it out if it is the default.
func (w writer) write(m meaning) (text string, opts Options) {
	path, words := w.pick("path", "a b", "011"), w.pick("words", "θ")
	var variant, sweep []string
	set := func(own *[]string, owner, key, value string, isDefault bool) {
		switch place := w.IntN(5); {
		case place == 0 && isDefault:
		case place == 1:
			variant = append(variant, owner+"."+key+": "+value)
		case place == 2:
			sweep = append(sweep, owner+"."+key+": ["+value+"]")
		case place == 3:
			opts.Sets = append(opts.Sets, owner+"."+key+"="+value)
		default:
			*own = append(*own, key+": "+value)
		}
	}
	var parameters []string
	pathKeys := []string{"kind: " + w.pick("integrate", "INTEGRATE")}
	wordsKeys := []string{"kind: " + w.pick("find_cycles", "find-cycles"), "needs: " + w.pick(path, "["+path+"]")}
	set(&parameters, "system.parameters", "a", w.number(m.A), m.A == -2.8)
	set(&pathKeys, path, "time", w.number(m.Time), m.Time == 1000)
	set(&pathKeys, path, "label", strconv.Quote(m.Label), m.Label == "")
	set(&wordsKeys, words, "max_length", w.pick(w.number(float64(m.MaxLength)), fmt.Sprint("0", m.MaxLength)), m.MaxLength == 10)
	set(&wordsKeys, words, "forbid", w.words(m.Forbid), len(m.Forbid) == 0)
	text = w.mapping(0,
		"system: "+w.mapping(1, "model: toy-flow", "parameters: "+w.mapping(2, parameters...)),
		"stages: "+w.mapping(1, path+": "+w.mapping(2, pathKeys...), words+": "+w.mapping(2, wordsKeys...)),
		"variants: "+w.mapping(1, "only: "+w.mapping(2, variant...)),
		"sweep: "+w.mapping(1, sweep...))
	return w.pick("", "\ufeff", "---") + strings.ReplaceAll(text, "\n", w.pick("\n", "\r\n")), opts
}

// Two files have the same settings if, and only if, they mean the same.
func TestSettingsFollowTheMeaning(t *testing.T) {
	file := filepath.Join(t.TempDir(), "e.yaml")
	keyOf := func(m meaning, w writer) string {
		text, opts := w.write(m)
		if err := os.WriteFile(file, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		e, err := Load(toyRegistry(), file, opts)
		if err != nil {
			t.Fatalf("%s\n%q\n%v", text, opts.Sets, err)
		}
		c := mustCase(t, e, 0)
		return fmt.Sprintf("%q %q %q", c.Settings, c.Stages[0].Settings, c.Stages[1].Settings)
	}
	for seed := range 150 {
		w := writer{rand.New(rand.NewPCG(uint64(seed), 0))}
		m, other := meanings.Example(seed), meanings.Example(seed+1000)
		key := keyOf(m, w)
		if again := keyOf(m, w); again != key {
			t.Fatalf("seed %d: two spellings of %+v differ:\n%s\n%s", seed, m, key, again)
		}
		field := seed % reflect.TypeOf(m).NumField()
		changed := m
		reflect.ValueOf(&changed).Elem().Field(field).Set(reflect.ValueOf(other).Field(field))
		if same := fmt.Sprintf("%#v", changed) == fmt.Sprintf("%#v", m); same != (keyOf(changed, w) == key) {
			t.Fatalf("seed %d: %+v and %+v should have equal settings: %t", seed, m, changed, same)
		}
	}
}

// FuzzLoad checks that any input is either refused with its places, or gives
// cases that a snapshot reproduces.
func FuzzLoad(f *testing.F) {
	f.Add([]byte(clean), "words.forbid=[00,101]")
	f.Add([]byte(withVariants+"sweep: {path.time: {from: 1, to: 2, count: 3}, words.forbid: [0, [1]]}"), "path.time=[3, 4]")
	f.Add([]byte(strings.Replace(toyModel, "a*x", "> \n      'a' $", 1)+oneStage), "system={parameters: {a: ~}}")
	f.Add([]byte("system: “toy-flow”\nstages:\n  a: &a {kind: integrate, time: 1,5}\n  b: {<<: *a, needs: a, label: \"\\u03b8\"}"), "a.seed=1")
	f.Add([]byte("system: {variables: x, equations: {x: 1}, symmetry: {rotation: [{plane: [x, y], mode: 2}]}}\n"+oneStage), "")
	f.Fuzz(func(t *testing.T, data []byte, set string) {
		// The store is sealed, so that no input reads a file of this machine.
		files := newFileStore("e.yaml", nil)
		files.keep(fileName{Role: experimentFile}, data, nil)
		files.keep(fileName{shippedModel, "toy-flow"}, []byte(toyModel), nil)
		files.keep(fileName{dataFile, "a.csv"}, []byte("1,2"), nil)
		files.seal()
		e, err := loadFrom(toyRegistry(), files, Options{Sets: slices.DeleteFunc([]string{set}, func(s string) bool { return s == "" })})
		if err != nil {
			for line := range strings.Lines(err.Error()) {
				if !placed.MatchString(line) {
					t.Fatalf("a fault has no place: %q", line)
				}
			}
			return
		}
		restored, err := Restore(toyRegistry(), e.Snapshot())
		if err != nil {
			t.Fatal(err)
		}
		if last := e.Len() - 1; !slices.Equal(settingsOf(mustCase(t, e, last)), settingsOf(mustCase(t, restored, last))) {
			t.Fatal("the snapshot has other settings")
		}
	})
}

var placed = regexp.MustCompile(`^((e|models/toy-flow)\.yaml:[1-9]\d*:[1-9]\d*: |--set .*: |stopped looking)`)
