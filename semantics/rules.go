package semantics

// This file has the named rules that rewrite a term. docs/rules.md states them.

import (
	"errors"
	"fmt"

	"github.com/impexc/impexc/lang"
)

// A rule has one of rewrite and premises. Both return errNoMatch for terms of
// another form, and any other error for a side condition that fails.
type rule struct {
	dual     string // empty if it has none
	form     string // how it reads, for messages
	relation lang.Relation
	// rewrite gives the right side for a left side.
	rewrite func(l *Term) (*Term, error)
	// premises gives what else must hold for two sides to be related.
	premises func(l, r *Term, givens []Equation) ([]premise, error)
}

// A premise holds up to its Relation. Of the weakness that it turns out to
// have, the conclusion inherits passes.
type premise struct {
	Equation
	passes lang.Relation
	or     *Equation // if set, this will do instead
}

const (
	weakState      = lang.WeakForState
	weakExceptions = lang.WeakForExceptions
)

var errNoMatch = errors.New("the terms are of another form")

var rules = map[string]rule{
	"fst":            {dual: "left", form: "pi1 o <f, g> ~== f", relation: weakState, rewrite: ruleFst},
	"left":           {dual: "fst", form: "[f | g] o inl ==~ f", relation: weakExceptions, rewrite: ruleCase(Left, 0)},
	"snd":            {dual: "right", form: "pi2 o <f, g> === g", rewrite: ruleSnd},
	"right":          {dual: "snd", form: "[f | g] o inr === g", rewrite: ruleCase(Right, 1)},
	"lookup_update":  {dual: "untag_tag", form: "lookup(x) o update(x) ~== id", relation: weakState, rewrite: ruleLookupUpdate},
	"untag_tag":      {dual: "lookup_update", form: "untag(T) o tag(T) ==~ id", relation: weakExceptions, rewrite: ruleUntagTag},
	"lookup_other":   {dual: "untag_other", form: "lookup(y) o update(x) ~== lookup(y) o forget", relation: weakState, rewrite: ruleLookupOther},
	"untag_other":    {dual: "lookup_other", form: "untag(T) o tag(R) ==~ empty o tag(R)", relation: weakExceptions, rewrite: ruleUntagOther},
	"pair_eta":       {dual: "copair_eta", form: "<pi1, pi2> === id", rewrite: ruleEta(Pair, First, Second)},
	"copair_eta":     {dual: "pair_eta", form: "[inl | inr] === id", rewrite: ruleEta(Copair, Left, Right)},
	"pair_compose":   {dual: "copair_compose", form: "<f, g> o h === <f o h, g o h>", rewrite: rulePairCompose},
	"copair_compose": {dual: "pair_compose", form: "h o [f | g] === [h o f | h o g]", rewrite: ruleCopairCompose},
	"down":           {form: "down(f) ==~ f", relation: weakExceptions, rewrite: ruleDown},
	"unfold":         {form: "loop(b, c) === [loop(b, c) o c | id] o b", rewrite: ruleUnfold},
	"retest":         {form: "[[f | g] o b | h] o b === [f | h] o b", rewrite: ruleRetest},

	"unit":          {dual: "void", form: "f ~== g, for terms to unit", relation: weakState, premises: ruleUnit},
	"void":          {dual: "unit", form: "f ==~ g, for terms from void", relation: weakExceptions, premises: ruleVoid},
	"effect":        {dual: "coeffect", form: "f === g", premises: ruleEffect},
	"coeffect":      {dual: "effect", form: "f === g", premises: ruleCoeffect},
	"observe":       {dual: "coobserve", form: "f === g, for terms to unit", premises: ruleObserve},
	"coobserve":     {dual: "observe", form: "f === g, for terms from void", premises: ruleCoobserve},
	"pair_unique":   {dual: "copair_unique", form: "f === g, for terms to a product", premises: rulePairUnique},
	"copair_unique": {dual: "pair_unique", form: "f === g, for terms from a sum", premises: ruleCopairUnique},
	"hoist":         {form: "[f | g] o p === [f o forget o p | g o forget o p] o b", premises: ruleHoist},
	"eval":          {form: "f === g, for pure terms from unit or bool with the same values", premises: ruleEval},
}

// derive relates l to r by the rule. A rule that rewrites takes only the form of
// r, so its types between atoms may differ.
func (u rule) derive(l, r *Term, givens []Equation, ask oracle) (Theorem, error) {
	if u.rewrite != nil {
		result, err := u.rewrite(l)
		if err == nil && !sameTerm(result, r) {
			err = errNoMatch
		}
		if err != nil {
			return Theorem{}, err
		}
		return concluding(Equation{l, result, u.relation}), nil
	}
	if !sameType(l, r) {
		return Theorem{}, errNoMatch
	}
	needed, err := u.premises(l, r, givens)
	if err != nil {
		return Theorem{}, err
	}
	relation, proved := u.relation, make([]Theorem, len(needed))
	for i, p := range needed {
		var ok bool
		if proved[i], ok = ask.premise(p.Equation, givens); !ok && p.or != nil {
			proved[i], ok = ask.premise(*p.or, givens)
		}
		if !ok {
			p.Relation &^= p.passes
			return Theorem{}, missingPremise{p.Equation, i}
		}
		relation |= proved[i].equation.Relation & p.passes
	}
	return concluding(Equation{l, r, relation}, proved...), nil
}

// isRun reports whether t is atoms of just these kinds, in the order in which they run.
func isRun(t *Term, kinds ...Kind) bool {
	atoms := atomsOf(t)
	if len(atoms) != len(kinds) {
		return false
	}
	for i, atom := range atoms {
		if atom.Kind != kinds[i] {
			return false
		}
	}
	return true
}

// splitLast writes t as atom ∘ rest, if its last atom is of that kind.
func splitLast(t *Term, kind Kind) (rest, atom *Term, ok bool) {
	atoms := atomsOf(t)
	if n := len(atoms); n > 0 && atoms[n-1].Kind == kind {
		return segment(t, 0, n-1), atoms[n-1], true
	}
	return nil, nil, false
}

// droppable is what a term must be for its result to be thrown away.
var droppable = []condition{exceptionFree, ending, silent}

func ruleFst(l *Term) (*Term, error) {
	if !isRun(l, Pair, First) {
		return nil, errNoMatch
	}
	parts := l.Parts[0].Parts
	return parts[0], require("dropping the second of a pair", droppable, parts[1])
}

func ruleSnd(l *Term) (*Term, error) {
	if !isRun(l, Pair, Second) {
		return nil, errNoMatch
	}
	parts := l.Parts[0].Parts
	return parts[1], require("dropping the first of a pair", droppable, parts[0])
}

func ruleCase(injection Kind, part int) func(*Term) (*Term, error) {
	return func(l *Term) (*Term, error) {
		if !isRun(l, injection, Copair) {
			return nil, errNoMatch
		}
		return l.Parts[1].Parts[part], nil
	}
}

func ruleLookupUpdate(l *Term) (*Term, error) {
	if !isRun(l, Update, Lookup) {
		return nil, errNoMatch
	}
	if x, y := l.Parts[0].Location, l.Parts[1].Location; x != y {
		return nil, fmt.Errorf("it needs one location, but `%s` and `%s` differ", y.Name, x.Name)
	}
	return identity(l.From), nil
}

func ruleLookupOther(l *Term) (*Term, error) {
	if !isRun(l, Update, Lookup) {
		return nil, errNoMatch
	}
	if x := l.Parts[0].Location; x == l.Parts[1].Location {
		return nil, fmt.Errorf("it needs different locations, but both are `%s`", x.Name)
	}
	return then(forget(l.From), l.Parts[1]), nil
}

func ruleUntagTag(l *Term) (*Term, error) {
	if !isRun(l, Tag, Untag) {
		return nil, errNoMatch
	}
	if r, t := l.Parts[0].Exception, l.Parts[1].Exception; r != t {
		return nil, fmt.Errorf("it needs one exception, but `%s` and `%s` differ", t.Name, r.Name)
	}
	return identity(l.From), nil
}

func ruleUntagOther(l *Term) (*Term, error) {
	if !isRun(l, Tag, Untag) {
		return nil, errNoMatch
	}
	if r := l.Parts[0].Exception; r == l.Parts[1].Exception {
		return nil, fmt.Errorf("it needs different exceptions, but both are `%s`", r.Name)
	}
	return then(l.Parts[0], empty(l.To)), nil
}

func ruleEta(kind, one, other Kind) func(*Term) (*Term, error) {
	return func(l *Term) (*Term, error) {
		if l.Kind != kind || l.Parts[0].Kind != one || l.Parts[1].Kind != other {
			return nil, errNoMatch
		}
		return identity(l.From), nil
	}
}

// repeatable is what a term must be to give the same when it is run again.
var repeatable = []condition{noModifier, noCatcher, deterministic}

func rulePairCompose(l *Term) (*Term, error) {
	h, both, ok := splitLast(l, Pair)
	if !ok {
		return nil, errNoMatch
	}
	if err := require("running a term twice", repeatable, h); err != nil {
		return nil, err
	}
	return pair(then(h, both.Parts[0]), then(h, both.Parts[1])), nil
}

// ruleCopairCompose puts down around the left case if h is a catcher.
func ruleCopairCompose(l *Term) (*Term, error) {
	if l.Kind != Compose || l.Parts[0].Kind != Copair {
		return nil, errNoMatch
	}
	parts, h := l.Parts[0].Parts, segment(l, 1, len(l.Parts))
	f := then(parts[0], h)
	if !noCatcher.holds(f) {
		f = down(f)
	}
	return copair(f, then(parts[1], h)), nil
}

func ruleDown(l *Term) (*Term, error) {
	if l.Kind != Down {
		return nil, errNoMatch
	}
	return l.Parts[0], nil
}

func ruleUnfold(l *Term) (*Term, error) {
	if l.Kind != Loop {
		return nil, errNoMatch
	}
	if !hasParts(l) {
		return nil, errors.New("it needs a loop without `invariant` and `decreases`")
	}
	return branch(l.Parts[0], then(l.Parts[1], l), identity(unitType)), nil
}

// splitTest writes t as [yes | no] ∘ test, for a test from unit to bool.
func splitTest(t *Term) (test, yes, no *Term, ok bool) {
	test, choice, ok := splitLast(t, Copair)
	if !ok || t.From.Kind != UnitType || !choice.From.IsBool() {
		return nil, nil, nil, false
	}
	return test, choice.Parts[0], choice.Parts[1], true
}

// ruleRetest resolves each later use of a test that only other tests precede.
func ruleRetest(l *Term) (*Term, error) {
	test, yes, no, ok := splitTest(l)
	if !ok {
		return nil, errNoMatch
	}
	var knowing func(t *Term, truth bool) *Term
	knowing = func(t *Term, truth bool) *Term {
		switch next, yes, no, ok := splitTest(t); {
		case !ok || !noModifier.holds(next) || !exceptionFree.holds(next) || !noCatcher.holds(t):
			return t
		case !sameTerm(next, test):
			return branch(next, knowing(yes, truth), knowing(no, truth))
		case truth:
			return knowing(yes, truth)
		default:
			return knowing(no, truth)
		}
	}
	return branch(test, knowing(yes, true), knowing(no, false)), require("repeating a test", repeatable, test)
}
