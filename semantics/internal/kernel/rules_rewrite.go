package kernel

// This file has the named rules that rewrite a term.

import (
	"errors"

	"github.com/impexc/impexc/semantics/internal/term"
)

func ruleFst(l term.Term) (term.Term, error) {
	if !l.IsRun(term.Pair, term.First) {
		return term.Term{}, ErrNoMatch
	}
	parts := l.Part(0).Parts()
	return parts[0], Droppable.require("dropping the second of a pair", parts[1])
}

func ruleSnd(l term.Term) (term.Term, error) {
	if !l.IsRun(term.Pair, term.Second) {
		return term.Term{}, ErrNoMatch
	}
	parts := l.Part(0).Parts()
	return parts[1], Droppable.require("dropping the first of a pair", parts[0])
}

func ruleCase(injection term.Kind, part int) func(term.Term) (term.Term, error) {
	return func(l term.Term) (term.Term, error) {
		if !l.IsRun(injection, term.Copair) {
			return term.Term{}, ErrNoMatch
		}
		return l.Part(1).Part(part), nil
	}
}

func ruleLookupUpdate(l term.Term) (term.Term, error) {
	if !l.IsRun(term.Update, term.Lookup) {
		return term.Term{}, ErrNoMatch
	}
	if x, y := l.Part(0).Location(), l.Part(1).Location(); x != y {
		return term.Term{}, term.Errorf("it needs one location, but `%s` and `%s` differ", y.Value().Name, x.Value().Name)
	}
	return term.NewIdentity(l.From()), nil
}

func ruleLookupOther(l term.Term) (term.Term, error) {
	if !l.IsRun(term.Update, term.Lookup) {
		return term.Term{}, ErrNoMatch
	}
	if x := l.Part(0).Location(); x == l.Part(1).Location() {
		return term.Term{}, term.Errorf("it needs different locations, but both are `%s`", x.Value().Name)
	}
	return term.Then(term.NewForget(l.From()), l.Part(1)), nil
}

func ruleUntagTag(l term.Term) (term.Term, error) {
	if !l.IsRun(term.Tag, term.Untag) {
		return term.Term{}, ErrNoMatch
	}
	if r, t := l.Part(0).Exception(), l.Part(1).Exception(); r != t {
		return term.Term{}, term.Errorf("it needs one exception, but `%s` and `%s` differ", t.Value().Name, r.Value().Name)
	}
	return term.NewIdentity(l.From()), nil
}

func ruleUntagOther(l term.Term) (term.Term, error) {
	if !l.IsRun(term.Tag, term.Untag) {
		return term.Term{}, ErrNoMatch
	}
	if r := l.Part(0).Exception(); r == l.Part(1).Exception() {
		return term.Term{}, term.Errorf("it needs different exceptions, but both are `%s`", r.Value().Name)
	}
	return term.Then(l.Part(0), term.NewEmpty(l.To())), nil
}

func ruleEta(kind, one, other term.Kind) func(term.Term) (term.Term, error) {
	return func(l term.Term) (term.Term, error) {
		if l.Kind() != kind || l.Part(0).Kind() != one || l.Part(1).Kind() != other {
			return term.Term{}, ErrNoMatch
		}
		return term.NewIdentity(l.From()), nil
	}
}

func rulePairCompose(l term.Term) (term.Term, error) {
	h, both, ok := l.SplitLast(term.Pair)
	if !ok {
		return term.Term{}, ErrNoMatch
	}
	if err := Repeatable.require("running a term twice", h); err != nil {
		return term.Term{}, err
	}
	return term.Build(term.Pair, term.Then(h, both.Part(0)), term.Then(h, both.Part(1))), nil
}

// ruleCopairCompose puts down around the left case if h is a catcher.
func ruleCopairCompose(l term.Term) (term.Term, error) {
	if l.Kind() != term.Compose || l.Part(0).Kind() != term.Copair {
		return term.Term{}, ErrNoMatch
	}
	parts, h := l.Part(0).Parts(), l.Segment(1, l.Len())
	f := term.Then(parts[0], h)
	if !NoCatcher.Holds(f) {
		f = term.Build(term.Down, f)
	}
	return term.Build(term.Copair, f, term.Then(parts[1], h)), nil
}

func ruleDown(l term.Term) (term.Term, error) {
	if l.Kind() != term.Down {
		return term.Term{}, ErrNoMatch
	}
	return l.Part(0), nil
}

func ruleUnfold(l term.Term) (term.Term, error) {
	if l.Kind() == term.Opaque && l.Name() == "loop" {
		return term.Term{}, errors.New("it needs a loop without `invariant` and `decreases`")
	}
	if l.Kind() != term.Loop {
		return term.Term{}, ErrNoMatch
	}
	return term.Branch(l.Part(0), term.Then(l.Part(1), l), term.NewIdentity(term.Unit())), nil
}

// ruleRetest resolves each later use of a test that only other tests precede.
func ruleRetest(l term.Term) (term.Term, error) {
	test, yes, no, ok := l.SplitTest()
	if !ok {
		return term.Term{}, ErrNoMatch
	}
	var knowing func(t term.Term, truth bool) term.Term
	knowing = func(t term.Term, truth bool) term.Term {
		switch next, yes, no, ok := t.SplitTest(); {
		case !ok || !(NoModifier | ExceptionFree).Holds(next) || !NoCatcher.Holds(t):
			return t
		case !term.Same(next, test):
			return term.Branch(next, knowing(yes, truth), knowing(no, truth))
		case truth:
			return knowing(yes, truth)
		default:
			return knowing(no, truth)
		}
	}
	return term.Branch(test, knowing(yes, true), knowing(no, false)), Repeatable.require("repeating a test", test)
}
