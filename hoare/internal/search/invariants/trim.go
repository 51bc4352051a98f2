package invariants

// This file cuts what is known down to what the proved clauses need.

import (
	"cmp"
	"slices"
	"strings"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// A member is one conjunct of one loop's invariant.
type member struct {
	loop     *loop
	conjunct *f.Term
}

func of(members []member) func(*loop) []*f.Term {
	return func(l *loop) (conjuncts []*f.Term) {
		for _, m := range members {
			if m.loop == l {
				conjuncts = append(conjuncts, m.conjunct)
			}
		}
		return conjuncts
	}
}

// A debt is a goal that the needed conjuncts must prove in a clause.
type debt struct {
	clause *clause
	goal   *f.Term
	stage  int // what was known after it is enough
}

func (s *search) debtsOf(m member) (debts []debt) {
	for _, rule := range s.rules {
		if rule.head == m.loop {
			debts = append(debts, debt{rule, m.loop.at(owed(m.conjunct), rule.Goal.Args), s.stageOf[m]})
		}
	}
	return debts
}

func (s *search) pays(members []member, d debt) bool {
	return s.proves(s.hypotheses(d.clause, of(members)), d.goal)
}

func (s *search) trim() {
	debts := slices.DeleteFunc(slices.Clone(s.proved), func(d debt) bool { return len(d.clause.uses) == 0 })
	var needed []member
	for queue := slices.Clone(debts); len(queue) > 0; queue = queue[1:] {
		for _, m := range s.support(needed, queue[0]) {
			needed, queue = append(needed, m), append(queue, s.debtsOf(m)...)
		}
	}
	needed = s.withoutRedundant(needed, debts)
	for _, l := range s.loops {
		// Bounds come first, since they show a reader that the rest is defined.
		l.Solution = of(needed)(l)
		slices.SortStableFunc(l.Solution, func(a, b *f.Term) int { return cmp.Compare(weight(a), weight(b)) })
	}
}

// support returns the simplest conjuncts that, with those in have, pay a debt.
func (s *search) support(have []member, d debt) []member {
	var offered []member
	for _, use := range d.clause.uses {
		l := s.loopOf[use.Func]
		for _, conjunct := range l.known {
			if m := (member{l, conjunct}); s.stageOf[m] <= d.stage && !slices.Contains(have, m) && !slices.Contains(offered, m) {
				offered = append(offered, m)
			}
		}
	}
	if len(offered) == 0 || s.pays(have, d) {
		return nil
	}
	slices.SortStableFunc(offered, func(a, b member) int { return cmp.Compare(weight(a.conjunct), weight(b.conjunct)) })
	chosen := s.explain(have, offered, false, d)
	if len(chosen) < len(offered) && !s.pays(slices.Concat(have, chosen), d) {
		return offered // the prover is not monotonic, or has run out of time
	}
	return chosen
}

// explain is Junker's QuickXplain: a minimal part of offered, by preference the
// earliest, that pays the debt together with have.
func (s *search) explain(have, offered []member, grown bool, d debt) []member {
	if grown && s.pays(have, d) {
		return nil
	}
	if len(offered) == 1 {
		return offered
	}
	early, late := offered[:len(offered)/2], offered[len(offered)/2:]
	late = s.explain(slices.Concat(have, early), late, true, d)
	return slices.Concat(s.explain(slices.Concat(have, late), early, len(late) > 0, d), late)
}

// withoutRedundant drops each conjunct that later choices made needless.
func (s *search) withoutRedundant(needed []member, debts []debt) []member {
	for i := len(needed) - 2; i >= 0; i-- {
		rest, all := slices.Delete(slices.Clone(needed), i, i+1), slices.Clone(debts)
		for _, m := range rest {
			all = append(all, s.debtsOf(m)...)
		}
		if !slices.ContainsFunc(all, func(d debt) bool {
			uses := slices.ContainsFunc(d.clause.uses, func(use *f.Term) bool { return s.loopOf[use.Func] == needed[i].loop })
			return uses && !s.pays(rest, d)
		}) {
			needed = rest
		}
	}
	return needed
}

// weight orders conjuncts by how much they ask of a reader.
func weight(t *f.Term) int {
	total := 1
	switch {
	case t.Op == f.OpInt && t.Value.BitLen() > 1, t.Op == f.OpMod:
		total = 3
	case t.Op == f.OpSymbol && strings.Contains(t.Name, "("):
		total = 3 // such as old(x)
	case t.Op == f.OpImplies || t.Op == f.OpOr || t.IsQuantifier():
		total = 8
	}
	for _, arg := range t.Args {
		total += weight(arg)
	}
	return total
}
