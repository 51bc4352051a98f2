package hoare

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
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
			if f.Sides != nil {
				fmt.Fprint(&text, " ", f.Sides.Variables)
			} else {
				fmt.Fprint(&text, " ", f.Run.Replay)
			}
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
		{"main never runs", "proc p(n) ensures true do skip end { false } p(1)", CompareOptions{}, []string{"unchecked; main 0 ", "; p 200 "}},
		{"given inputs are main's", "proc p(n) ensures n > 0 do skip end p(x)", rangeOf("x", 1, 3), []string{"agree; main 2 "}},
		{"a true equiv", "equiv e do x := x + x end === do x := 2 * x end", CompareOptions{Runs: 50}, []string{"agree; e 50 normal=50"}},
		{"a rare difference", "equiv e do b := 7 * x == 864197523 end === do b := false end", CompareOptions{Runs: 5}, []string{"violation; e 5 ", "[b]"}},
		{"a difference outside the range", "equiv e do y := abs(x) end === do y := x end", rangeOf("x", 0, 9), []string{"agree; e "}},
		{"what is not observed", "equiv e observe x do y := 1; x := x end === do y := 2 end", CompareOptions{Runs: 9}, []string{"agree; e 9 "}},
		{"commands", "equiv e(f: cmd) do f(); x := 1 end === do x := 1; f() end", CompareOptions{}, []string{"violation; e ", "[x]"}},
		{"one procedure", "proc p(n) do skip end p(1); assert false", CompareOptions{Proc: "p", Runs: 9}, []string{"agree; p 9 "}},
		{"a fault that main does not reach", "proc p(n) returns (r) ensures r == n do r := 0 end x := p(0)", CompareOptions{},
			[]string{"violation; main 1 normal=1", "; p 200 normal=1 violation=199"}},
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
		if err := runs.try(t.Context(), runner.Case{Inputs: []interp.Value{interp.Int(1)}}); err != nil {
			t.Fatal(err)
		}
		differ := slices.ContainsFunc(runs.Findings, func(f *Finding) bool { return f.Difference != "" })
		if runs.Verdict != test.want || differ != test.differ {
			t.Errorf("%+v: got %s, evaluators differ %v", test, runs.Verdict, differ)
		}
	}
}

func TestCompareNoticesAWronglyProvedEquiv(t *testing.T) {
	v, program := startVerifier(t, Options{}), parseSource(t, "equiv e do x := 1 end === do x := 2 end")
	f := &comparison{
		Verifier: v, theory: vcgen.NewTheory(semantics.Translate(program)), report: verifySource(t, v, "equiv e do x := 1 end === do x := 1 end"),
	}
	trials, _ := f.planEquivs()
	if err := trials[0].run(t.Context()); err != nil || trials[0].Verdict != Disagree {
		t.Errorf("got %s, %v", trials[0].Verdict, err)
	}
}

func TestCompareReachesSites(t *testing.T) {
	v := startVerifier(t, Options{Timeout: time.Minute})
	for _, test := range []struct {
		name, source string
		options      CompareOptions
		missed       string
	}{
		{"a rare branch", "if 7 * x == 864197523 then y := 1 end", CompareOptions{}, ""},
		{"a rare else", "if 7 * x != 864197523 then y := 1 end", CompareOptions{}, ""},
		{"a rare handler", "try y := 1 / (7 * x - 864197523) catch DivByZero => skip end", CompareOptions{}, ""},
		{"a rare throw after a loop", "for i in 0..3 do x := x + 7 end; if 3 * x == 370370367 then throw E end throws E", CompareOptions{}, ""},
		{"ruled out", "{ x > 0 } if x < 0 then throw E end throws E", CompareOptions{}, "if x < 0 unreachable; throws E unreachable; "},
		{"ruled out by an invariant", "i := 0; while i < n invariant i >= 0 do if i >= 0 then i := i + 1 end end", CompareOptions{},
			"else of if i >= 0 unreachable; "},
		{"ruled out by the inputs", "if x > 5 then y := z end", rangeOf("x", 0, 3), "if x > 5 unreachable; "},
		{"far away", "for i in 0..n do if i == 1000000 then y := 1 end end", CompareOptions{Runs: 20}, "if i == 1000000 not-reached; "},
		{"behind a false invariant", "i := 0; while i < n invariant i < 50 || forall k :: k * k < 0 do i := i + 1; if i == 1000000 then y := 1 end end",
			CompareOptions{Runs: 20}, "if i == 1000000 not-reached; "},
		{"inside a contract", "proc p(n) ensures true do for i in 0..n do if i == 1000000 then skip end end end p(x + z)",
			CompareOptions{Runs: 20, Inputs: map[string]interp.Value{"z": interp.Int(0)}}, "if i == 1000000 not-reached; "},
	} {
		t.Run(test.name, func(t *testing.T) {
			c, err := v.Compare(t.Context(), parseSource(t, test.source), test.options)
			if err != nil {
				t.Fatal(err)
			}
			main, missed := c.Routines[0], ""
			for _, s := range main.Sites {
				if s.Reach != Reached {
					missed += fmt.Sprintf("%s %s; ", s.Text, s.Reach)
				}
			}
			if missed != test.missed || len(main.Sites) == 0 || main.Encoded == 0 {
				t.Errorf("missed %q of %d sites, want %q; %d runs encoded", missed, len(main.Sites), test.missed, main.Encoded)
			}
		})
	}
}
