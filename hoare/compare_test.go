package hoare

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/impexc/impexc/internal/trial"
	"github.com/impexc/impexc/internal/vcgen"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/semantics"
)

func rangeOf(name string, lo, hi int64) CompareOptions {
	return CompareOptions{Ranges: map[string]Range{name: {interp.Int(lo), interp.Int(hi)}}}
}

func summary(c *Comparison) string {
	var text strings.Builder
	fmt.Fprint(&text, c.Verdict)
	for _, r := range c.Routines {
		fmt.Fprintf(&text, "; %s %d", r.Name, r.Runs)
		for _, o := range r.Outcomes {
			fmt.Fprintf(&text, " %s%s=%d", o.Outcome, o.Exception, o.Count)
		}
		fmt.Fprintf(&text, " apart=%d,%d,%d,%d", r.Rejected, r.Blocked, r.Limited, r.Unevaluable)
		for _, f := range r.Findings {
			fmt.Fprint(&text, " ", f.Run.Replay)
		}
		fmt.Fprint(&text, " ", r.Notes)
	}
	return text.String()
}

func TestCompare(t *testing.T) {
	v := startVerifier(t, Options{})
	for _, test := range []struct {
		name, source string
		options      CompareOptions
		want         []string
	}{
		{"generated", "{ x > 0 } y := x - 1 { y >= 0 }", CompareOptions{}, []string{"agree; main 1000 normal=1000"}},
		{"no input", "x := 1 { x == 1 }", CompareOptions{}, []string{"agree; main 1 normal=1 "}},
		{"few inputs", "c := !b; if * then skip end", CompareOptions{}, []string{"agree; main 4 normal=4 "}},
		{"outcomes by kind", "{ x != 0 } assume x != 1; if x == 2 then throw E end; while x == 3 do skip end; y := 1 / (x - 4) throws E throws DivByZero",
			rangeOf("x", 0, 7), []string{"agree; main 4 normal=2 exceptionDivByZero=1 exceptionE=1 apart=1,1,1,0"}},
		{"every combination", "y := x", rangeOf("x", 0, 1500), []string{"agree; main 1500 "}},
		{"a sample", "y := x", rangeOf("x", 0, 1<<40), []string{"agree; main 1000 ", "1099511627776 combinations"}},
		{"a variable that is not read", "x := 1", rangeOf("x", 0, 3), []string{"agree; main 3 "}},
		{"a rare counterexample", "assert 7 * x != 864197523", CompareOptions{}, []string{"violation", "[--check x=123456789]"}},
		{"one outside the range", "assert x != 10", rangeOf("x", 0, 10), []string{"agree; main 10 "}},
		{"a rare choice", "x := *; assert 7 * x != 864197523", CompareOptions{}, []string{"violation", "--choices=123456789"}},
		{"a narrow precondition", "{ 7 * x + 11 * y == 1000003 && 5 * x > 3 * y + 100 && y > 50 } skip", CompareOptions{Runs: 5},
			[]string{"agree; main 5 ", "Z3 chose"}},
		{"no input meets it", "{ x > 0 && x < 0 } skip", CompareOptions{}, []string{"unchecked; main 0 ", "none of the possible inputs"}},
		{"no run ends", "while true do skip end", CompareOptions{}, []string{"unchecked; main 0 apart=0,0,1,0"}},
		{"every run is long", "for i in 0..120000 do skip end; c := !b", CompareOptions{Runs: 1}, []string{"agree; main 1 "}},
		{"no main program", "function f(n): int := n proc p(n) returns (r) ensures r > n do r := n end", CompareOptions{Runs: 9},
			[]string{"violation; f 9 normal=9", "; p 9 violation=9", "[--check --proc p n=0]"}},
		{"one procedure", "proc p(n) do skip end p(1); assert false", CompareOptions{Proc: "p", Runs: 9}, []string{"agree; p 9 "}},
		{"a fault that main does not reach", "proc p(n) returns (r) ensures r == n do r := 0 end x := p(0)", CompareOptions{},
			[]string{"violation; main 1 normal=1", "; p 1 violation=1"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			c, err := v.Compare(t.Context(), parseSource(t, test.source), test.options)
			if err != nil {
				t.Fatal(err)
			}
			for _, want := range test.want {
				if got := summary(c); !strings.Contains(got, want) {
					t.Errorf("got %s\nwant %s", got, want)
				}
			}
		})
	}
}

func TestCompareRefusesInputsThatDoNotFit(t *testing.T) {
	v, program := startVerifier(t, Options{}), parseSource(t, "y := x; c := !b")
	for want, options := range map[string]CompareOptions{
		"no variable":   rangeOf("z", 0, 1),
		"has type bool": rangeOf("b", 0, 1),
		"is empty":      rangeOf("x", 3, 3),
		"be integers":   {Ranges: map[string]Range{"b": {interp.Bool(false), interp.Bool(true)}}},
		"has type int":  {Inputs: map[string]interp.Value{"x": interp.Array()}},
		"no procedure":  {Proc: "p"},
		"negative":      {Runs: -1},
	} {
		if _, err := v.Compare(t.Context(), program, options); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A sound verifier never disagrees, so this test mixes the interpreter, the term
// and the proof of programs that differ in one digit.
func TestCompareNoticesADisagreement(t *testing.T) {
	const right, wrong = "x := 1; assert x > 0; assert y > 0", "x := 0; assert x > 0; assert y > 0"
	v := startVerifier(t, Options{})
	for _, test := range []struct {
		interpreted, translated, proved string
		want                            Agreement
		differ                          bool
	}{
		{right, right, right, Agree, false},
		{wrong, wrong, wrong, Violation, false},
		{wrong, wrong, right, Disagree, false},
		{right, wrong, right, Disagree, true},
	} {
		f := &comparison{
			Verifier: v, machine: interp.Compile(parseSource(t, test.interpreted)), report: verifySource(t, v, test.proved),
			theory: vcgen.NewTheory(semantics.Translate(parseSource(t, test.translated))),
		}
		runs := f.newTrial(f.theory.Program.Main)
		if err := runs.try(t.Context(), trial.Case{Inputs: []interp.Value{interp.Int(1)}}); err != nil {
			t.Fatal(err)
		}
		differ := slices.ContainsFunc(runs.Findings, func(f *Finding) bool { return f.Difference != "" })
		if runs.Verdict != test.want || differ != test.differ {
			t.Errorf("%+v: got %s, evaluators differ %v", test, runs.Verdict, differ)
		}
	}
}
