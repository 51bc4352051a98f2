package kernel

// This file has the named rules that judge two terms, most of them from premises.

import (
	"slices"
	"unique"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/term"
)

func ruleUnit(l, r term.Term, _ []term.Equation) ([]Premise, error) {
	if l.To().Kind() != term.UnitType {
		return nil, ErrNoMatch
	}
	return nil, Droppable.require("it", l, r)
}

func ruleVoid(l, _ term.Term, _ []term.Equation) ([]Premise, error) {
	if l.From().Kind() != term.VoidType {
		return nil, ErrNoMatch
	}
	return nil, nil
}

// seenBy is the premise h ∘ l = h ∘ r, and fedBy is l ∘ h = r ∘ h. Each may be
// weak as far as the conclusion either ignores that, or inherits it.
func seenBy(h, l, r term.Term, ignores, passes lang.Relation) Premise {
	return Premise{Equation: term.Equation{Left: term.Then(l, h), Right: term.Then(r, h), Relation: ignores | passes}, Passes: passes}
}

func fedBy(h, l, r term.Term, ignores, passes lang.Relation) Premise {
	return Premise{Equation: term.Equation{Left: term.Then(h, l), Right: term.Then(h, r), Relation: ignores | passes}, Passes: passes}
}

// Premises that each see a part of an outcome fix the whole only if there is
// just one outcome. So effect, observe and pair_unique need determinism.

func ruleEffect(l, r term.Term, _ []term.Equation) ([]Premise, error) {
	return []Premise{
		seenBy(term.NewIdentity(l.To()), l, r, weakState, weakExceptions),
		seenBy(term.ToUnit(l.To()), l, r, 0, weakExceptions),
	}, Deterministic.require("it", l, r)
}

func ruleCoeffect(l, r term.Term, _ []term.Equation) ([]Premise, error) {
	return []Premise{
		fedBy(term.NewIdentity(l.From()), l, r, weakExceptions, weakState),
		fedBy(term.FromVoid(l.From()), l, r, 0, weakState),
	}, nil
}

func rulePairUnique(l, r term.Term, _ []term.Equation) ([]Premise, error) {
	if l.To().Kind() != term.ProductType {
		return nil, ErrNoMatch
	}
	return []Premise{
		seenBy(term.NewFirst(l.To()), l, r, weakState, weakExceptions),
		seenBy(term.NewSecond(l.To()), l, r, 0, lang.WeakForBoth),
	}, Deterministic.require("it", l, r)
}

func ruleCopairUnique(l, r term.Term, _ []term.Equation) ([]Premise, error) {
	if l.From().Kind() != term.SumType {
		return nil, ErrNoMatch
	}
	return []Premise{
		fedBy(term.NewLeft(l.From()), l, r, weakExceptions, weakState),
		fedBy(term.NewRight(l.From()), l, r, 0, lang.WeakForBoth),
	}, nil
}

// "For every location" is one premise for a new location, which stands for all
// that nothing mentions, and one for each other that l or r may write. If a
// binder is inside, that is each one that they or the givens mention.
func ruleObserve(l, r term.Term, givens []term.Equation) ([]Premise, error) {
	if l.To().Kind() != term.UnitType {
		return nil, ErrNoMatch
	}
	all, locations := term.VocabularyOf(append(term.Sides(givens...), l, r)...), term.VocabularyOf(l, r).Written
	if l.Effects().Open || r.Effects().Open {
		locations = all.Locations
	}
	other := unique.Make(term.LocationDecl{Name: unusedName(all, "other"), Type: term.Int(), Origin: new(byte)})
	var needed []Premise
	for _, x := range term.Including(locations, other) {
		needed = append(needed, seenBy(term.NewLookup(x), l, r, weakState, weakExceptions))
	}
	return needed, (ExceptionFree | Deterministic | Silent).require("it", l, r)
}

func ruleCoobserve(l, r term.Term, givens []term.Equation) ([]Premise, error) {
	if l.From().Kind() != term.VoidType {
		return nil, ErrNoMatch
	}
	all, exceptions := term.VocabularyOf(append(term.Sides(givens...), l, r)...), term.VocabularyOf(l, r).Caught
	if l.Effects().Open || r.Effects().Open {
		exceptions = all.Exceptions
	}
	raising := func(e term.Exception) Premise { return fedBy(term.NewTag(e), l, r, weakExceptions, weakState) }
	var needed []Premise
	for _, e := range exceptions {
		needed = append(needed, raising(e))
	}
	// The new exception carries an integer, as the dual of a location does, or
	// nothing, as an undeclared one does.
	name := unusedName(all, "Other")
	other := raising(unique.Make(term.ExceptionDecl{Name: name, Payload: term.Int(), Origin: new(byte)}))
	bare := raising(unique.Make(term.ExceptionDecl{Name: name, Payload: term.Unit(), Origin: new(byte)}))
	other.or = &bare.Equation
	return append(needed, other), nil
}

func unusedName(v term.Vocabulary, name string) string {
	for slices.ContainsFunc(v.Locations, func(l term.Location) bool { return l.Value().Name == name }) ||
		slices.ContainsFunc(v.Exceptions, func(e term.Exception) bool { return e.Value().Name == name }) {
		name += "'"
	}
	return name
}

// ruleHoist makes a test before the writes that precede it.
func ruleHoist(l, r term.Term, _ []term.Equation) ([]Premise, error) {
	late, _, _, ok := l.SplitTest()
	early, _, _, alsoOK := r.SplitTest()
	if !ok || !alsoOK || !NoCatcher.Holds(late) || !term.Same(r, Hoisted(l, early)) {
		return nil, ErrNoMatch
	}
	if err := NoModifier.require("the early test", early); err != nil {
		return nil, err
	}
	return []Premise{{Equation: term.Equation{Left: late, Right: early, Relation: weakState}}},
		(ExceptionFree | Deterministic).require("moving a test", late, early)
}

// Hoisted is the right side of hoist, for a left side whose test is no catcher.
func Hoisted(l, early term.Term) term.Term {
	late, yes, no, _ := l.SplitTest()
	writes := term.Then(late, term.NewForget(term.Bool()))
	return term.Branch(early, term.Then(writes, yes), term.Then(writes, no))
}
