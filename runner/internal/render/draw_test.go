package render

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/png"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/orbitrun/orbitrun/runner/view"
)

func drawn(t *testing.T, f view.Figure, format string) []byte {
	t.Helper()
	file, err := Draw(f, format)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func svgTexts(file []byte) ([]string, error) {
	var drawing struct {
		Texts []string `xml:"text"`
	}
	err := xml.Unmarshal(file, &drawing)
	return drawing.Texts, err
}

func TestSameBytesFromEveryGoroutine(t *testing.T) {
	figures := gallery()
	f := view.Figure{Panels: slices.Concat(figures["fields"].Panels[:2], figures["box"].Panels)}
	for _, format := range []string{"svg", "png", "pdf"} {
		var files [2][]byte
		var errs [2]error
		var group sync.WaitGroup
		for i := range files {
			group.Go(func() { files[i], errs[i] = Draw(f, format) })
		}
		group.Wait()
		if errs != [2]error{} || !bytes.Equal(files[0], files[1]) {
			t.Errorf("%s: the files differ, or there are errors: %v", format, errs)
		}
	}
}

// darkness averages an image over a coarse grid.
func darkness(t *testing.T, file []byte) (grid [12][12]float64) {
	t.Helper()
	img, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	size := img.Bounds().Size()
	for y := 0; y < size.Y; y += 2 {
		for x := range size.X {
			r, _, _, _ := img.(*image.RGBA).RGBAAt(x, y).RGBA()
			grid[12*y/size.Y][12*x/size.X] += (1 - float64(r)/0xffff) * 2 * 144 / float64(size.X*size.Y)
		}
	}
	return grid
}

func TestPDFLooksLikePNG(t *testing.T) {
	pdftoppm, err := exec.LookPath("pdftoppm")
	if err != nil {
		t.Skip("pdftoppm is not on PATH")
	}
	f := view.Figure{Panels: []view.Panel{wave(0), gallery()["axes"].Panels[1]}, Width: 12}
	var complaints strings.Builder
	command := exec.Command(pdftoppm, "-png", "-r", "300")
	command.Stdin, command.Stderr = bytes.NewReader(drawn(t, f, "pdf")), &complaints
	converted, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%v: %s", err, complaints.String())
	}
	got, want := darkness(t, converted), darkness(t, drawn(t, f, "png"))
	for j := range got {
		for i := range got[j] {
			if math.Abs(got[j][i]-want[j][i]) > 0.03 {
				t.Errorf("square (%d, %d) has darkness %.3f in the PDF and %.3f in the PNG", i, j, got[j][i], want[j][i])
			}
		}
	}
}

func TestPNGHasTheSizeAskedFor(t *testing.T) {
	config, err := png.DecodeConfig(bytes.NewReader(drawn(t, view.Figure{Width: 2 * 2.54, Height: 2.54}, "png")))
	if err != nil || config.Width != 600 || config.Height != 300 {
		t.Errorf("%d by %d pixels, %v", config.Width, config.Height, err)
	}
}

func TestLabelsStayText(t *testing.T) {
	const name = `<script>"&`
	panel := view.Panel{Title: name, X: view.Axis{Label: "a\x00\uffffb"}, Series: []view.Series{curve(name, view.Line, 2, 0, 1, math.Sin)}}
	texts, err := svgTexts(drawn(t, view.Figure{Title: name, Panels: []view.Panel{panel, {}}}, "svg"))
	for _, want := range []string{name, "(a) " + name, "(b)", "a  b", "no data"} {
		if err != nil || !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q; %v", want, texts, err)
		}
	}
}

func TestDenseSeriesGiveSmallFiles(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	noise := func(float64) float64 { return random.NormFloat64() }
	for name, s := range map[string]view.Series{
		"attractor": butterfly(100000),
		"noise":     curve("", view.Line, 100000, 0, 1, noise),
		"smooth":    curve("", view.Line, 100000, 0, 20, math.Sin),
		"cloud":     curve("", view.Dots, 100000, 0, 1, noise),
	} {
		if size := len(drawn(t, single(view.Panel{Series: []view.Series{s}}), "svg")); size > 500e3 {
			t.Errorf("%s takes %d bytes", name, size)
		}
	}
}

func TestAnyNumbersCanBeDrawn(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-3, 3),
		rapid.SampledFrom([]float64{0, 1, math.Nextafter(1, 2), math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64, -math.MaxFloat64, 5e-324}))
	rapid.Check(t, func(t *rapid.T) {
		list := func(n int) []float64 { return rapid.SliceOfN(number, n, n).Draw(t, "values") }
		axis := func() view.Axis {
			a := view.Axis{Log: rapid.Bool().Draw(t, "log")}
			if rapid.Bool().Draw(t, "limited") {
				a.Min, a.Max = number.Draw(t, "min"), number.Draw(t, "max")
			}
			return a
		}
		n := rapid.IntRange(0, 5).Draw(t, "n")
		s := view.Series{Label: "s", Mark: view.Mark(rapid.IntRange(0, int(view.Patch)).Draw(t, "mark")), X: list(n), Y: list(n), Errors: list(n)}
		p := view.Panel{X: axis(), Y: axis(), Z: axis()}
		switch rapid.IntRange(0, 2).Draw(t, "panel") {
		case 1:
			s.Z, p.Elevation = list(n), rapid.SampledFrom([]float64{0, 90, -30}).Draw(t, "elevation")
		case 2:
			p.Field = view.Field{X: list(n), Y: list(2), Values: list(2 * n)}
		}
		p.Series = []view.Series{s}
		f := view.Figure{Panels: []view.Panel{p}, Width: rapid.SampledFrom([]float64{2, 6}).Draw(t, "width")}
		file, err := Draw(f, "svg")
		texts, malformed := svgTexts(file)
		if joined := strings.Join(texts, " "); err != nil || malformed != nil || strings.Contains(joined, "NaN") || strings.Contains(joined, "Inf") {
			t.Fatalf("%v, %v, %q", err, malformed, texts)
		}
		f.Columns = 1
		size := figureSize(f)
		used := extent{rect{max: size}}
		if drawGrid(&used, f, size); !(used.width() < size.x+300 && used.height() < size.y+300) {
			t.Fatalf("a page of %v is drawn over %v", size, used)
		}
	})
}

func TestGalleryStaysOnThePage(t *testing.T) {
	figures := gallery()
	for _, name := range slices.Sorted(maps.Keys(figures)) {
		f := figures[name]
		if f.Columns == 0 {
			f.Columns = len(f.Panels)
		}
		sheet := rect{max: figureSize(f)}
		used := extent{sheet}
		if drawGrid(&used, f, sheet.max); used.rect != sheet {
			t.Errorf("%s covers %v of a page of %v", name, used.rect, sheet)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, f := range map[string]view.Figure{
		"2 values of x, but 1 of y": single(view.Panel{Series: []view.Series{{X: []float64{1, 2}, Y: []float64{1}}}}),
		"a field of 3 values":       single(view.Panel{Field: view.Field{X: []float64{1}, Y: []float64{1}, Values: []float64{1, 2, 3}}}),
		"a side of 5000 cm":         {Width: 5000},
		`did you mean "svg"`:        {},
	} {
		if _, err := Draw(f, "sgv"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSourceHoldsEveryFile(t *testing.T) {
	files, err := os.ReadDir(".")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		if _, err := source.ReadFile(file.Name()); err != nil && file.Name() != "testdata" {
			t.Errorf("a change to %s would not redraw the figures: %v", file.Name(), err)
		}
	}
}
