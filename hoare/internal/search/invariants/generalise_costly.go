package invariants

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// costlyGeneralisations returns those that are dear to prove and seldom needed.
func (l *loop) costlyGeneralisations() (claims []*f.Term) {
	for _, seed := range l.clues.seeds {
		switch {
		case !costly(seed) || seed.Op == f.OpImplies:
		case hasQuantifier(seed):
			claims = append(claims, l.boundedByCounter(seed)...)
		case polynomialBound(seed):
			claims = slices.Concat(claims, l.withCounter(seed), l.oncePassed(seed))
		default:
			claims = append(claims, l.oncePassed(seed)...)
		}
	}
	return claims
}

// boundedByCounter replaces the limit in a claim that elements are at most that.
func (l *loop) boundedByCounter(seed *f.Term) (claims []*f.Term) {
	switch {
	case seed.Op == f.OpForall:
		for _, body := range l.boundedByCounter(seed.Args[1]) {
			claims = append(claims, withArg(seed, 1, body))
		}
	case (seed.Op == f.OpLe || seed.Op == f.OpLt) && seed.Args[1].Closed():
		for _, i := range l.counters() {
			claims = append(claims, withArg(seed, 1, i))
		}
	}
	return claims
}

// oncePassed claims a need from the round in which a counter passes one of its variables.
func (l *loop) oncePassed(seed *f.Term) (claims []*f.Term) {
	if l.runsAllow(seed) {
		return nil
	}
	for _, place := range integers(l.steady) {
		for _, i := range l.counters() {
			if mentions(seed, []*f.Term{place}) && !mentions(seed, []*f.Term{i}) {
				claims = append(claims, f.Implies(f.Lt(place, i), seed), f.Implies(f.Lt(i, place), seed))
			}
		}
	}
	return claims
}
