package ground

import (
	"maps"
	"slices"
)

// learn adds the clause that a conflict teaches, at its first unique implication
// point, and goes back to where that propagates. It reports whether the conflict
// rests on any decision.
func (s *search) learn(conflict *clause) bool {
	level := s.deepest(conflict.literals)
	if level == 0 {
		return false
	}
	s.conflicts++
	s.backtrack(level)
	learnt, seen, open := &clause{literals: []literal{0}, chain: []*clause{conflict}}, map[int]bool{}, 0
	for place := len(s.trail) - 1; ; place-- {
		for _, l := range learnt.chain[len(learnt.chain)-1].literals {
			switch a := s.atom(l); {
			case seen[l.index()] || a.level == 0:
				continue
			case a.level == level:
				open++
			default:
				learnt.literals = append(learnt.literals, l)
			}
			seen[l.index()] = true
		}
		for !seen[s.trail[place].index()] {
			place--
		}
		if open--; open == 0 {
			learnt.literals[0] = s.trail[place].not()
			break
		}
		learnt.chain = append(learnt.chain, s.atom(s.trail[place]).reason)
	}
	slices.SortFunc(learnt.literals, func(a, b literal) int { return s.atom(b).place - s.atom(a).place })
	s.shorten(learnt, seen)
	slices.Reverse(learnt.chain)
	for _, link := range learnt.chain {
		for _, l := range link.literals {
			if s.atom(l).level == 0 {
				learnt.givens = append(learnt.givens, l.index())
			}
		}
	}

	for _, i := range slices.SortedFunc(maps.Keys(seen), func(i, j int) int { return s.atoms[i].rank - s.atoms[j].rank }) {
		s.promote(i)
	}
	s.backtrack(s.deepest(learnt.literals[1:]))
	if len(learnt.literals) > 1 {
		s.watch(learnt)
	}
	s.assign(learnt.literals[0], learnt)
	return true
}

func (s *search) deepest(literals []literal) (level int) {
	for _, l := range literals {
		level = max(level, s.atom(l).level)
	}
	return level
}

// shorten drops the literals that the others imply in one step.
func (s *search) shorten(learnt *clause, seen map[int]bool) {
	isNew := func(l literal) bool { return !seen[l.index()] && s.atom(l).level > 0 }
	kept := learnt.literals[:1]
	for _, l := range learnt.literals[1:] {
		if reason := s.atom(l).reason; reason == nil || slices.ContainsFunc(reason.literals, isNew) {
			kept = append(kept, l)
		} else {
			learnt.chain = append(learnt.chain, reason)
		}
	}
	learnt.literals = kept
}
