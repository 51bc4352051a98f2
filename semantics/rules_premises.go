package semantics

// This file has the named rules that judge two terms, most of them from premises.

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

func ruleUnit(l, r *Term, _ []Equation) ([]premise, error) {
	if l.To.Kind != UnitType {
		return nil, errNoMatch
	}
	return nil, require("it", droppable, l, r)
}

func ruleVoid(l, _ *Term, _ []Equation) ([]premise, error) {
	if l.From.Kind != VoidType {
		return nil, errNoMatch
	}
	return nil, nil
}

// seenBy is the premise h ∘ l = h ∘ r, and fedBy is l ∘ h = r ∘ h. Each may be
// weak as far as the conclusion either ignores that, or inherits it.
func seenBy(h, l, r *Term, ignores, passes lang.Relation) premise {
	return premise{Equation: Equation{then(l, h), then(r, h), ignores | passes}, passes: passes}
}

func fedBy(h, l, r *Term, ignores, passes lang.Relation) premise {
	return premise{Equation: Equation{then(h, l), then(h, r), ignores | passes}, passes: passes}
}

// Premises that each see a part of an outcome fix the whole only if there is
// just one outcome. So effect, observe and pair_unique need determinism.

func ruleEffect(l, r *Term, _ []Equation) ([]premise, error) {
	return []premise{
		seenBy(identity(l.To), l, r, weakState, weakExceptions),
		seenBy(closed(l.To, identity(unitType)), l, r, 0, weakExceptions),
	}, deterministic.of("it", l, r)
}

func ruleCoeffect(l, r *Term, _ []Equation) ([]premise, error) {
	return []premise{
		fedBy(identity(l.From), l, r, weakExceptions, weakState),
		fedBy(fromVoid(l.From), l, r, 0, weakState),
	}, nil
}

func fromVoid(to *Type) *Term {
	if to.Kind == VoidType {
		return identity(to)
	}
	return empty(to)
}

func rulePairUnique(l, r *Term, _ []Equation) ([]premise, error) {
	if l.To.Kind != ProductType {
		return nil, errNoMatch
	}
	return []premise{
		seenBy(first(l.To), l, r, weakState, weakExceptions),
		seenBy(second(l.To), l, r, 0, lang.WeakForBoth),
	}, deterministic.of("it", l, r)
}

func ruleCopairUnique(l, r *Term, _ []Equation) ([]premise, error) {
	if l.From.Kind != SumType {
		return nil, errNoMatch
	}
	return []premise{
		fedBy(left(l.From), l, r, weakExceptions, weakState),
		fedBy(right(l.From), l, r, 0, lang.WeakForBoth),
	}, nil
}

// newNameIndex is the index of a location or exception that a rule makes up.
const newNameIndex = math.MaxInt32

// "For every location" is one premise for a new location, which stands for all
// that nothing mentions, and one for each other that l or r may write. If a
// binder is inside, that is each one that they or the givens mention.
func ruleObserve(l, r *Term, givens []Equation) ([]premise, error) {
	if l.To.Kind != UnitType {
		return nil, errNoMatch
	}
	sides := Equation{Left: l, Right: r}
	all, locations := vocabularyOf(append(slices.Clone(givens), sides)...), vocabularyOf(sides).written
	if l.Effects.Open || r.Effects.Open {
		locations = all.locations
	}
	other := &Location{Name: all.unusedName("other"), index: newNameIndex}
	var needed []premise
	for _, x := range including(locations, other) {
		needed = append(needed, seenBy(lookup(x), l, r, weakState, weakExceptions))
	}
	return needed, require("it", []condition{exceptionFree, deterministic, silent}, l, r)
}

func ruleCoobserve(l, r *Term, givens []Equation) ([]premise, error) {
	if l.From.Kind != VoidType {
		return nil, errNoMatch
	}
	sides := Equation{Left: l, Right: r}
	all, exceptions := vocabularyOf(append(slices.Clone(givens), sides)...), vocabularyOf(sides).caught
	if l.Effects.Open || r.Effects.Open {
		exceptions = all.exceptions
	}
	raising := func(e *Exception) premise { return fedBy(tag(e, lang.Span{}), l, r, weakExceptions, weakState) }
	var needed []premise
	for _, e := range exceptions {
		needed = append(needed, raising(e))
	}
	// The new exception carries an integer, as the dual of a location does, or
	// nothing, as an undeclared one does.
	name := all.unusedName("Other")
	other := raising(&Exception{Name: name, Payload: intType, index: newNameIndex})
	bare := raising(&Exception{Name: name, Payload: unitType, index: newNameIndex})
	other.or = &bare.Equation
	return append(needed, other), nil
}

func (v vocabulary) unusedName(name string) string {
	for slices.ContainsFunc(v.locations, func(l *Location) bool { return l.Name == name }) ||
		slices.ContainsFunc(v.exceptions, func(e *Exception) bool { return e.Name == name }) {
		name += "'"
	}
	return name
}

// ruleHoist makes a test before the writes that precede it.
func ruleHoist(l, r *Term, _ []Equation) ([]premise, error) {
	late, _, _, ok := splitTest(l)
	early, _, _, alsoOK := splitTest(r)
	if !ok || !alsoOK || !noCatcher.holds(late) || !sameTerm(r, hoisted(l, early)) {
		return nil, errNoMatch
	}
	if err := noModifier.of("the early test", early); err != nil {
		return nil, err
	}
	return []premise{{Equation: Equation{late, early, weakState}}},
		require("moving a test", []condition{exceptionFree, deterministic}, late, early)
}

// hoisted needs a term whose test is no catcher.
func hoisted(l, early *Term) *Term {
	late, yes, no, _ := splitTest(l)
	writes := then(late, forget(boolType))
	return branch(early, then(writes, yes), then(writes, no))
}

func ruleEval(l, r *Term, _ []Equation) ([]premise, error) {
	arguments := []Value{value.Bool(true), value.Bool(false)}
	if l.From.Kind == UnitType {
		arguments = arguments[:1]
	} else if !l.From.IsBool() {
		return nil, errNoMatch
	}
	for _, x := range arguments {
		a, ok := valueOf(l, x)
		b, alsoOK := valueOf(r, x)
		if !ok || !alsoOK {
			return nil, errNoMatch
		}
		if !value.Equal(a, b) {
			return nil, fmt.Errorf("%s is %v, but %s is %v", cited(l), a, cited(r), b)
		}
	}
	return nil, nil
}

// valueOf runs a term that is made of pure built-in atoms, and gives data.
func valueOf(t *Term, argument Value) (result Value, ok bool) {
	isForeign := func(atom *Term) bool {
		return !slices.Contains([]Kind{Pair, Copair, First, Second, Left, Right, Forget, Empty, Constant, Operator, Attempt}, atom.Kind)
	}
	if t.To.Kind != DataType && !t.To.IsBool() || findAtom(t, isForeign) != nil {
		return result, false
	}
	defer func() {
		switch failure := recover().(type) {
		case nil, stop, value.LimitError:
		default:
			panic(failure)
		}
	}()
	return newMachine(context.Background(), nil, EvalOptions{MaxSteps: 100_000}).eval(t, scalar(argument)).value, true
}
