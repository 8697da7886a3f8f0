package datafile

import (
	"slices"
	"strings"
	"testing"
)

func TestHeadersOfInstrumentsAndTypists(t *testing.T) {
	const rows = "0,1.5,-2\n0.5,1250.25,3\n1,-0.125,4\n1.5,1,1\n"
	tabbed, padded := strings.ReplaceAll(rows, ",", "\t"), strings.ReplaceAll(rows, ",", "\t\t")
	byNumber, channels := Layout{Columns: []Column{"2", "3"}}, Layout{Columns: []Column{"CH1", "CH2"}}
	for _, c := range []struct {
		name, text string
		layout     Layout
	}{
		{"channels and units", "x-axis,1,2\nsecond,Volt,Volt\n" + rows, Layout{Time: "1", Columns: byNumber.Columns}},
		{"time of a sweep", "x-axis,2,4\nsecond,Volt,Volt\n" + rows, byNumber},
		{"channels alone", "x-axis,1,2\n" + rows, byNumber},
		{"channels below the units", "Time,Volt,Volt\nChannel,1,2\n" + rows, byNumber},
		{"settings of channels", "Model,A1\nVertical Scale,0.5,0.2\nOffset,0,0\n\nTIME,CH1,CH2\n" + rows, channels},
		{"settings beside the rows", "Length,4,,0,1.5,-2\n,,,0.5,1250.25,3\n,,,1,-0.125,4\n,,,1.5,1,1\n", Layout{}},
		{name: "more tabs in the header", text: "t\t\tx\t\ty\n" + tabbed},
		{name: "some more tabs", text: "time (s)\tx (m)\t\t\ty\t\n" + tabbed},
		{name: "indented header", text: "\t\tt\tx\ty\n" + tabbed},
		{name: "tabs in a comment", text: "#\tt\t\tx\ty\n" + tabbed},
		{name: "more tabs in the rows", text: "t\tx\ty\n" + padded},
		{name: "tabs by the width of a number", text: "t\tx\t\ty\n0\t1.5\t\t-2\n0.5\t1250.25\t3\n1\t-0.125\t\t4\n1.5\t1\t\t1\n"},
		{"names with spaces", "Time\t\tChannel A\tChannel B\n" + tabbed, Layout{Columns: []Column{"Channel A", "Channel B"}}},
		{name: "empty columns with names", text: "t\ta\tx\tb\ty\n" + padded},
		{name: "index and empty notes", text: "\tt\tx\ty\tnote\n0\t0\t1.5\t-2\n1\t0.5\t1250.25\t3\n2\t1\t-0.125\t4\n3\t1.5\t1\t1\n"},
	} {
		s, err := readXY(c.text, c.layout)
		if err != nil || !slices.Equal(s.Times, []float64{0, 0.5, 1, 1.5}) || !slices.Equal(s.Points, []float64{1.5, -2, 1250.25, 3, -0.125, 4, 1, 1}) {
			t.Errorf("%s: got %v at %v, %v", c.name, s.Points, s.Times, err)
		}
	}
}

func TestAFaultyFirstRowIsNoHeader(t *testing.T) {
	for _, first := range []string{"NA,1,2", "#N/A,1,2", "start,1.5,2", "O.1,1,2"} {
		if _, err := readXY(first+"\n0.5,1,2\n1.5,2,3\n2.5,3,4\n", Layout{}); err == nil || !strings.Contains(err.Error(), "not a number") {
			t.Errorf("%s: got %v", first, err)
		}
	}
}

func TestAFaultyFirstRowOfTwoColumnsIsNoTitle(t *testing.T) {
	for first, refused := range map[string]bool{"n/a,1.5": true, "0,#DIV/0!": true, "about 0,1.5": true, "s,1": false, "gain,2.5": false} {
		if _, err := readXY("t,v\n"+first+"\n0.5,1\n1.5,2\n2.5,3\n", Layout{Signal: "v"}); (err != nil) != refused {
			t.Errorf("%s: got %v; want a refusal: %v", first, err, refused)
		}
	}
}
