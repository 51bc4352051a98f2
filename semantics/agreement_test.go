package semantics_test

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/internal/runs/crosscheck"
	"github.com/impexc/impexc/internal/runs/inputgen"
	"github.com/impexc/impexc/internal/runs/runner"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

var programs = flag.Int("programs", 300, "how many random programs to run")

// everyForm is what the random programs must reach, or the test shows too little.
var everyForm = []string{
	"id", "compose", "pair", "copair", "pi1", "pi2", "inl", "inr", "forget", "const", "operator", "attempt",
	"lookup", "old", "update", "tag", "untag", "down", "loop", "choose", "read", "print", "call", "apply",
	"forall", "exists", "assert", "assume",
	"throw", "try", "handle", "finally", "updates", "elements", "div", "mod", "index", "store", "array",
	"and", "or", "implies", "chain",
	"outcome normal", "outcome exception", "outcome violation", "outcome blocked",
}

func TestRunsAgreeWithTermsAndKeepToTheirDecorations(t *testing.T) {
	seen := map[string]int{}
	for seed := range int64(*programs) {
		config := progen.Config{NoMistakes: seed%3 == 1, NoAnnotations: seed%7 == 2}
		checkAgreement(t, progen.Program(rand.New(rand.NewPCG(uint64(seed), 0)), config), seed, seen)
	}
	for _, form := range everyForm {
		if seen[form] == 0 {
			t.Errorf("no run reached %s", form)
		}
	}
	if seen["not comparable"]*20 > seen["runs"] {
		t.Errorf("%d of %d runs could not be compared", seen["not comparable"], seen["runs"])
	}
	t.Log(seen)
}

// These are the corners of the translation, which random programs seldom reach.
func TestCornersAgree(t *testing.T) {
	for _, source := range []string{
		`i, a[i], a[j] := 1, 2, 3`,
		`a, a[i] := [1, 2], 3`,
		`a[i], a := 3, [1, 2]`,
		`ghost a, a[i] := append(a, 1), 2`,
		`try A[i][j], A[k], x := 1, [x], 2 catch IndexOutOfRange(n) => x := n end`,
		`while x < 3 do try try x := x + 1; continue finally if y > 0 then break end end finally y := y - 1 end end`,
		`try throw A(x) catch A(v) => throw B(v, v > 0) catch B(v, w) => x := 0 finally print "x", x end throws B`,
		`try x := x / y finally try throw E catch E => skip end end`,
		`for i in lo..hi do lo := lo + 1; hi := hi + 1; if i > 20 then return end end`,
		`b := forall i in 0..n :: a[i] > 0 throws IndexOutOfRange(k) => k == len(a)`,
		`b := x < y / z <= 3 / x throws DivByZero`,
		`read a[i]; { consumed() == 1 } throws EndOfInput throws IndexOutOfRange`,
		`var g proc p(n) returns (g) do g := g + n end x := p(g)`,
		`var g proc p(n) returns (r) ensures g >= old(g) decreases n do if n > 0 then k := n; r := p(n - 1); g := g + k end end x := p(y % 5)`,
		`function f(n): int requires n >= 0 decreases n := if n == 0 then 1 else n * f(n - 1) x := f(y % 7 - 1)`,
		`function all(a: int[], n): bool := forall i in 0..len(a) :: n == 0 || all(a, 0) && a[i] > 0 b := all(a, 1)`,
	} {
		for seed := range int64(10) {
			checkAgreement(t, source, seed, map[string]int{})
		}
	}
}

func checkAgreement(t *testing.T, source string, seed int64, seen map[string]int) {
	t.Helper()
	program := translate(t, source)
	machine := interp.Compile(program.Syntax)
	for _, routine := range program.Routines {
		var decl lang.Decl = routine.Proc
		if routine.Function != nil {
			decl = routine.Function
		}
		subject := runner.NewSubject(program.Syntax, machine, decl)
		sampler, cases := inputgen.New(subject, seed), 3
		if routine == program.Main {
			cases = 8
		}
		for range cases {
			for range 11 { // so that few cases reach from the smallest to the huge
				sampler.Next()
			}
			run, err := crosscheck.Interpret(t.Context(), subject, sampler.Next(), 2000)
			if err != nil {
				t.Fatalf("seed %d: %v\n%s", seed, err, source)
			}
			if problem := judge(program, routine, run, seen); problem != "" {
				t.Errorf("seed %d, %v, stdin %v: %s\n%s", seed, subject.Replay(run.Case), run.Case.Stdin, problem, source)
				return
			}
		}
	}
}

func judge(program *semantics.Program, routine *semantics.Routine, run *crosscheck.Run, seen map[string]int) string {
	if seen["runs"]++; run.Outcome == interp.Limit {
		seen["not comparable"]++
		return ""
	}
	evaluation, excess := semantics.EvaluateWithin(program, routine, run.EvalOptions(), seen)
	if excess != nil {
		return excess.Error()
	}
	if !run.Comparable(evaluation) {
		seen["not comparable"]++
		return ""
	}
	seen["outcome "+string(run.Outcome)]++
	return run.Difference(evaluation)
}

func translate(t *testing.T, source string) *semantics.Program {
	t.Helper()
	syntax, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return semantics.Translate(syntax)
}
