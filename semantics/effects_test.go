package semantics_test

import (
	"flag"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/internal/value"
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
}

// Package crosscheck holds the same programs against the interpreter.
func TestRunsKeepToTheirDecorations(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(*programs) {
		rng := rand.New(rand.NewPCG(seed, 0))
		checkDecorations(t, progen.Program(rng, progen.Config{NoMistakes: seed%3 == 1, NoAnnotations: seed%7 == 2}), rng, seen)
	}
	for _, form := range everyForm {
		if seen[form] == 0 {
			t.Errorf("no run reached %s", form)
		}
	}
}

// These are the corners of the translation, which random programs seldom reach.
func TestCornersKeepToTheirDecorations(t *testing.T) {
	corners, err := os.ReadFile("testdata/corners.txt")
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 0))
	for source := range strings.Lines(string(corners)) {
		for range 10 {
			checkDecorations(t, source, rng, map[string]int{})
		}
	}
}

func checkDecorations(t *testing.T, source string, rng *rand.Rand, seen map[string]int) {
	t.Helper()
	program := translate(t, source)
	for _, routine := range program.Routines {
		inputs := routine.Params
		if routine.Proc != nil {
			inputs = nil
			for _, v := range routine.Proc.Inputs {
				inputs = append(inputs, program.Location(v))
			}
		}
		for range 8 {
			options := semantics.EvalOptions{Inputs: map[string]value.Value{}, MaxSteps: 20_000}
			for _, l := range inputs {
				options.Inputs[l.Name] = someValue(rng, l.Type)
			}
			for range rng.IntN(8) {
				options.Stdin, options.Choices = append(options.Stdin, someValue(rng, lang.Type{})), append(options.Choices, someValue(rng, lang.Type{}))
			}
			if _, excess := semantics.EvaluateWithin(program, routine, options, seen); excess != nil {
				t.Fatalf("%s from %+v: %v\n%s", routine.Name, options, excess, source)
			}
		}
	}
}

func someValue(rng *rand.Rand, of lang.Type) value.Value {
	switch {
	case of.Depth > 0:
		elems := make([]value.Value, rng.IntN(4))
		for i := range elems {
			elems[i] = someValue(rng, of.Elem())
		}
		return value.Array(elems...)
	case of.Base == lang.BoolType:
		return value.Bool(rng.IntN(2) == 0)
	}
	return value.Int(rng.Int64N(8) - 2)
}

func translate(t *testing.T, source string) *semantics.Program {
	t.Helper()
	syntax, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return semantics.Translate(syntax)
}
