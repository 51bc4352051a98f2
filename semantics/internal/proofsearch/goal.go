package proofsearch

// This file takes apart a goal whose sides are in normal form.

import (
	"slices"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
	"github.com/impexc/impexc/semantics/internal/window"
)

// prove returns a chain from the left side of goal to the right. Its steps may
// be weaker than goal, as far as the sides allow strengthening.
func (s *searcher) prove(goal term.Equation) (chain, bool) {
	if term.Same(goal.Left, goal.Right) {
		return nil, true
	}
	if s.exhausted() || s.depth > searchDepth {
		return nil, false
	}
	goal.Relation |= kernel.IdleWeakness(goal.Left, goal.Right)
	key := s.key(goal.Relation, goal.Left, goal.Right)
	if d, tried := s.goals[key]; tried {
		if d == nil {
			return nil, false
		}
		return d.moves, true
	}
	s.goals[key] = nil
	s.depth++
	moves, ok := s.reduce(goal)
	s.depth--
	if !ok {
		return nil, false
	}
	moves = moves.direct(goal.Left)
	s.goals[key] = &draft{claim: goal, moves: moves}
	return moves, true
}

func (s *searcher) reduce(goal term.Equation) (chain, bool) {
	forth, back := s.normalise(goal.Left, goal.Relation), s.normalise(goal.Right, goal.Relation)
	if len(forth)+len(back) > 0 {
		middle, ok := s.proveAt(window.Whole(forth.end(goal.Left)), back.end(goal.Right), goal.Relation)
		return slices.Concat(forth, middle, back.reversed(goal.Right)), ok
	}
	for _, way := range []func(term.Equation) (chain, bool){s.byCommonEnds, s.byParts, s.byCommonMiddle, s.byCases, s.byExtension} {
		if moves, ok := way(goal); ok {
			return moves, true
		}
	}
	return nil, false
}

// proveAt turns what is in the window into target.
func (s *searcher) proveAt(w window.Window, target term.Term, relation lang.Relation) (chain, bool) {
	t := w.Term()
	if !term.SameType(t, target) {
		return nil, false
	}
	moves, ok := s.prove(term.Equation{Left: t, Right: target, Relation: w.Slack(relation)})
	if !ok {
		return nil, false
	}
	return s.embed(w, moves, relation)
}

// isBarrier reports whether observing a term gets stuck at this atom.
func isBarrier(atom term.Term) bool {
	return slices.Contains([]term.Kind{term.Unknown, term.Tag, term.Copair, term.Down, term.Loop}, atom.Kind())
}

// byCommonEnds drops all that the sides share at their ends, or else only as
// much as takes the barriers there with it.
func (s *searcher) byCommonEnds(goal term.Equation) (chain, bool) {
	a, b := goal.Left.Atoms(), goal.Right.Atoms()
	prefix, suffix := window.CommonEnds(goal.Left, goal.Right)
	shorter := min(len(a), len(b))
	cuts := term.Including(nil, [2]int{prefix, min(suffix, shorter-prefix)}, [2]int{min(prefix, shorter-suffix), suffix})
	for _, cut := range slices.Clone(cuts) {
		for cut[0] > 0 && !isBarrier(a[cut[0]-1]) {
			cut[0]--
		}
		for cut[1] > 0 && !isBarrier(a[len(a)-cut[1]]) {
			cut[1]--
		}
		cuts = term.Including(cuts, cut)
	}
	for _, cut := range slices.DeleteFunc(cuts, func(cut [2]int) bool { return cut == [2]int{} }) {
		w := window.Whole(goal.Left).Over(cut[0], len(a)-cut[1])
		if moves, ok := s.proveAt(w, goal.Right.Segment(cut[0], len(b)-cut[1]), goal.Relation); ok {
			return moves, true
		}
	}
	return nil, false
}

// byParts is congruence, for sides that end in the same constructor and are otherwise alike.
func (s *searcher) byParts(goal term.Equation) (moves chain, ok bool) {
	a, b := goal.Left.Atoms(), goal.Right.Atoms()
	last := len(a) - 1
	if last < 0 || len(a) != len(b) || !a[last].HasParts() || a[last].Kind() != b[last].Kind() || !slices.EqualFunc(a[:last], b[:last], term.Same) {
		return nil, false
	}
	for i, target := range b[last].Parts() {
		more, ok := s.proveAt(window.Whole(moves.end(goal.Left)).Over(last, last+1).Inside(i), target, goal.Relation)
		if !ok {
			return nil, false
		}
		moves = append(moves, more...)
	}
	return moves, true
}

// byCommonMiddle proves apart what comes before and after a barrier of both sides.
func (s *searcher) byCommonMiddle(goal term.Equation) (chain, bool) {
	a, b := goal.Left.Atoms(), goal.Right.Atoms()
	prefix, _ := window.CommonEnds(goal.Left, goal.Right)
	for i := prefix; i < len(a); i++ {
		j := slices.IndexFunc(b[prefix:], func(atom term.Term) bool { return isBarrier(atom) && term.Same(atom, a[i]) })
		if j < 0 {
			continue
		}
		before, ok := s.proveAt(window.Whole(goal.Left).Over(0, i), goal.Right.Segment(0, prefix+j), goal.Relation)
		if !ok {
			return nil, false
		}
		after, ok := s.proveAt(window.Whole(before.end(goal.Left)), goal.Right, goal.Relation)
		return slices.Concat(before, after), ok
	}
	return nil, false
}

// byCases makes one side start with the test that the other starts with.
func (s *searcher) byCases(goal term.Equation) (chain, bool) {
	return eitherWay(goal, func(goal term.Equation) (chain, bool) {
		test, _, _, ok := goal.Right.SplitTest()
		if !ok || !(kernel.Droppable | kernel.Repeatable).Holds(test) || !kernel.NoCatcher.Holds(goal.Left) {
			return nil, false
		}
		l, skip := goal.Left, term.NewIdentity(term.Unit())
		moves := chain{
			{to: term.Then(test, term.Build(term.Copair, skip, skip), l), reason: reason{rule: "unit"}},
			{to: term.Branch(test, l, l), reason: reason{rule: "copair_compose"}},
		}.direct(l)
		moves = append(moves, s.rewrite(window.Whole(moves.end(l)), lang.Strong, "retest")...)
		rest, ok := s.byParts(term.Equation{Left: moves.end(l), Right: goal.Right, Relation: goal.Relation})
		return append(moves, rest...), ok
	})
}

// byExtension compares the sides argument by argument, or result by result.
func (s *searcher) byExtension(goal term.Equation) (chain, bool) {
	from, to := goal.Left.From().Kind(), goal.Left.To().Kind()
	var name string
	switch {
	case goal.Relation&lang.WeakForExceptions == 0 && from == term.VoidType:
		name = "coobserve"
	case goal.Relation&lang.WeakForExceptions == 0:
		name = "coeffect"
	case from == term.SumType:
		name = "copair_unique"
	case goal.Relation&lang.WeakForState == 0 && to == term.UnitType:
		name = "observe"
	case goal.Relation&lang.WeakForState == 0:
		name = "effect"
	case to == term.ProductType:
		name = "pair_unique"
	default:
		return nil, false
	}
	return s.byRule(name, goal)
}

// byRule is one step by a rule, whose premises it proves.
func (s *searcher) byRule(name string, goal term.Equation) (chain, bool) {
	needed, err := kernel.RuleNamed(name).Premises(goal.Left, goal.Right, s.Givens)
	if err != nil {
		return nil, false
	}
	m := move{to: goal.Right, relation: kernel.RuleNamed(name).Relation(), reason: reason{rule: name}}
	for _, p := range needed {
		p.Relation &^= p.Passes &^ goal.Relation
		moves, ok := s.prove(p.Equation)
		switch {
		case !ok:
			return nil, false
		case len(moves) == 1 && len(moves[0].premises) == 0:
			m.premises = append(m.premises, moves[0].reason)
		case len(moves) > 0:
			m.premises = append(m.premises, s.lemma(p.Left, moves))
		}
		m.relation |= moves.weakness(p.Left) & p.Passes
	}
	m.relation &^= kernel.IdleWeakness(goal.Left, goal.Right)
	return chain{m}, true
}
