package invariants

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/search/prover"
)

// A stage says which candidates are proposed, besides what the program's own
// conditions suggest.
type stage struct {
	degree  int  // of polynomial equations from the states
	pairs   bool // bounds on sums and differences of two variables
	slopes  bool // bounds on one variable less a multiple of another
	scaled  bool // that a variable is another times a power
	guarded bool // all of that again, under each of the program's conditions
	spacer  int  // Z3's resources for solving the clauses, if it is to try
	doubt   bool // first look hard for a failing run
	// special is a source without whose candidates the stage is skipped.
	special func(*loop) []*f.Term
}

const highDegree = 6

func (s *search) run() {
	s.review()
	if s.done() {
		return
	}
	s.gatherClues()
	const briefSpacer, longSpacer = 300_000, 6_000_000 // in resources
	modular := stage{special: (*loop).congruences}
	curves := stage{special: func(l *loop) []*f.Term { return l.equations(highDegree) }}
	plan := []stage{
		{}, {pairs: true}, modular, {guarded: true}, {slopes: true}, {spacer: briefSpacer}, curves,
		{doubt: true, degree: 2, scaled: true}, {spacer: longSpacer},
	}
	if s.nonLinear() {
		for _, l := range s.loops {
			l.nonLinear = true
		}
		plan = []stage{
			{degree: 2}, modular, {degree: 2, scaled: true}, {degree: highDegree}, {degree: 2, pairs: true},
			{degree: 2, slopes: true}, {special: (*loop).costlyGeneralisations}, {degree: 2, guarded: true}, {spacer: briefSpacer},
		}
	}
	for _, next := range plan {
		if next.doubt {
			s.open = slices.DeleteFunc(s.open, func(c *clause) bool { return c.Refuted != nil && c.Refuted(nil) })
		}
		if s.done() {
			return
		}
		if s.attempt(next) {
			s.review()
		}
	}
}

func (s *search) done() bool { return len(s.open)+len(s.unranked) == 0 || s.stopped() }

// review tries the open clauses and rankings under what is known.
func (s *search) review() {
	s.open = slices.DeleteFunc(s.open, func(c *clause) bool {
		hypotheses := s.hypotheses(c, known)
		result := s.decide(hypotheses, c.Goal)
		if result.Status == prover.Unknown && !c.pressed && len(hypotheses) > len(c.facts) {
			c.pressed, result = true, s.press(hypotheses, c.Goal)
		}
		if result.Status == prover.Valid {
			s.proved = append(s.proved, debt{c, c.Goal, s.stage})
			return true
		}
		return result.Model != nil && c.Refuted != nil && c.Refuted(result.Model)
	})
	s.unranked = slices.DeleteFunc(s.unranked, s.rank)
}

// attempt adds the inductive candidates of one stage to what is known, and
// reports whether there were any.
func (s *search) attempt(next stage) (progress bool) {
	var solved map[*loop][]*f.Term
	if next.spacer > 0 {
		if solved = s.spacer(next.spacer); solved == nil {
			return false
		}
	}
	if next.special != nil {
		if solved = s.plausibleFrom(next.special); len(solved) == 0 {
			return false
		}
	}
	if next.scaled && len(s.system.Scalings) == 0 && !next.doubt {
		return false
	}
	for _, l := range s.loops {
		extra := solved[l]
		if next.scaled {
			extra = l.scalings(s.system.Scalings)
		}
		l.guesses = l.propose(next, extra)
		l.revision++
	}
	s.houdini(next.pairs || next.guarded)
	s.stage++
	stopped := s.stopped() // asked once, since the guesses are inductive only together
	for _, l := range s.loops {
		if kept := l.guesses.conjuncts(); len(kept) > 0 && !stopped {
			l.known, progress = append(l.known, kept...), true
			for _, conjunct := range kept {
				s.stageOf[member{l, conjunct}] = s.stage
			}
		}
		l.guesses = nil
	}
	return progress
}

// plausibleFrom returns the candidates of a source that no run breaks.
func (s *search) plausibleFrom(source func(*loop) []*f.Term) map[*loop][]*f.Term {
	found := map[*loop][]*f.Term{}
	for _, l := range s.loops {
		for _, claim := range source(l) {
			if !l.Closed && l.runsAllow(claim) {
				found[l] = append(found[l], claim)
			}
		}
	}
	return found
}

// nonLinear reports whether the clauses multiply or divide variables, or apply
// a function to integers, which polynomial equations treat as one more variable.
func (s *search) nonLinear() (found bool) {
	var roots []*f.Term
	for _, c := range slices.Concat(s.rules, s.open) {
		roots = append(append(roots, c.Goal), c.facts...)
	}
	f.Walk(func(t *f.Term) bool {
		found = found || t.Sort == f.IntSort && beyondLinear(t)
		return !found
	}, roots...)
	return found
}
