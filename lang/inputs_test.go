package lang_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// What a run does, as seen from outside, depends on no variable but its inputs.
func TestOnlyInputsMatter(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 1))
		source := progen.Program(rng, progen.Config{})
		program := mustParse(t, source)
		values := map[string]interp.Value{}
		var runs [2]string
		for i := range runs {
			for _, v := range slices.Concat(program.Globals, program.Main.Vars) {
				if v.Kind == lang.BoundVar || i > 0 && slices.Contains(program.Main.Inputs, v) {
					continue
				}
				value, err := interp.ParseValue(progen.Value(rng, v.Type))
				if err != nil {
					t.Fatal(err)
				}
				values[v.Name] = value
			}
			var seen strings.Builder
			result, err := interp.Run(t.Context(), program, interp.Options{
				Inputs: values, Check: true, MaxSteps: 10_000, Stdin: strings.NewReader("3 -1 0"), Stdout: &seen,
				Trace: func(e interp.Event) { fmt.Fprintln(&seen, e.Kind, e.Span) },
			})
			if err != nil {
				t.Fatal(err)
			}
			runs[i] = fmt.Sprint(seen.String(), result.Outcome, result.Span)
		}
		if runs[0] != runs[1] {
			t.Fatalf("seed %d: runs differ though they agree on %s:\n%s", seed, describe(program.Main.Inputs), source)
		}
	}
}
