package ground

// This file keeps a chain of joins from being refuted one path at a time. When the
// search drags on, it guesses what holds after each join, and proves each guess
// from those before it by deciding only the conditions nearby.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

const (
	// plainConflicts is how many conflicts the search meets before it first guesses.
	plainConflicts = 30
	// maxNearby is how many joins a probe looks at.
	maxNearby = 8
)

// guess starts the search again, with what it can prove of its guesses.
func (s *search) guess() {
	s.backtrack(0)
	if s.patience == plainConflicts {
		s.reachJoins()
		s.boundJoins()
	}
	s.interpolate(s.longest)
	s.patience, s.longest = 2*s.conflicts, nil
}

// nearby returns the joins that are nearest to some terms, among their parts. It
// does not look into those that it is to pass over.
func nearby(terms, passOver []*formula.Term) (joins []*formula.Term) {
	seen := map[*formula.Term]bool{}
	for _, t := range passOver {
		seen[t] = true
	}
	for queue := slices.Clone(terms); len(queue) > 0 && len(joins) < maxNearby; queue = queue[1:] {
		if t := queue[0]; !seen[t] && !t.IsQuantifier() {
			seen[t], queue = true, append(queue, t.Args...)
			if t.Op == formula.OpIte {
				joins = append(joins, t)
			}
		}
	}
	return joins
}

// proves reports whether l is now known, by cases on the conditions of some joins.
func (s *search) proves(l literal, joins []*formula.Term) bool {
	decisions := []literal{l}
	for _, join := range joins {
		decisions = append(decisions, s.literalOf(join.Args[0]))
	}
	defer s.backtrack(0)
	for s.settle() && !s.exhausted() {
		if s.atom(l).assigned && s.atom(l).level == 0 {
			return s.isTrue(l)
		}
		switch next := slices.IndexFunc(decisions, func(l literal) bool { return !s.atom(l).assigned }); next {
		case -1:
			return false
		case 0:
			s.assume(l.not())
		default:
			s.assume(s.preferred(decisions[next].index()))
		}
	}
	return false
}

// A join of formulas says that a point of the program is reached. An ancestry has,
// for each formula, the joins that it implies on all its branches.
type ancestry map[*formula.Term][]*formula.Term

func (known ancestry) of(t *formula.Term) []*formula.Term {
	joins, found := known[t]
	switch {
	case found:
	case t.Op == formula.OpIte:
		joins = append(joins, t)
		for _, join := range known.of(t.Args[1]) {
			if slices.Contains(known.of(t.Args[2]), join) {
				joins = append(joins, join)
			}
		}
	case t.Op == formula.OpAnd || t.Op == formula.OpNamed:
		seen := map[*formula.Term]bool{}
		for _, arg := range t.Args {
			for _, join := range known.of(arg) {
				if !seen[join] {
					seen[join], joins = true, append(joins, join)
				}
			}
		}
	}
	known[t] = joins
	return joins
}

// reachJoins proves the ancestors of each true join of formulas, without which a
// probe would not know what the branches of an earlier one say.
func (s *search) reachJoins() {
	known := ancestry{}
	var reach func(join *formula.Term)
	reach = func(join *formula.Term) {
		ancestors := known.of(join)[1:]
		cases := nearby([]*formula.Term{join}, ancestors)
		for _, ancestor := range ancestors {
			if l := s.literalOf(ancestor); !s.isTrue(l) && s.proves(l, cases) {
				reach(ancestor)
			}
		}
	}
	for _, l := range slices.Clone(s.trail) {
		if t := s.node(l).term; !l.negative() && t.Op == formula.OpIte {
			reach(t)
		}
	}
}
