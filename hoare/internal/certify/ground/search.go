package ground

// This file is a solver that learns clauses from conflicts, after Eén and
// Sörensson's MiniSat. Each clause keeps the reason why it holds.

import (
	"context"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// The limits of one search.
const (
	maxWork      = 100_000_000 // roughly, in operations on integers
	maxConflicts = 50_000
	maxBranches  = 2_000
)

// A clause has just one of the reasons that follow its literals.
type clause struct {
	literals []literal // the first two are watched

	premise *premise
	gate    *node
	sum     []summand
	split   *split
	// Under the denial of a learnt clause, each of its chain propagates, and the last
	// is a conflict, given the values of some atoms that rest on no decision.
	chain  []*clause
	givens []int
}

// An atom is the state of a node in the search.
type atom struct {
	value    literal // the literal that is true, or was last
	assigned bool
	level    int
	place    int     // on the trail
	reason   *clause // nil for a decision
	rank     int     // its last place in the order
}

// A decision records how long the trail, and the simplex's list of bounds, were before it.
type decision struct{ trail, bounds int }

type search struct {
	ctx context.Context

	nodes        []*node
	byTerm       map[*formula.Term]literal
	byShape      map[shape]literal
	stated       map[literal]bool
	applications []application
	unknowns     map[int]*formula.Term // by their variables in the simplex
	simplex      simplex

	atoms      []atom
	watchers   [][]*clause // by literal
	pending    []*clause   // not watched yet
	trail      []literal
	propagated int
	decisions  []decision
	// The atoms of the latest conflicts are last in the order, and are decided
	// first. Those from cursor on are all assigned.
	order  []int
	cursor int

	patience int       // the number of conflicts at which to guess again
	longest  []summand // of the sums since the last guess

	conflicts, branches int
	refuted             *clause // false with no decision made
}

func newSearch(ctx context.Context) *search {
	return &search{
		ctx: ctx, byTerm: map[*formula.Term]literal{}, byShape: map[shape]literal{}, stated: map[literal]bool{},
		unknowns: map[int]*formula.Term{}, simplex: simplex{bySum: map[string]int{}}, patience: plainConflicts,
	}
}

func (s *search) addAtom(boolean bool) {
	i := len(s.atoms)
	s.atoms, s.watchers = append(s.atoms, atom{value: literal(2 * i).not()}), append(s.watchers, nil, nil)
	if boolean {
		s.promote(i)
	}
}

func (s *search) promote(i int) {
	s.atoms[i].rank, s.order = len(s.order), append(s.order, i)
	s.cursor = len(s.order)
}

func (s *search) atom(l literal) *atom   { return &s.atoms[l.index()] }
func (s *search) isTrue(l literal) bool  { return s.atom(l).assigned && s.atom(l).value == l }
func (s *search) isFalse(l literal) bool { return s.isTrue(l.not()) }

// addClause takes effect when the search next starts again from no decisions.
func (s *search) addClause(c *clause) {
	c.literals = distinct(c.literals)
	s.pending = append(s.pending, c)
}

func (s *search) assign(l literal, reason *clause) {
	a := s.atom(l)
	a.value, a.assigned, a.level, a.place, a.reason = l, true, len(s.decisions), len(s.trail), reason
	s.trail = append(s.trail, l)
}

func (s *search) watch(c *clause) {
	for _, l := range c.literals[:min(2, len(c.literals))] {
		s.watchers[l] = append(s.watchers[l], c)
	}
}

func (s *search) backtrack(level int) {
	if level >= len(s.decisions) {
		return
	}
	back := s.decisions[level]
	for _, l := range s.trail[back.trail:] {
		s.atom(l).assigned = false
		s.cursor = max(s.cursor, s.atom(l).rank+1)
	}
	s.trail, s.propagated, s.decisions = s.trail[:back.trail], back.trail, s.decisions[:level]
	s.simplex.relax(back.bounds)
}

// run searches until a clause is false with no decision made.
func (s *search) run() error {
	for s.settle() {
		switch {
		case s.ctx.Err() != nil:
			return s.ctx.Err()
		case s.exhausted():
			return errTooLarge
		case s.conflicts >= s.patience:
			s.guess()
		case !s.decide() && !s.refine():
			return errSatisfiable
		}
	}
	return nil
}

func (s *search) exhausted() bool {
	return s.conflicts > maxConflicts || s.branches > maxBranches || s.simplex.work >= maxWork || s.ctx.Err() != nil
}

// settle learns from conflicts until there is none, and reports whether the search goes on.
func (s *search) settle() bool {
	for s.refuted == nil {
		conflict := s.propagate()
		if conflict == nil {
			return true
		}
		if !s.learn(conflict) {
			s.refuted = conflict
		}
	}
	return false
}

// refine rules out a full assignment, unless it is a model.
func (s *search) refine() bool {
	equations, premises := s.unsplit(), s.incongruent()
	for _, l := range equations {
		s.splitEquation(l)
	}
	s.state(premises...)
	s.simplex.work += 4 * len(s.nodes)
	if len(s.pending) > 0 {
		return true
	}
	s.branches++
	return s.branch()
}

// propagate draws the consequences of the trail, and returns a clause that is false, if it meets one.
func (s *search) propagate() *clause {
	if conflict := s.admit(); conflict != nil {
		return conflict
	}
	start := s.propagated
	for ; s.propagated < len(s.trail); s.propagated++ {
		if conflict := s.visit(s.trail[s.propagated].not()); conflict != nil {
			return conflict
		}
	}
	for _, l := range s.trail[start:] {
		if conflict := s.restrict(l); conflict != nil {
			return conflict
		}
	}
	if sum := s.simplex.settle(); sum != nil {
		if len(sum) > len(s.longest) {
			s.longest = sum
		}
		return farkas(sum)
	}
	return nil
}

// admit starts to watch the pending clauses.
func (s *search) admit() *clause {
	for ; len(s.pending) > 0; s.pending = s.pending[1:] {
		s.backtrack(0)
		c, open := s.pending[0], 0
		for i, l := range c.literals {
			if !s.isFalse(l) {
				c.literals[open], c.literals[i] = l, c.literals[open]
				open++
			}
		}
		switch {
		case open == 0:
			return c
		case open > 1:
			s.watch(c)
		case !s.isTrue(c.literals[0]):
			s.assign(c.literals[0], c)
		}
	}
	return nil
}

// visit looks at the clauses that watch a literal which has become false.
func (s *search) visit(lost literal) (conflict *clause) {
	s.simplex.work += len(s.watchers[lost])/4 + 1
	s.watchers[lost] = slices.DeleteFunc(s.watchers[lost], func(c *clause) bool {
		ls := c.literals
		if ls[0] == lost {
			ls[0], ls[1] = ls[1], lost
		}
		if conflict != nil || s.isTrue(ls[0]) {
			return false
		}
		for i := 2; i < len(ls); i++ {
			if !s.isFalse(ls[i]) {
				ls[1], ls[i] = ls[i], lost
				s.watchers[ls[1]] = append(s.watchers[ls[1]], c)
				return true
			}
		}
		if s.isFalse(ls[0]) {
			conflict = c
		} else {
			s.assign(ls[0], c)
		}
		return false
	})
	return conflict
}

// decide assumes one more literal, unless the assignment is full.
func (s *search) decide() bool {
	for ; s.cursor > 0; s.cursor-- {
		if i := s.order[s.cursor-1]; !s.atoms[i].assigned && s.atoms[i].rank == s.cursor-1 {
			s.assume(s.preferred(i))
			return true
		}
	}
	return false
}

func (s *search) assume(l literal) {
	s.decisions = append(s.decisions, decision{len(s.trail), len(s.simplex.replaced)})
	s.assign(l, nil)
}

// preferred returns the literal of an atom that changes the least.
func (s *search) preferred(i int) literal {
	switch c := s.nodes[i].compares; {
	case c == nil:
		return s.atoms[i].value
	case c.met():
		return literal(2 * i)
	}
	return literal(2 * i).not()
}
