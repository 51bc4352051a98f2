package value

import (
	"encoding/json"
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/impexc/impexc/lang"
)

// integers are drawn around powers of two, where words overflow.
var integers = rapid.Custom(func(t *rapid.T) *big.Int {
	shift := rapid.SampledFrom([]uint{0, 1, 31, 32, 62, 63, 64, 65, 130}).Draw(t, "shift")
	n := big.NewInt(rapid.OneOf(rapid.Int64Range(-2, 2), rapid.Int64()).Draw(t, "factor"))
	return n.Add(n.Lsh(n, shift), big.NewInt(rapid.Int64Range(-2, 2).Draw(t, "offset")))
})

func checkArithmetic(t interface{ Fatalf(string, ...any) }, x, y *big.Int) {
	a, b := Big(x), Big(y)
	same := func(op string, got Value, want *big.Int) {
		_, small := got.Int64()
		if got.Big().Cmp(want) != 0 || small != want.IsInt64() || got.String() != want.String() {
			t.Fatalf("%s of %v and %v is %v, want %v", op, x, y, got, want)
		}
	}
	same("Add", Add(a, b), new(big.Int).Add(x, y))
	same("Sub", Sub(a, b), new(big.Int).Sub(x, y))
	same("Mul", Mul(a, b), new(big.Int).Mul(x, y))
	same("Neg", Neg(a), new(big.Int).Neg(x))
	same("Abs", Abs(a), new(big.Int).Abs(x))
	same("Gcd", Gcd(a, b), new(big.Int).GCD(nil, nil, x, y))
	for exponent := range 6 {
		same("Pow", Pow(a, exponent), new(big.Int).Exp(x, big.NewInt(int64(exponent)), nil))
	}
	divides := x.Sign() == 0
	if y.Sign() != 0 {
		same("Div", Div(a, b), new(big.Int).Div(x, y))
		same("Mod", Mod(a, b), new(big.Int).Mod(x, y))
		divides = new(big.Int).Rem(x, y).Sign() == 0
	}
	if Cmp(a, b) != x.Cmp(y) || Sign(a) != x.Sign() || Equal(a, b) != (x.Cmp(y) == 0) || Divides(b, a) != divides {
		t.Fatalf("a comparison of %v and %v is wrong", x, y)
	}
}

func TestArithmetic(t *testing.T) {
	edges := []int64{math.MinInt64, math.MinInt64 + 1, -1 << 32, -2, -1, 0, 1, 2, 1 << 31, 3037000500, math.MaxInt64}
	for _, x := range edges {
		for _, y := range edges {
			checkArithmetic(t, big.NewInt(x), big.NewInt(y))
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		for range 50 {
			checkArithmetic(t, integers.Draw(t, "x"), integers.Draw(t, "y"))
		}
	})
}

func TestLimits(t *testing.T) {
	largest := Big(new(big.Int).Lsh(big.NewInt(1), MaxBits-1))
	for name, operation := range map[string]func(){
		"Add":  func() { Add(largest, largest) },
		"Mul":  func() { Mul(largest, largest) },
		"Gcd":  func() { Gcd(largest, largest) },
		"Pow":  func() { Pow(Int(2), math.MaxInt) },
		"Fill": func() { Fill(MaxLen+1, Int(0)) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if _, ok := recover().(LimitError); !ok {
					t.Error("no LimitError")
				}
			}()
			operation()
		})
	}
	if got := Pow(Int(-1), math.MaxInt); !Equal(got, Int(-1)) {
		t.Errorf("an odd power of -1 is %v", got)
	}
}

func TestValuesAreImmutable(t *testing.T) {
	n, elems := new(big.Int).Lsh(big.NewInt(1), 64), []Value{Int(1), Int(2)}
	v, a := Big(n), Array(elems...)
	n.SetInt64(0)
	v.Big().SetInt64(0)
	elems[0] = v
	b := Append(a, Int(3))
	got := Array(Array(v), a, With(a, 1, Int(9)), Append(b, Int(4)), Append(b, Int(5)), Fill(2, Int(7))).String()
	if want := "[[18446744073709551616], [1, 2], [1, 9], [1, 2, 3, 4], [1, 2, 3, 5], [7, 7]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// A sealed array may be read by other goroutines, so editing must not write to it.
func TestEditingLeavesSealedArraysAlone(t *testing.T) {
	var editor *Editor
	draft, path := editor.Fill(40, editor.Fill(40, Int(0))), []Value{Int(1), Int(2)}
	editor.Store(&draft, path, Int(1))
	sealed := editor.Seal(&draft)
	row := sealed.At(1)
	editor.Store(&draft, path, Int(2))
	if sealed.p.formerLen != 0 || row.p.formerLen != 0 || !Equal(row.At(2), Int(1)) || !Equal(draft.At(1).At(2), Int(2)) {
		t.Errorf("the sealed row is %v, and the edited one %v", row, draft.At(1))
	}
}

func TestHasType(t *testing.T) {
	types := []lang.Type{{}, {Base: lang.BoolType}, {Depth: 1}, {Base: lang.BoolType, Depth: 1}, {Depth: 2}}
	for text, want := range map[string]string{
		"1": "int", "true": "bool", "[]": "int[] bool[] int[][]", "[[], [1]]": "int[][]", "[1, true]": "", "[1, [2]]": "",
	} {
		var got []string
		for _, typ := range types {
			if v, _ := Parse(text); HasType(v, typ) {
				got = append(got, typ.String())
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s has the types %v, want %s", text, got, want)
		}
	}
}

func TestParse(t *testing.T) {
	long := "-" + strings.Repeat("1020304050", 999)
	for text, want := range map[string]string{
		" [ [1,+2] ,[ ]] ":       "[[1, 2], []]",
		"−007":                   "-7",
		"True":                   "true",
		long:                     long,
		"":                       "column 1: expected an integer, true, false or an array, found the end",
		"[1,]":                   `column 4: expected an integer, true, false or an array, found "]"`,
		"[1 2]":                  `column 4: expected "," or "]", found "2"`,
		"1.5":                    `column 1: "1.5" is not an integer; write digits only, with no fraction, exponent or grouping`,
		"1_0":                    `column 1: "1_0" is not an integer; write digits only, with no fraction, exponent or grouping`,
		"1,2":                    `column 2: expected nothing more, found ","`,
		strings.Repeat("[", 999): "column 102: arrays are nested more than 100 deep",
	} {
		v, err := Parse(text)
		got := v.String()
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("Parse(%.20q) gives %.80s, want %.80s", text, got, want)
		}
	}
}

func TestFromJSON(t *testing.T) {
	for text, want := range map[string]string{
		`{"n": 123456789012345678901, "\u00e9": [[true]]}`: `{"n":123456789012345678901,"é":[[true]]}`,
		"\uFEFF{}":                 "{}",
		"\xFF\xFE{\x00}\x00":       "{}",
		"{\"\xE9\":\xA01}":         `{"é":1}`,
		"[1]":                      `column 1: expected an object such as {"n": 3}, found "["`,
		"{n: 1}":                   `column 2: expected a name in straight double quotes, found "n"`,
		"{\"a\": 1,\r\n \"a\": 2}": `line 2, column 2: "a" is given twice`,
		"{\"a\": 1,\r\"b\": null}": `line 2, column 6: expected an integer, true, false or an array, found "null"`,
		`{"a": 1e3}`:               `column 7: "1e3" is not an integer; write digits only, with no fraction, exponent or grouping`,
	} {
		values, err := FromJSON([]byte(text))
		got, _ := json.Marshal(values)
		if err != nil {
			got = []byte(err.Error())
		}
		if string(got) != want {
			t.Errorf("FromJSON(%q) gives %s, want %s", text, got, want)
		}
	}
}

func TestAbridge(t *testing.T) {
	for want, v := range map[string]Value{
		"[1, true]": Array(Int(1), Bool(true)),
		"-100000000000…000000000000 (100 digits)":                     Pow(Int(-10), 99),
		"(an integer of 100001 bits)":                                 Pow(Int(2), 100000),
		"[[" + strings.Repeat("0, ", 20) + "… 980 more], … 999 more]": Fill(1000, Fill(1000, Int(0))),
	} {
		if got := Abridge(v); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, seed := range []string{"-3", "[[1, 2], []]", "true", `{"a": [99999999999999999999]}`, "\xFF\xFE{\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		values, _ := FromJSON([]byte(text))
		if v, err := Parse(text); err == nil {
			values = map[string]Value{"v": v}
		}
		for _, v := range values {
			if again, err := Parse(v.String()); err != nil || !Equal(v, again) {
				t.Fatalf("%s is read back as %s, %v", v, again, err)
			}
		}
	})
}
