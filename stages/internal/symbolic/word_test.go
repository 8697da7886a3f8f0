package symbolic

import (
	"strings"
	"testing"
)

func TestWordText(t *testing.T) {
	for text, fault := range map[string]string{
		"011": "", "10": "", strings.Repeat("1", 64): "",
		"": "at least one symbol", "012a": "", "01A": "'A'", "0 1": "' '", "0１": "'１'",
		strings.Repeat("1", 65): "at most 64",
	} {
		var w Word
		err := w.UnmarshalText([]byte(text))
		if fault != "" {
			if err == nil || !strings.Contains(err.Error(), fault) {
				t.Errorf("reading %q: error %v, want one with %s", text, err, fault)
			}
			continue
		}
		if back, _ := w.MarshalText(); err != nil || string(back) != text {
			t.Errorf("reading %q gave %q, %v", text, back, err)
		}
	}
}

func TestCanonical(t *testing.T) {
	for w, want := range map[Word]Word{"": "", "111": "1", "10": "01", "110110": "011", "10100": "00101", "010010": "001"} {
		if got := w.Canonical(); got != want {
			t.Errorf("%q: got %q, want %q", w, got, want)
		}
	}
}

func TestUnfold(t *testing.T) {
	for w, want := range map[Word]string{
		"0": "A", "1": "AB", "01": "AABB", "011": "AAB", "110": "AAB", "0011": "AAAB", "001": "AAABBB", "0111": "AABABBAB",
	} {
		if got := w.Unfold(); got != want {
			t.Errorf("%s: got %s, want %s", w, got, want)
		}
	}
}
