package outcome

import "testing"

func TestReadable(t *testing.T) {
	for value, want := range map[string]string{
		"null":                      "(default)",
		`"null"`:                    `"null"`,
		"null cline":                "null cline",
		`[{a: null, b: "x, null"}]`: `[{a: (default), b: "x, null"}]`,
	} {
		if got := Readable(value); got != want {
			t.Errorf("%s reads as %s, want %s", value, got, want)
		}
	}
}
