package render

import (
	"image/color"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
)

var (
	black = color.NRGBA{0, 0, 0, 255}
	white = color.NRGBA{255, 255, 255, 255}

	axisPen = pen{ink: color.NRGBA{40, 40, 40, 255}, width: 0.55}
	gridPen = pen{ink: color.NRGBA{228, 230, 234, 255}, width: 0.4}
)

// inks follow the palette of Okabe and Ito, with a deeper red.
var inks = [...]color.NRGBA{
	view.Blue:   {0, 114, 178, 255},
	view.Red:    {213, 62, 20, 255},
	view.Green:  {0, 158, 115, 255},
	view.Cyan:   {86, 180, 233, 255},
	view.Orange: {230, 159, 0, 255},
	view.Pink:   {204, 121, 167, 255},
	view.Gray:   {135, 135, 135, 255},
	view.Black:  {0, 0, 0, 255},
}

// A style is a series with the ink and the marker that it was given.
type style struct {
	view.Series
	ink color.NRGBA
	// marker tells series apart where colour cannot: in grey, and in a crowd.
	marker int
}

// styles gives each series without a colour the one that is least used so far.
func styles(series []view.Series) []style {
	var uses [len(inks)]int
	chosen := func(c view.Color) bool { return view.Automatic < c && int(c) < len(inks) }
	for _, s := range series {
		if chosen(s.Color) {
			uses[s.Color]++
		}
	}
	all, markers := make([]style, len(series)), 0
	for i, s := range series {
		if !chosen(s.Color) {
			s.Color = view.Color(1 + slices.Index(uses[1:], slices.Min(uses[1:])))
			uses[s.Color]++
		}
		all[i] = style{Series: s, ink: inks[s.Color]}
		if s.Label != "" && (s.Mark == view.Points || s.Mark == view.LinePoints) {
			all[i].marker = markers
			markers++
		}
	}
	return all
}

func translucent(ink color.NRGBA, opacity float64) color.NRGBA {
	ink.A = uint8(255 * opacity)
	return ink
}

// paled mixes an ink with white.
func paled(ink color.NRGBA) color.NRGBA {
	mix := func(v uint8) uint8 { return v + (255-v)/3 }
	return color.NRGBA{mix(ink.R), mix(ink.G), mix(ink.B), ink.A}
}
