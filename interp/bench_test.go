package interp_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/impexc/impexc/interp"
)

func benchmark(b *testing.B, source string, opts interp.Options) {
	machine := interp.Compile(parse(b, source))
	b.ReportAllocs()
	for b.Loop() {
		if result := must(machine.Run(b.Context(), opts)); result.Outcome != interp.Normal {
			b.Fatal(result.Message)
		}
	}
}

// BenchmarkPrograms runs the programs that have a twin in Lua, and further shapes of them.
func BenchmarkPrograms(b *testing.B) {
	paired, further := must(filepath.Glob("../bench/run/*.imp")), must(filepath.Glob("testdata/bench/*.imp"))
	for _, path := range append(paired, further...) {
		b.Run(strings.TrimSuffix(filepath.Base(path), ".imp"), func(b *testing.B) {
			benchmark(b, string(must(os.ReadFile(path))), interp.Options{})
		})
	}
}

// BenchmarkShortRun is the verifier's use: many checked runs of one small program.
func BenchmarkShortRun(b *testing.B) {
	const source = `{ n >= 0 } r := 0;
		while (r + 1)^2 <= n invariant r * r <= n decreases n - r do r := r + 1 end
		{ r * r <= n < (r + 1)^2 }`
	benchmark(b, source, interp.Options{Check: true, MaxSteps: 1000, Inputs: map[string]interp.Value{"n": interp.Int(20)}})
}
