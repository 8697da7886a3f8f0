package codec

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io/fs"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

type length float64

type inner struct {
	Word  string
	Point [2]float64
}

type sample struct {
	Flag     bool
	Small    int8
	Count    int
	Unsigned uint32
	Single   float32
	Complex  complex128
	Narrow   complex64
	Bytes    []byte
	Lengths  []length
	Matrix   [][]float64
	Optional *inner
	List     []inner
}

func encode[T any](t testing.TB, value T) []byte {
	t.Helper()
	c, err := For(reflect.TypeFor[T]())
	if err != nil {
		t.Fatal(err)
	}
	data := c.Append(nil, reflect.ValueOf(value))
	if size := c.size(reflect.ValueOf(value)); size != len(data) {
		t.Fatalf("the size of %v was foretold as %d, and is %d", value, size, len(data))
	}
	return data
}

func decode[T any](data []byte) (value T, err error) {
	c, err := For(reflect.TypeFor[T]())
	if err == nil {
		err = c.Decode(data, reflect.ValueOf(&value).Elem())
	}
	return value, err
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		value := sample{
			Flag: rapid.Bool().Draw(r, "flag"), Small: rapid.Int8().Draw(r, "small"), Count: rapid.Int().Draw(r, "count"),
			Unsigned: rapid.Uint32().Draw(r, "unsigned"), Single: rapid.Float32().Draw(r, "single"),
			Complex: complex(rapid.Float64().Draw(r, "re"), 2), Narrow: complex(3, rapid.Float32().Draw(r, "im")),
			Bytes: rapid.Make[[]byte]().Draw(r, "bytes"), Lengths: rapid.Make[[]length]().Draw(r, "lengths"),
			Matrix: rapid.Make[[][]float64]().Draw(r, "matrix"), Optional: rapid.Make[*inner]().Draw(r, "optional"),
			List: rapid.Make[[]inner]().Draw(r, "list"),
		}
		if got, err := decode[sample](encode(t, value)); err != nil || !reflect.DeepEqual(got, value) {
			r.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestFloatsKeepEveryBit(t *testing.T) {
	type embedding struct {
		inner
		List []float64
	}
	for _, bits := range []uint64{1 << 63, 0x7ff8000000000123, 0xfff0000000000001, 1} {
		x := math.Float64frombits(bits)
		got, err := decode[embedding](encode(t, embedding{inner{Point: [2]float64{x}}, []float64{x}}))
		if err != nil || math.Float64bits(got.Point[0]) != bits || math.Float64bits(got.List[0]) != bits {
			t.Errorf("%#x came back as %v, %v", bits, got, err)
		}
	}
}

// Stored tables must stay readable, so the encoding may not change.
func TestEncodingIsFixed(t *testing.T) {
	value := struct {
		N          int
		Word       string
		Nil, Empty []int
		X          []float64
		P          *bool
	}{-65, "011", nil, []int{}, []float64{1}, new(bool)}
	const want = "8101" + "03303131" + "00" + "01" + "02000000000000f03f" + "0100"
	if got := hex.EncodeToString(encode(t, value)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

type tree struct{ Branches []tree }

func TestUnstorableTypes(t *testing.T) {
	for typ, want := range map[reflect.Type]string{
		reflect.TypeFor[struct{ A, hidden int }](): "field hidden",
		reflect.TypeFor[[]map[string]int]():        "map[string]int is not",
		reflect.TypeFor[struct{ E error }]():       "error is not",
		reflect.TypeFor[[]struct{}]():              "hold nothing",
		reflect.TypeFor[tree]():                    "contains itself",
	} {
		if _, err := For(typ); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", typ, err, want)
		}
	}
}

func TestMalformedBytes(t *testing.T) {
	whole := encode(t, sample{Matrix: [][]float64{{1, 2}}, Optional: &inner{Word: "01"}})
	for n := range whole {
		if _, err := decode[sample](whole[:n]); !errors.Is(err, ErrMalformed) {
			t.Errorf("the first %d bytes gave %v", n, err)
		}
	}
	_, trailing := decode[sample](append(whole, 0))
	_, huge := decode[[]inner]([]byte{0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f, 0})
	_, padded := decode[int]([]byte{0x80, 0})
	_, overflow := decode[int8]([]byte{0x80, 0x02})
	_, flag := decode[bool]([]byte{2})
	_, signalling := decode[float32]([]byte{1, 0, 0x80, 0x7f})
	for i, err := range []error{trailing, huge, padded, overflow, flag, signalling} {
		if !errors.Is(err, ErrMalformed) {
			t.Errorf("case %d gave %v", i, err)
		}
	}
}

// Whatever decodes must be the one encoding of its value.
func FuzzDecode(f *testing.F) {
	f.Add(encode(f, sample{}))
	f.Add(encode(f, sample{Bytes: []byte{1}, Lengths: []length{2}, Matrix: [][]float64{{}, {3}}, Optional: &inner{}, List: []inner{{Word: "01"}}}))
	f.Fuzz(func(t *testing.T, data []byte) {
		if value, err := decode[sample](data); err == nil && !bytes.Equal(encode(t, value), data) {
			t.Errorf("%x decodes to %+v, whose encoding is %x", data, value, encode(t, value))
		}
	})
}

func TestSourceIsWhole(t *testing.T) {
	embedded, _ := fs.Glob(Source, "*.go")
	present, _ := fs.Glob(os.DirFS("."), "*.go")
	present = slices.DeleteFunc(present, func(name string) bool { return name == "source.go" || strings.HasSuffix(name, "_test.go") })
	if !slices.Equal(embedded, present) {
		t.Errorf("Source has %v of %v, so a change to the others would not reach the keys", embedded, present)
	}
}
