package semantics

// This file takes apart a goal whose sides are in normal form.

import (
	"slices"

	"github.com/impexc/impexc/lang"
)

// prove returns a chain from the left side of goal to the right. Its steps may
// be weaker than goal, as far as the sides allow strengthening.
func (s *searcher) prove(goal Equation) (chain, bool) {
	if sameTerm(goal.Left, goal.Right) {
		return nil, true
	}
	if s.exhausted() || s.depth > searchDepth {
		return nil, false
	}
	goal.Relation |= idleWeakness(goal.Left, goal.Right)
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

func (s *searcher) reduce(goal Equation) (chain, bool) {
	forth, back := s.normalise(goal.Left, goal.Relation), s.normalise(goal.Right, goal.Relation)
	if len(forth)+len(back) > 0 {
		middle, ok := s.proveAt(wholeOf(forth.end(goal.Left)), back.end(goal.Right), goal.Relation)
		return slices.Concat(forth, middle, back.reversed(goal.Right)), ok
	}
	for _, way := range []func(Equation) (chain, bool){s.byCommonEnds, s.byParts, s.byCommonMiddle, s.byCases, s.byExtension} {
		if moves, ok := way(goal); ok {
			return moves, true
		}
	}
	return nil, false
}

// proveAt turns what is in the window into target.
func (s *searcher) proveAt(w window, target *Term, relation lang.Relation) (chain, bool) {
	t := w.term()
	if !sameType(t, target) {
		return nil, false
	}
	moves, ok := s.prove(Equation{t, target, w.slack(relation)})
	if !ok {
		return nil, false
	}
	return s.embed(w, moves, relation)
}

// isBarrier reports whether observing a term gets stuck at this atom.
func isBarrier(atom *Term) bool {
	return slices.Contains([]Kind{Unknown, Tag, Copair, Down, Loop}, atom.Kind)
}

// byCommonEnds drops all that the sides share at their ends, or else only as
// much as takes the barriers there with it.
func (s *searcher) byCommonEnds(goal Equation) (chain, bool) {
	a, b := atomsOf(goal.Left), atomsOf(goal.Right)
	prefix, suffix := commonEnds(goal.Left, goal.Right)
	shorter := min(len(a), len(b))
	cuts := including(nil, [2]int{prefix, min(suffix, shorter-prefix)}, [2]int{min(prefix, shorter-suffix), suffix})
	for _, cut := range slices.Clone(cuts) {
		for cut[0] > 0 && !isBarrier(a[cut[0]-1]) {
			cut[0]--
		}
		for cut[1] > 0 && !isBarrier(a[len(a)-cut[1]]) {
			cut[1]--
		}
		cuts = including(cuts, cut)
	}
	for _, cut := range without(cuts, func(cut [2]int) bool { return cut == [2]int{} }) {
		w := wholeOf(goal.Left).over(cut[0], len(a)-cut[1])
		if moves, ok := s.proveAt(w, segment(goal.Right, cut[0], len(b)-cut[1]), goal.Relation); ok {
			return moves, true
		}
	}
	return nil, false
}

// byParts is congruence, for sides that end in the same constructor and are otherwise alike.
func (s *searcher) byParts(goal Equation) (moves chain, ok bool) {
	a, b := atomsOf(goal.Left), atomsOf(goal.Right)
	last := len(a) - 1
	if last < 0 || len(a) != len(b) || !hasParts(a[last]) || a[last].Kind != b[last].Kind || !slices.EqualFunc(a[:last], b[:last], sameAtom) {
		return nil, false
	}
	for i, target := range b[last].Parts {
		more, ok := s.proveAt(wholeOf(moves.end(goal.Left)).over(last, last+1).inside(i), target, goal.Relation)
		if !ok {
			return nil, false
		}
		moves = append(moves, more...)
	}
	return moves, true
}

// byCommonMiddle proves apart what comes before and after a barrier of both sides.
func (s *searcher) byCommonMiddle(goal Equation) (chain, bool) {
	a, b := atomsOf(goal.Left), atomsOf(goal.Right)
	prefix, _ := commonEnds(goal.Left, goal.Right)
	for i := prefix; i < len(a); i++ {
		j := slices.IndexFunc(b[prefix:], func(atom *Term) bool { return isBarrier(atom) && sameAtom(atom, a[i]) })
		if j < 0 {
			continue
		}
		before, ok := s.proveAt(wholeOf(goal.Left).over(0, i), segment(goal.Right, 0, prefix+j), goal.Relation)
		if !ok {
			return nil, false
		}
		after, ok := s.proveAt(wholeOf(before.end(goal.Left)), goal.Right, goal.Relation)
		return slices.Concat(before, after), ok
	}
	return nil, false
}

// byCases makes one side start with the test that the other starts with.
func (s *searcher) byCases(goal Equation) (chain, bool) {
	return eitherWay(goal, func(goal Equation) (chain, bool) {
		test, _, _, ok := splitTest(goal.Right)
		if !ok || require("", slices.Concat(droppable, repeatable), test) != nil || !noCatcher.holds(goal.Left) {
			return nil, false
		}
		l, skip := goal.Left, identity(unitType)
		moves := chain{
			{to: then(test, copair(skip, skip), l), reason: reason{rule: "unit"}},
			{to: branch(test, l, l), reason: reason{rule: "copair_compose"}},
		}.direct(l)
		moves = append(moves, s.rewrite(wholeOf(moves.end(l)), lang.Strong, "retest")...)
		rest, ok := s.byParts(Equation{moves.end(l), goal.Right, goal.Relation})
		return append(moves, rest...), ok
	})
}

// byExtension compares the sides argument by argument, or result by result.
func (s *searcher) byExtension(goal Equation) (chain, bool) {
	from, to := goal.Left.From.Kind, goal.Left.To.Kind
	var name string
	switch {
	case goal.Relation&weakExceptions == 0 && from == VoidType:
		name = "coobserve"
	case goal.Relation&weakExceptions == 0:
		name = "coeffect"
	case from == SumType:
		name = "copair_unique"
	case goal.Relation&weakState == 0 && to == UnitType:
		name = "observe"
	case goal.Relation&weakState == 0:
		name = "effect"
	case to == ProductType:
		name = "pair_unique"
	default:
		return nil, false
	}
	return s.byRule(name, goal)
}

// byRule is one step by a rule, whose premises it proves.
func (s *searcher) byRule(name string, goal Equation) (chain, bool) {
	needed, err := rules[name].premises(goal.Left, goal.Right, s.givens)
	if err != nil {
		return nil, false
	}
	m := move{to: goal.Right, relation: rules[name].relation, reason: reason{rule: name}}
	for _, p := range needed {
		p.Relation &^= p.passes &^ goal.Relation
		moves, ok := s.prove(p.Equation)
		switch {
		case !ok:
			return nil, false
		case len(moves) == 1 && len(moves[0].premises) == 0:
			m.premises = append(m.premises, moves[0].reason)
		case len(moves) > 0:
			m.premises = append(m.premises, s.lemma(p.Left, moves))
		}
		m.relation |= moves.weakness(p.Left) & p.passes
	}
	m.relation &^= idleWeakness(goal.Left, goal.Right)
	return chain{m}, true
}
