package prover

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

var (
	corpus  = flag.String("corpus", "testdata/*.txtar", "the archives of programs to decide")
	seeds   = flag.Int("seeds", 2, "how many solver seeds to try")
	timeout = flag.Duration("condition-timeout", time.Minute, "the hard limit on one condition")
)

var solver *evidence.Solver

func TestMain(m *testing.M) {
	path, err := z3.Find("")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	solver = evidence.NewSolver(path, 2)
	defer solver.Close()
	m.Run()
}

func conditionsOf(tb testing.TB, source string) (conditions []*vcgen.Condition) {
	tb.Helper()
	syntax, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		tb.Fatal(err)
	}
	program := semantics.Translate(syntax)
	theory := vcgen.NewTheory(program)
	for _, routine := range program.Routines {
		proof, err := theory.Prove(routine, vcgen.Options{})
		if err != nil {
			tb.Fatal(err)
		}
		conditions = append(conditions, proof.Conditions...)
	}
	return conditions
}

type sequent struct {
	Hypotheses []*formula.Term
	Goal       *formula.Term
}

func (s sequent) problem() evidence.Problem { return evidence.NewFacts(s.Hypotheses...).Imply(s.Goal) }

func decide(tb testing.TB, p sequent, options Options) Result {
	tb.Helper()
	if options.Timeout == 0 {
		options.Timeout = time.Minute
	}
	problem := p.problem()
	result, err := Decide(context.Background(), solver, problem, options)
	if err != nil {
		tb.Fatal(err)
	}
	if result.Evidence.Shows(problem) != (result.Status == Valid) {
		tb.Fatalf("%v is %v by %s, but its evidence says otherwise", p.Goal, result.Status, result.Method)
	}
	return result
}

func programs(tb testing.TB) (files []txtar.File) {
	tb.Helper()
	paths, err := filepath.Glob(*corpus)
	if err != nil || len(paths) == 0 {
		tb.Fatal("no archives match", *corpus, err)
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			tb.Fatal(err)
		}
		files = append(files, archive.Files...)
	}
	return files
}

// Every condition is valid, except that one on each line marked "// false" is invalid.
func TestCorpus(t *testing.T) {
	for _, file := range programs(t) {
		t.Run(file.Name, func(t *testing.T) {
			for seed := range *seeds {
				checkProgram(t, string(file.Data), seed)
			}
		})
	}
}

func checkProgram(t *testing.T, source string, seed int) {
	lines, refuted := strings.Split(source, "\n"), map[int]bool{}
	for _, c := range conditionsOf(t, source) {
		start := time.Now()
		result := decide(t, sequent{c.Path.Formulas(), c.Goal}, Options{Seed: seed, Timeout: *timeout})
		line := 1 + strings.Count(source[:c.At.Start], "\n")
		if elapsed := time.Since(start); elapsed > 40*time.Millisecond {
			t.Logf("line %d: %v by %s in %v: %v", line, result.Status, result.Method, elapsed, c.Goal)
		}
		switch {
		case result.Status == Invalid && strings.HasSuffix(lines[line-1], "// false"):
			refuted[line] = true
		case result.Status != Valid:
			t.Errorf("seed %d, line %d: %v: %v", seed, line, result.Status, c.Goal)
		}
	}
	for i, line := range lines {
		if strings.HasSuffix(line, "// false") && !refuted[i+1] {
			t.Errorf("seed %d, line %d: no condition is invalid", seed, i+1)
		}
	}
}
