package invariants

// This file weakens the guesses until they are inductive. A model of a broken
// rule is a state that the invariant must admit, which is learnt like one from
// a run: it drops the candidates that it breaks and widens the others.

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/search/prover"
)

func knownAndGuessed(l *loop) []*f.Term { return slices.Concat(l.known, l.guesses.conjuncts()) }

// houdini, if the guesses are many, checks the linear ones without non-linear
// arithmetic, which would make each of many questions slow.
func (s *search) houdini(many bool) {
	for changed := true; changed && !s.stopped(); {
		changed = false
		for _, rule := range s.rules {
			for !s.stopped() && s.weaken(rule, many) {
				changed = true
			}
		}
	}
}

// weaken checks the guesses of a rule's head, and reports whether it had to change any.
func (s *search) weaken(rule *clause, many bool) (changed bool) {
	revision := 1
	for _, use := range rule.uses {
		revision += s.loopOf[use.Func].revision
	}
	var easy, hard []*f.Term
	for _, conjunct := range rule.head.guesses.conjuncts() {
		switch {
		case rule.held[conjunct] == revision:
		case costly(conjunct):
			hard = append(hard, conjunct)
		default:
			easy = append(easy, conjunct)
		}
	}
	if len(easy)+len(hard) == 0 {
		return false
	}
	hypotheses := s.hypotheses(rule, knownAndGuessed)
	plain := hypotheses
	if many {
		plain = s.hypotheses(rule, func(l *loop) []*f.Term {
			return slices.DeleteFunc(knownAndGuessed(l), func(t *f.Term) bool { return costly(t) && !readsArray(t) })
		})
	}
	if changed = s.check(rule, plain, easy, revision); !changed {
		for i := range hard {
			// The hypotheses may be out of date by now, but what fails under
			// them fails under fewer too.
			if slices.Contains(rule.head.guesses.conjuncts(), hard[i]) {
				changed = s.check(rule, hypotheses, hard[i:i+1], revision) || changed
			}
		}
	}
	if changed {
		rule.head.revision++
	}
	return changed
}

// check tries conjuncts all at once, and by halves if that tells nothing.
func (s *search) check(rule *clause, hypotheses, conjuncts []*f.Term, revision int) (changed bool) {
	if len(conjuncts) == 0 || s.stopped() {
		return false
	}
	l := rule.head
	result := s.decide(hypotheses, l.at(owed(conjuncts...), rule.Goal.Args))
	if result.Status == prover.Valid {
		for _, conjunct := range conjuncts {
			rule.held[conjunct] = revision
		}
		return false
	}
	if result.Status == prover.Invalid {
		if admitted := stateAt(&l.Unknown, rule.Goal.Args, result.Model); admitted != nil && l.guesses.learn(admitted) {
			return true
		}
	}
	if len(conjuncts) == 1 {
		l.guesses.ban(conjuncts[0])
		return true
	}
	half := len(conjuncts) / 2
	changed = s.check(rule, hypotheses, conjuncts[:half], revision)
	return s.check(rule, hypotheses, conjuncts[half:], revision) || changed
}

// costly reports whether a conjunct is better proved alone. Lengths of arrays
// are as good as variables.
func costly(conjunct *f.Term) (found bool) {
	f.Walk(func(t *f.Term) bool {
		found = found || beyondLinear(t)
		return !found && t.Op != f.OpLen
	}, conjunct)
	return found
}

// owed is what must be shown of conjuncts: that they are defined, and true.
func owed(conjuncts ...*f.Term) *f.Term {
	parts := make([]*f.Term, len(conjuncts))
	for i, conjunct := range conjuncts {
		parts[i] = f.And(defined(conjunct), conjunct)
	}
	return f.And(parts...)
}

// defined says that t, evaluated as the language would, meets no bad index,
// zero divisor or function outside its domain.
func defined(t *f.Term) *f.Term {
	switch t.Op {
	case f.OpAnd, f.OpOr, f.OpImplies:
		all := f.True
		for _, part := range slices.Backward(t.Args) {
			goesOn := part
			if t.Op == f.OpOr {
				goesOn = f.Not(part)
			}
			all = f.And(defined(part), f.Implies(goesOn, all))
		}
		return all
	case f.OpIte:
		return f.And(defined(t.Args[0]), f.Ite(t.Args[0], defined(t.Args[1]), defined(t.Args[2])))
	case f.OpForall, f.OpExists:
		all := f.Forall(t.Args[0], defined(t.Args[1]), t.Args[2:]...)
		if len(t.Args) > 2 {
			all = f.And(defined(t.Args[2]), defined(t.Args[3]), all)
		}
		return all
	}
	var parts []*f.Term
	for _, arg := range t.Args {
		parts = append(parts, defined(arg))
	}
	switch {
	case t.Op == f.OpGet:
		parts = append(parts, f.InRange(t.Args[0], t.Args[1]))
	case t.Op == f.OpDiv || t.Op == f.OpMod:
		parts = append(parts, f.Ne(t.Args[1], f.Zero))
	case t.Op == f.OpFill:
		parts = append(parts, f.Le(f.Zero, t.Args[0]))
	case t.Op == f.OpApply && t.Func.Body != nil:
		domain, body := t.Unfold()
		if !t.Func.Recursive {
			domain = defined(body)
		}
		parts = append(parts, domain)
	}
	return f.And(parts...)
}
