package semantics_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/impexc/impexc/semantics"
)

func TestTranslation(t *testing.T) {
	for source, want := range map[string]string{
		"skip":                                  "id",
		"x := y + 1":                            "update(x) ∘ add ∘ ⟨lookup(y), const(1)⟩",
		"x := 1; y := 2":                        "update(y) ∘ const(2) ∘ update(x) ∘ const(1)",
		"if b then throw E end":                 "[throw(E) | id] ∘ lookup(b)",
		"while b do b := * end":                 "loop(lookup(b), update(b) ∘ choose)",
		"while b do break end":                  "try(loop(lookup(b), throw(break)), break, id)",
		"x := x / 2":                            "update(x) ∘ div ∘ ⟨lookup(x), const(2)⟩",
		"x := 2 / x":                            "update(x) ∘ div! ∘ ⟨const(2), lookup(x)⟩",
		"assert x > 0 && b":                     "assert({x > 0}, {b})",
		"try throw T(1) catch T(v) => skip end": "try(throw(T) ∘ const(1), T, id ∘ update(v))",
	} {
		if got := translate(t, source).Main.Body.String(); got != want {
			t.Errorf("%s\n got %s\nwant %s", source, got, want)
		}
	}
}

func TestThrowAndTryAreDerived(t *testing.T) {
	try := translate(t, "try throw T catch T => skip end").Main.Body.Body
	if got, want := try.Body.String(), "down([id | id ∘ untag(T)] ∘ inl ∘ throw(T))"; got != want {
		t.Errorf("try is %s, want %s", got, want)
	}
	if got, want := try.Parts[0].Body.Body.String(), "empty ∘ tag(T)"; got != want {
		t.Errorf("throw is %s, want %s", got, want)
	}
	if got := try.Body.Parts[0].Effects.String(); got != "(0,2)" {
		t.Errorf("the term under down is %s, want a catcher", got)
	}
}

func TestDecorations(t *testing.T) {
	for source, want := range map[string]string{
		"skip":                            "(0,0)",
		"assert x > 0":                    "(1,0) reads x",
		"x := 1":                          "(2,0) writes x",
		"throw E":                         "(0,1) throws E",
		"throw E(x)":                      "(1,1) reads x throws E",
		"x := y / 2":                      "(2,0) reads y writes x",
		"x := 2 / y":                      "(2,1) reads y writes x throws DivByZero",
		"assert 2 / y > 0":                "(1,0) reads y",
		"a[0] := 1":                       "(2,1) reads a writes a throws IndexOutOfRange",
		"x := *":                          "(2,0) nondet writes x",
		"assume true":                     "(0,0) partial",
		"print 1":                         "(2,0) io reads outputs writes outputs",
		"read x":                          "(2,1) io reads inputs consumed writes consumed x throws EndOfInput",
		"return":                          "(0,0)",
		"while true do break end":         "(0,0) partial",
		"try throw E catch E => skip end": "(0,0)",
		"try throw E catch F => skip end": "(0,1) throws E",
		"try throw E catch E => throw F catch F => skip end":                               "(0,1) throws F",
		"try throw E finally x := 1 end":                                                   "(2,1) writes x throws E",
		"assert forall i in 0..3 :: i < 3":                                                 "(0,0)",
		"proc p(n) do k := n end p(1)":                                                     "(0,0)",
		"var g proc p() do g := 1 end p()":                                                 "(2,0) writes g",
		"proc p() throws E do skip end p()":                                                "(0,1) throws E",
		"var g proc p() do q() end proc q() do if g > 0 then p() else throw E end end p()": "(1,1) partial reads g throws E",
	} {
		if got := describe(translate(t, source).Main.Body.Effects); got != want {
			t.Errorf("%s\n got %s\nwant %s", source, got, want)
		}
	}
}

func describe(e *semantics.Effects) string {
	words := []string{e.String()}
	for i, locations := range [][]*semantics.Location{e.Reads, e.Writes} {
		if len(locations) > 0 {
			words = append(words, []string{"reads", "writes"}[i])
		}
		for _, l := range locations {
			words = append(words, l.Name)
		}
	}
	for _, exception := range e.Throws {
		words = append(words, "throws", exception.Name)
	}
	return strings.Join(words, " ")
}

// The property test shows something only if a false decoration fails it.
func TestAFalseDecorationIsNoticed(t *testing.T) {
	for source, want := range map[string]string{
		"assert x == 0": "reads x", "x := 0": "writes x", "x := 1": "changes x", "throw E": "throws E", "if * then skip end": "nondet",
	} {
		program := translate(t, source)
		program.Main.Body.Effects = &semantics.Effects{}
		_, excess := semantics.EvaluateWithin(program, program.Main, semantics.EvalOptions{}, map[string]int{})
		if !strings.Contains(fmt.Sprint(excess), want) {
			t.Errorf("%s: got %v, want %q", source, excess, want)
		}
	}
}

func TestEvaluationStopsAtItsLimit(t *testing.T) {
	for _, source := range []string{"while true do skip end", "proc p() do p() end p()", "x := 2; while true do x := x * x end"} {
		program := translate(t, source)
		if got := semantics.Evaluate(t.Context(), program, program.Main, semantics.EvalOptions{MaxSteps: 10_000}); got.Outcome != semantics.Limit {
			t.Errorf("%s: %s", source, got.Outcome)
		}
	}
}
