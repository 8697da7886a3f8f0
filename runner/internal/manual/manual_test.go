package manual

import (
	"reflect"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/kind"
)

func registry() *kind.Registry {
	type none struct{}
	type spec struct {
		Rotation []struct {
			Mode int `yaml:"mode" default:"1" doc:"The wave number."`
		} `yaml:"rotation"`
	}
	type parameters struct {
		Bound     float64 `yaml:"bound" default:"1e11" above:"1" doc:"Keep |Λ| < 2*bound, as in a sentence that is long enough to need a second line on a terminal."`
		Direction string  `yaml:"direction" required:"true" enum:"rising,falling"`
	}
	type inputs struct {
		Map    float64
		Others []int
	}
	return &kind.Registry{
		System: kind.System{Spec: reflect.TypeFor[spec]()},
		Kinds: []*kind.Kind{
			{Name: "fit", Doc: "Fit a map.", Params: reflect.TypeFor[none](), Inputs: reflect.TypeFor[none](), Output: reflect.TypeFor[float64]()},
			{Name: "find_cycles", Doc: "Find cycles. Then sort them.",
				Params: reflect.TypeFor[parameters](), Inputs: reflect.TypeFor[inputs](), Output: reflect.TypeFor[int]()},
		},
	}
}

func TestText(t *testing.T) {
	for name, want := range map[string]string{
		"":       "fit          Fit a map.\nfind_cycles  Find cycles.\n",
		"fit":    "Needs: nothing\n\nIt has no parameters.\n",
		"system": "  rotation[].mode: whole number; default 1\n      The wave number.\n",
		"Find-cycles": `find_cycles
  Find cycles. Then sort them.

Needs: one fit; any number of find_cycles

Parameters:
  bound: number, above 1; default 1e11
      Keep |Λ| < 2*bound, as in a sentence that is long enough to need a second
      line on a terminal.
  direction: rising or falling; required
`,
	} {
		if got, err := Text(registry(), name); err != nil || !strings.Contains(got, want) {
			t.Errorf("Text(%q) = %v,\n%s\nwant it to hold\n%s", name, err, got, want)
		}
	}
	if _, err := Text(registry(), "fti"); err == nil || !strings.Contains(err.Error(), `did you mean "fit"?`) {
		t.Errorf("a misspelt kind gave %v", err)
	}
}

func TestMarkdown(t *testing.T) {
	page := Markdown(registry())
	for _, want := range []string{
		"| [`find_cycles`](#find_cycles) | Find cycles. |\n",
		"| `rotation[].mode` | whole number | `1` | The wave number. |\n",
		"## find_cycles\n\nFind cycles. Then sort them.\n\nNeeds: one `fit`; any number of `find_cycles`.\n",
		`Keep \|Λ\| \< 2\*bound`,
		"| `direction` | rising or falling | required |",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("no %q in\n%s", want, page)
		}
	}
}
