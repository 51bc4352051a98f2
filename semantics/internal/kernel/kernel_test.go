package kernel_test

// These tests are a faulty client of the kernel. That each rule is sound is tested
// in package semantics, which has the model to run its conclusions in.

import (
	"errors"
	"io/fs"
	"strings"
	"testing"
	"unique"

	"github.com/impexc/impexc/coq"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

var (
	skip       = term.NewIdentity(term.Unit())
	zero, one  = term.NewConstant(value.Int(0)), term.NewConstant(value.Int(1))
	absurd     = term.Equation{Left: zero, Right: one}
	x          = unique.Make(term.LocationDecl{Name: "x", Type: term.Int()})
	setX, getX = term.NewUpdate(x), term.NewLookup(x)
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func nothingDecided(string) (kernel.Statement, bool) { return kernel.Statement{}, false }

func TestZeroValuesAreRefused(t *testing.T) {
	var none kernel.Theorem
	some, errorOf := kernel.Reflexive(skip), func(_ any, err error) error { return err }
	trivial := kernel.Statement{Claim: some.Equation()}
	for name, err := range map[string]error{
		"Symmetric":         errorOf(none.Symmetric()),
		"Transitive, left":  errorOf(none.Transitive(some)),
		"Transitive, right": errorOf(some.Transitive(none)),
		"As":                errorOf(none.As(lang.WeakForBoth)),
		"Substituted":       errorOf(none.Substituted(skip)),
		"Replaced":          errorOf(none.Replaced(skip)),
		"Congruent":         errorOf(none.Congruent(term.Build(term.Down, skip), 0)),
		"Generalised":       errorOf(none.Generalised(trivial)),
		"Proves":            none.Proves(trivial, nothingDecided),
		"a premise":         errorOf(kernel.RuleNamed("effect").Derive(skip, skip, nil, func(term.Equation) kernel.Theorem { return none })),
		"Instance":          errorOf(kernel.Law{}.Instance(term.Substitution{}, nil, nil)),
		"Derive":            errorOf(kernel.Rule{}.Derive(skip, skip, nil, nil)),
	} {
		if err == nil {
			t.Errorf("%s accepts it", name)
		}
	}
}

func TestAnOracleIsNotBelieved(t *testing.T) {
	givens := []term.Equation{absurd}
	for name, ask := range map[string]kernel.Oracle{
		"another equation": func(goal term.Equation) kernel.Theorem { return kernel.Reflexive(goal.Left) },
		"an assumption":    func(goal term.Equation) kernel.Theorem { return must(kernel.Assume(goal)) },
		"a given that it adds": func(goal term.Equation) kernel.Theorem {
			givens[0] = goal
			return must(kernel.Assume(goal))
		},
	} {
		givens[0] = absurd
		_, err := kernel.RuleNamed("observe").Derive(term.Then(one, setX), skip, givens, ask)
		if missing := new(kernel.MissingPremise); !errors.As(err, missing) || missing.Met != 0 {
			t.Errorf("%s: got %v, want the first premise missing", name, err)
		}
	}
}

// A pure term from unit to void proves everything, so it must be a binder.
func TestAnInventedUnknownIsRecorded(t *testing.T) {
	f := term.NewPrimitive(term.Primitive{Kind: term.Unknown, Name: "f", From: term.Unit(), To: term.Void()})
	through := func(number term.Term) kernel.Theorem { // number === empty ∘ f
		detour := must(kernel.RuleNamed("unit").Derive(skip, term.Then(f, term.NewEmpty(term.Unit())), nil, nil))
		dropped := must(kernel.RuleNamed("void").Derive(term.Then(term.NewEmpty(term.Unit()), number), term.NewEmpty(term.Int()), nil, nil))
		return must(must(detour.Replaced(number)).Transitive(must(dropped.Substituted(f))))
	}
	th := must(through(zero).Transitive(must(through(one).Symmetric())))
	law := must(th.Generalised(kernel.Statement{Binders: []term.Term{f}, Claim: absurd}))
	instance := must(law.Instance(term.Substitution{Terms: map[term.Term]term.Term{f: f}}, nil, nil))
	for _, th := range []kernel.Theorem{th, instance} {
		if th.Proves(kernel.Statement{Claim: absurd}, nothingDecided) == nil {
			t.Error("0 is 1")
		}
	}
}

func TestAFalseDecorationMakesAnotherAtom(t *testing.T) {
	call := term.Primitive{Kind: term.Opaque, Name: "call", From: term.Unit(), To: term.Unit()}
	imitation := term.NewPrimitive(call)
	call.Effects.State = 2
	th := must(kernel.RuleNamed("unit").Derive(imitation, skip, nil, nil))
	if th.Proves(kernel.Statement{Claim: term.Equation{Left: term.NewPrimitive(call), Right: skip}}, nothingDecided) == nil {
		t.Error("a modifier does nothing")
	}
}

func TestNoSliceIsShared(t *testing.T) {
	given := term.Equation{Left: term.Then(one, setX, getX), Right: zero}
	th, s := must(kernel.Assume(given)), kernel.Statement{Givens: []term.Equation{given}, Claim: given}
	law, trivial := must(th.Generalised(s)), kernel.Reflexive(skip).Equation()

	th.Hypotheses()[0], s.Givens[0], law.Statement().Givens[0] = trivial, trivial, trivial
	given.Left.Parts()[0], given.Left.Atoms()[0] = zero, zero
	if th.Hypotheses()[0] != given || law.Statement().Givens[0] != given || th.Equation().Left.Atom(0) != one {
		t.Error("a client changed a theorem or a law")
	}
}

func TestEachRuleIsProvedInCoq(t *testing.T) {
	var library strings.Builder
	for _, name := range must(fs.Glob(coq.Library, "Rules*.v")) {
		library.Write(must(coq.Library.ReadFile(name)))
	}
	for _, name := range kernel.RuleNames() {
		if !strings.Contains(library.String(), "\nTheorem rule_"+name+" ") {
			t.Errorf("coq/Rules*.v has no theorem rule_%s", name)
		}
	}
}
