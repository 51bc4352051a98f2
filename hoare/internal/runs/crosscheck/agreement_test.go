package crosscheck

import (
	"context"
	"flag"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/runs/inputgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/semantics"
)

var programs = flag.Int("programs", 300, "how many random programs to run")

func TestRunsAgreeWithTerms(t *testing.T) {
	seen := map[string]int{}
	for seed := range int64(*programs) {
		config := progen.Config{NoMistakes: seed%3 == 1, NoAnnotations: seed%7 == 2}
		checkAgreement(t, progen.Program(rand.New(rand.NewPCG(uint64(seed), 0)), config), seed, seen)
	}
	for _, outcome := range []string{"normal", "exception", "violation", "blocked"} {
		if seen["outcome "+outcome] == 0 {
			t.Errorf("no run had the outcome %s", outcome)
		}
	}
	if seen["not comparable"]*20 > seen["runs"] {
		t.Errorf("%d of %d runs could not be compared", seen["not comparable"], seen["runs"])
	}
	t.Log(seen)
}

// These are the corners of the translation, which random programs seldom reach.
func TestCornersAgree(t *testing.T) {
	corners, err := os.ReadFile("../../../../semantics/testdata/corners.txt")
	if err != nil {
		t.Fatal(err)
	}
	for source := range strings.Lines(string(corners)) {
		for seed := range int64(10) {
			checkAgreement(t, source, seed, map[string]int{})
		}
	}
}

func checkAgreement(t *testing.T, source string, seed int64, seen map[string]int) {
	t.Helper()
	program := semantics.Translate(parse(t, source))
	machine := interp.Compile(program.Syntax)
	for _, routine := range program.Routines {
		subject := runner.NewSubject(program.Syntax, machine, core.DeclOf(routine))
		sampler, cases := inputgen.New(subject, seed), 3
		if routine == program.Main {
			cases = 8
		}
		for range cases {
			for range 11 { // so that few cases reach from the smallest to the huge
				sampler.Next()
			}
			run, err := Interpret(t.Context(), subject, sampler.Next(), 2000)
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

func judge(program *semantics.Program, routine *semantics.Routine, run *Run, seen map[string]int) string {
	if seen["runs"]++; run.Outcome == interp.Limit {
		seen["not comparable"]++
		return ""
	}
	evaluation := semantics.Evaluate(context.Background(), program, routine, run.EvalOptions())
	if !run.Comparable(evaluation) {
		seen["not comparable"]++
		return ""
	}
	seen["outcome "+string(run.Outcome)]++
	return run.Difference(evaluation)
}
