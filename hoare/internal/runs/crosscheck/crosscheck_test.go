package crosscheck

import (
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Each pair is a program to interpret, and another whose term is evaluated.
func TestDifferences(t *testing.T) {
	const guarded = "a := [1]; assert (exists k :: len(a) == 2 * k) && a[1] > 0; skip"
	for _, test := range []struct{ interpreted, evaluated, want string }{
		{"x := *; read y; print x", "x := *; read y; print x", ""},
		{"x := 1", "x := 2", "x is 1 for the interpreter, but 2 for the term"},
		{"x := 1", "y := 1", "x is 1 for the interpreter, but missing"},
		{"skip", "assume false", "the outcome is normal"},
		{"throw E(1) throws E", "throw E(2) throws E", "the exception is E(1)"},
		{"assert false", "skip; assert false", "the broken annotation is the assertion at 1:8"},
		{"print 1", "print 2", "the output"},
		{"read x", "x := 7", "integers read is 1"},
		{guarded, guarded, ""},
		{"skip", "while true do skip end", "not comparable"},
		{"assert forall i :: 0 <= i < 2 ==> i < 1", "assert forall i :: 0 <= i < 2 ==> i < 1", "not comparable"},
	} {
		program, other := parse(t, test.interpreted), semantics.Translate(parse(t, test.evaluated))
		subject := runner.NewSubject(program, interp.Compile(program), program.Main)
		run, err := Interpret(t.Context(), subject, runner.Case{Stdin: []value.Value{value.Int(7)}, Seed: 5}, 1000)
		if err != nil {
			t.Fatal(err)
		}
		got := "not comparable"
		if evaluation := semantics.Evaluate(t.Context(), other, other.Main, run.EvalOptions()); run.Comparable(evaluation) {
			got = run.Difference(evaluation)
		}
		if !strings.Contains(got, test.want) || (got == "") != (test.want == "") {
			t.Errorf("%s against %s: got %q, want %q", test.interpreted, test.evaluated, got, test.want)
		}
	}
}

func parse(t *testing.T, source string) *lang.Program {
	t.Helper()
	program, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return program
}
