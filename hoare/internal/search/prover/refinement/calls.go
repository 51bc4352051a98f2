package refinement

import (
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
)

// maxComparisons bounds the pairs of calls that are compared in a round.
const maxComparisons = 4

// compareCalls offers compare each pair of calls of one function, before a
// generation, that the case gives different values. Those of the goal come first.
func (e *engine) compareCalls(c *modelCase, limit int, compare func(s, t *f.Term, generation int) bool) (progress bool) {
	left := maxComparisons
	calls := map[*f.Func][]*f.Term{}
	for _, t := range c.terms {
		if t.Op != f.OpApply || len(t.Args) == 0 || e.nodes[t].generation >= limit {
			continue
		}
		for _, other := range calls[t.Func] {
			generation := max(e.nodes[t].generation, e.nodes[other].generation)
			if left > 0 && e.phase.instances > 0 && !c.same(t, other) && compare(t, other, generation) {
				left--
			}
		}
		calls[t.Func] = append(calls[t.Func], t)
	}
	return left < maxComparisons
}

// compareArguments asks for extensionality where two calls differ only in
// arrays that nothing in the case tells apart.
func (e *engine) compareArguments(c *modelCase, limit int) bool {
	return e.compareCalls(c, limit, func(s, t *f.Term, generation int) (told bool) {
		for _, q := range c.doubtfulEqualities(s, t) {
			e.register(q, none, min(concrete, 1+generation))
			told = e.witness(q, s) || told
		}
		return told
	})
}

// doubtfulEqualities returns the equalities of arrays that would make two
// calls congruent, unless the case refutes one.
func (c *modelCase) doubtfulEqualities(s, t *f.Term) (equalities []*f.Term) {
	for i, a := range s.Args {
		switch b := t.Args[i]; {
		case c.same(a, b):
		case a.Sort.Depth == 0 || c.distinguishes(c.value(a), c.value(b), a.Sort):
			return nil
		default:
			equalities = append(equalities, f.Eq(a, b))
		}
	}
	return equalities
}

// frameCalls asks where a recursive function sees the difference between two
// calls that differ only in arrays, which must be alike.
func (e *engine) frameCalls(c *modelCase, limit int, alike func(a, b *f.Term) bool) bool {
	return e.compareCalls(c, limit, func(s, t *f.Term, generation int) bool {
		if e.phase.unframed || !s.Func.Recursive || e.framed[[2]*f.Term{s, t}] {
			return false
		}
		for i, a := range s.Args {
			if b := t.Args[i]; !c.same(a, b) && (a.Sort.Depth == 0 || !alike(a, b)) {
				return false
			}
		}
		e.framed[[2]*f.Term{s, t}], e.framed[[2]*f.Term{t, s}] = true, true
		e.phase.instances--
		e.result.Method = "instantiation"
		return e.tell(lemma.Frame(s, t), s, generation)
	})
}

// sameOrigin reports whether two arrays come from one by stores and appends.
func (c *modelCase) sameOrigin(a, b *f.Term) bool {
	origin := func(array *f.Term) *f.Term {
		for {
			switch array.Op {
			case f.OpNamed, f.OpSet, f.OpAppend:
				array = array.Args[0]
			case f.OpIte:
				array = c.branch(array)
			default:
				return array
			}
		}
	}
	return c.same(origin(a), origin(b))
}
