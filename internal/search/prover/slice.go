package prover

import (
	"iter"
	"maps"
	"slices"

	"github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/internal/core/lemma"
)

// The first slice is a summary: it stops at each abbreviation that has a
// hypothesis to itself, as a variable has after an assertion. Later ones grow
// from firstSlice subterms by a factor of sliceGrowth. One is worth trying only
// if the problem is sliceGain times its size, and above minSliced.
const (
	minSliced    = 300
	summarySlice = 39
	firstSlice   = 24
	sliceGrowth  = 5
	sliceGain    = 6
)

// slicesOf yields growing parts of a large problem, each as facts whose
// unsatisfiability proves the whole: some hypotheses are left out, and the
// abbreviations far from the goal become unknown constants.
func slicesOf(hypotheses *Facts, goal *formula.Term) iter.Seq[[]*formula.Term] {
	return func(yield func([]*formula.Term) bool) {
		if !hypotheses.larger(minSliced, goal) || !yield(slice(hypotheses, goal, summarySlice)) {
			return
		}
		for size := firstSlice; hypotheses.larger(size*sliceGain, goal); size *= sliceGrowth {
			if !yield(slice(hypotheses, goal, size)) {
				return
			}
		}
	}
}

// A slicer spreads from the goal, breadth first, through definitions and
// through the hypotheses that share a name with what it has.
type slicer struct {
	seen     map[*formula.Term]bool
	open     map[*formula.Term]bool // the abbreviations that keep their definition
	frontier []*formula.Term        // names, nearest first
	cut      map[*formula.Term]*formula.Term
}

func slice(hypotheses *Facts, goal *formula.Term, size int) []*formula.Term {
	s := slicer{seen: map[*formula.Term]bool{}, open: map[*formula.Term]bool{}, cut: map[*formula.Term]*formula.Term{}}
	mentions, taken := hypotheses.indexed().mentions, map[*Facts]bool{}
	own := names(goal.Definition())
	take := func(h *Facts) {
		taken[h] = true
		s.include(h.last)
		s.unfold(h.last)
	}
	spread := func(limit int) {
		for ; len(s.frontier) > 0 && len(s.seen) < limit; s.frontier = s.frontier[1:] {
			name := s.frontier[0]
			if size != summarySlice || mentions.get(name).alone == nil || slices.Contains(own, name) {
				s.unfold(name)
			}
			// A name that everything mentions must not use up the whole slice.
			for _, h := range mentions.get(name).few(1 + size/40) {
				take(h)
			}
		}
	}
	s.include(goal)
	spread(size * 2 / 3)
	for h, limit := hypotheses, len(s.seen)+size/6; h.length > max(0, hypotheses.length-size) && len(s.seen) < limit; h = h.earlier {
		take(h)
	}
	spread(size)
	var facts []*formula.Term
	for _, h := range slices.SortedFunc(maps.Keys(taken), func(a, b *Facts) int { return a.length - b.length }) {
		facts = append(facts, s.generalise(h.last))
	}
	return append(facts, formula.Not(s.generalise(goal)))
}

func isName(t *formula.Term) bool { return t.Op == formula.OpNamed || t.Op == formula.OpSymbol }

// names returns the symbols and abbreviations that t shows.
func names(t *formula.Term) (found []*formula.Term) {
	formula.Walk(func(u *formula.Term) bool {
		if isName(u) {
			found = append(found, u)
		}
		return !isName(u)
	}, t)
	return found
}

func (s *slicer) include(t *formula.Term) {
	if s.seen[t] {
		return
	}
	s.seen[t] = true
	if isName(t) {
		s.frontier = append(s.frontier, t)
		return
	}
	for _, arg := range t.Args {
		s.include(arg)
	}
}

func (s *slicer) unfold(t *formula.Term) {
	if t.Op == formula.OpNamed {
		s.open[t] = true
		s.include(t.Args[0])
	}
}

// generalise replaces the abbreviations that are not open by fresh constants.
// The original is an instance of the result.
func (s *slicer) generalise(t *formula.Term) *formula.Term {
	result, ok := s.cut[t]
	switch {
	case ok:
	case t.Op == formula.OpNamed && !s.open[t]:
		result = lemma.Fresh(t.Name, t.Sort)
	default:
		result = t.MapArgs(s.generalise)
	}
	s.cut[t] = result
	return result
}
