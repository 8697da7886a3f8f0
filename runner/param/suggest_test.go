package param

import "testing"

func TestSuggest(t *testing.T) {
	valid := []string{"max_length", "forbid", "tip"}
	for name, want := range map[string]string{
		"max_lenght": `; did you mean "max_length"?`,
		"TIP":        `; did you mean "tip"?`,
		"tpi":        `; did you mean "tip"?`,
		"zzzp":       `; the nearest is "tip", out of max_length, forbid, tip`,
	} {
		if got := Suggest(name, valid); got != want {
			t.Errorf("Suggest(%q) = %q, want %q", name, got, want)
		}
	}
	if got := Suggest("x", nil); got != "" {
		t.Errorf("with no valid names, got %q", got)
	}
}
