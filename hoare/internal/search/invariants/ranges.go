package invariants

// This file thins out quantified claims, each of which costs a proof of its own.

import (
	"fmt"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
)

// tidy returns a claim with its ranges simplified, so that equal ones coincide.
func tidy(ring *lemma.Ring, t *f.Term) *f.Term {
	if t.Sort != f.BoolSort || comparison(t) {
		return t
	}
	t = t.MapArgs(func(arg *f.Term) *f.Term { return tidy(ring, arg) })
	if t.IsQuantifier() && len(t.Args) == 4 {
		return t.With([]*f.Term{t.Args[0], t.Args[1], written(ring, ring.Poly(t.Args[2])), written(ring, ring.Poly(t.Args[3]))})
	}
	return t
}

// A box is a claim taken apart: a matrix that holds in some ranges.
type box struct {
	claim, matrix *f.Term
	ends          []*f.Term // lo and hi of each range, from the outermost
}

func boxOf(claim *f.Term) box {
	b := box{claim: claim, matrix: claim}
	for b.matrix.Op == f.OpForall && len(b.matrix.Args) == 4 {
		variable := f.Bound(fmt.Sprint("#", len(b.ends)), f.IntSort)
		b.ends = append(b.ends, b.matrix.Args[2:]...)
		b.matrix = f.Substitute(b.matrix.Args[1], map[*f.Term]*f.Term{b.matrix.Args[0]: variable})
	}
	return b
}

// covers reports whether b says all that other does, in each of states.
func (b box) covers(other box, states []*state) bool {
	if b.matrix != other.matrix || len(b.ends) != len(other.ends) {
		return false
	}
	inside, empty := f.True, f.False
	for i, end := range b.ends {
		switch within := other.ends[i]; {
		case end == within:
		case !end.Closed() || !within.Closed():
			return false
		case i%2 == 0:
			inside = f.And(inside, f.Le(end, within))
		default:
			inside = f.And(inside, f.Le(within, end))
		}
		if i%2 == 1 && other.ends[i].Closed() && other.ends[i-1].Closed() {
			empty = f.Or(empty, f.Le(other.ends[i], other.ends[i-1]))
		}
	}
	return !slices.ContainsFunc(states, func(s *state) bool { return s.breaks(f.Or(inside, empty)) })
}

// widest drops each claim that holds in states only for want of anything in its
// range, or that another with wider ranges covers.
func widest(claims []*f.Term, states []*state) []*f.Term {
	var kept []box
	for _, claim := range claims {
		b, bite := boxOf(claim), bites(claim)
		switch {
		case len(b.ends) == 0 && bite == f.True:
			kept = append(kept, b)
		case !slices.ContainsFunc(states, func(s *state) bool { return !s.breaks(bite) }):
		case !slices.ContainsFunc(kept, func(k box) bool { return k.covers(b, states) }):
			kept = append(slices.DeleteFunc(kept, func(k box) bool { return b.covers(k, states) }), b)
		}
	}
	claims = nil
	for _, b := range kept {
		claims = append(claims, b.claim)
	}
	return claims
}

// bites says that the outer ranges of a universal claim are not empty.
func bites(claim *f.Term) *f.Term {
	switch {
	case claim.Op == f.OpForall && len(claim.Args) == 4:
		return f.Exists(claim.Args[0], bites(claim.Args[1]), claim.Args[2:]...)
	case claim.Op == f.OpImplies && costly(claim.Args[1]):
		return f.And(claim.Args[0], bites(claim.Args[1]))
	}
	return f.True
}
