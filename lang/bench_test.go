package lang_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/impexc/impexc/lang"
)

// BenchmarkParse parses and checks files of 100,000 lines. Each repeats a
// pattern, in which # stands for a count.
func BenchmarkParse(b *testing.B) {
	for _, kind := range []struct{ name, pattern string }{
		{"sums", "x := x + #;\n"},
		{"variables", "v# := (x * 3 + y) % 1000 - z * #\n"},
		{"branches", "if x > # then x := x - 1 else y := y + x end;\n"},
		{"handlers", "try if x < # then throw E(x) end catch E(v) => y := v end; assert y >= 0;\n"},
		{"functions", "function f#(a: int, b: int): int := a + b * #\n"},
		{"procedures", "proc p#(a, b) returns (r) do r := a + b * # end\n"},
		{"contracts", `proc p#(n, a: int[]) returns (r)
			requires n >= 0
			ensures r >= 0
			do
				i := 0;
				while i < n invariant r >= 0 do
					if a[i] > 0 then r := r + a[i] end;
					i := i + 1
				end
			end
		`},
	} {
		b.Run(kind.name, func(b *testing.B) {
			var text []byte
			for i := range 100_000 / strings.Count(kind.pattern, "\n") {
				text = append(text, strings.ReplaceAll(kind.pattern, "#", fmt.Sprint(i))...)
			}
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := lang.Parse("long.imp", text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
