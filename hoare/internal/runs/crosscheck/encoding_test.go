package crosscheck

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/hoare/internal/solvertest"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/semantics"
)

// Each program is interpreted as it is, and encoded both so and with one change.
func TestEncoding(t *testing.T) {
	solver := solvertest.Start(t)
	for _, test := range []struct{ source, old, changed string }{
		{"y := x % 4", "4", "5"},
		{"for i in 0..x do y := y + i * x end", "+", "-"},
		{"a := array(x, 1); a[2] := 5", "5", "6"},
		{"if x > 3 then throw E(x + 1) end throws E", "+", "-"},
		{"if x > 3 then throw E end throws E", ">", "<"},
		{"if x > 3 then return end; x := 0", ">", "<"},
		{`print "a b", [x, 1], x + 1, true`, "+", "-"},
		{"read y; if y > 3 then read y end", ">", "<"},
		{"if * then y := * else y := 0 end; z := *; y := y - z", "-", "+"},
		{"assert x > 9", ">", "<"},
		{"assert x < 9", "<", ">"},
		{"proc p(n) returns (r) do if n > 0 then r := p(n - 1); r := r + 2 end end y := p(x)", "2", "3"},
	} {
		for _, encoded := range []string{test.source, strings.Replace(test.source, test.old, test.changed, 1)} {
			theory := vcgen.NewTheory(semantics.Translate(parse(t, encoded)))
			subject := runner.NewSubject(theory.Program.Syntax, interp.Compile(parse(t, test.source)), theory.Program.Syntax.Main)
			seven := value.Int(7)
			c := runner.Case{Inputs: slices.Repeat([]value.Value{seven}, len(subject.Inputs)), Stdin: []value.Value{seven, seven}}
			c.Choices = []value.Value{value.Int(1), value.Int(4), value.Int(9)}
			e := Encoding{Theory: theory, Routine: theory.Program.Main, Subject: subject, Solver: solver, Prover: prover.Quickly, Timeout: time.Minute}
			decided, difference, err := e.Check(t.Context(), c)
			if same := encoded == test.source; err != nil || decided != same || (difference == "") != same {
				t.Errorf("%s against %s: decided %v, %q, %v", test.source, encoded, decided, difference, err)
			}
		}
	}
}
