package interp_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
)

// A sketcher writes code in and near the shapes that have shortcuts.
type sketcher struct{ *rand.Rand }

func (s sketcher) oneOf(choices ...string) string { return choices[s.IntN(len(choices))] }

// edge returns a number next to a power of two at which some shortcut gives up.
func (s sketcher) edge() *big.Int {
	powers := []uint{0, 0, 1, 2, 9, 31, 48, 49, 50, 62, 63, 64}
	n := new(big.Int).Lsh(big.NewInt(1), powers[s.IntN(len(powers))])
	return n.Add(n, big.NewInt(s.Int64N(3)-1))
}

func (s sketcher) signedEdge() interp.Value {
	if s.IntN(3) == 0 {
		return value.Neg(value.Big(s.edge()))
	}
	return value.Big(s.edge())
}

// expand rewrites the capitals of a pattern by a small grammar.
func (s sketcher) expand(pattern string, depth int) string {
	var text strings.Builder
	for _, symbol := range pattern {
		var choice string
		switch symbol {
		case 'V':
			choice = s.oneOf("x", "y", "g")
		case 'N':
			choice = s.edge().String()
		case 'A':
			choice = s.oneOf("a[i]", "a[i + 1]", "b[i - 1]", "b[V]")
		case 'E':
			if choice = s.oneOf("V", "V", "N"); depth < 5 && s.IntN(4) > 0 {
				choice = s.oneOf("(E + E)", "(E - E)", "(N * E)", "(E * N)", "(V + N)", "(V - N)", "(E / N)", "V^2")
			}
		case 'R':
			choice = s.oneOf("V", "V % N", "A") + s.oneOf(" < ", " <= ", " == ", " != ", " > ", " >= ") + s.oneOf("V", "N", "V - 1", "A")
		case 'C':
			choice = s.oneOf("V := E", "V := V + N", "print E, R", "V, V := E, V", "V := same(E)", "A := E",
				"a[i], a[i + 1] := a[i + 1], a[i]", "b := a", "if R then print 1 else print 0 end", "while R do print 2; break end")
		default:
			text.WriteRune(symbol)
			continue
		}
		text.WriteString(s.expand(choice, depth+1))
	}
	return text.String()
}

func TestShortcutsAddNoMeaning(t *testing.T) {
	for seed := range uint64(1500) {
		s := sketcher{rand.New(rand.NewPCG(seed, 2))}
		source := "var g, b: int[]\nproc same(n) returns (r) do r := n end\nprint x + y + a[0];\nfor i in 0..3 do\n"
		for range 6 {
			source += "try " + s.expand("C", 0) + " catch IndexOutOfRange(k) => print k catch DivByZero => skip end;\n"
		}
		machine := interp.Compile(parse(t, source+"end"))
		array := func() interp.Value { return interp.Array(s.signedEdge(), s.signedEdge(), s.signedEdge()) }
		inputs := map[string]interp.Value{"x": s.signedEdge(), "y": s.signedEdge(), "g": s.signedEdge(), "a": array(), "b": array()}
		run := func(trace func(interp.Event)) string {
			var output strings.Builder
			result := must(machine.Run(t.Context(), interp.Options{Inputs: inputs, Stdout: &output, Trace: trace}))
			for _, b := range result.State {
				fmt.Fprintln(&output, b.Name, b.Value)
			}
			return output.String() + string(result.Outcome)
		}
		if quick, general := run(nil), run(func(interp.Event) {}); quick != general {
			t.Fatalf("seed %d, inputs %v:\n%s\nwith shortcuts:\n%s\nwithout:\n%s", seed, inputs, source, quick, general)
		}
	}
}
