package prover

import (
	"iter"
	"maps"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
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

// larger reports whether a problem has more than limit subterms.
func larger(limit int, p evidence.Problem) bool {
	if p.Facts().Len() >= limit {
		return true
	}
	terms := []*formula.Term{p.Goal()}
	for f := p.Facts(); f.Len() > 0; f = f.Earlier() {
		terms = append(terms, f.Last())
	}
	return formula.Larger(limit, terms...)
}

// slicesOf yields growing parts of a large problem, each of which proves the
// whole: some hypotheses are left out, and the abbreviations far from the goal
// become unknown constants. With each come the hypotheses that it keeps, as p has them.
func slicesOf(p evidence.Problem) iter.Seq2[evidence.Problem, []*formula.Term] {
	return func(yield func(evidence.Problem, []*formula.Term) bool) {
		if !larger(minSliced, p) || !yield(slice(p, summarySlice)) {
			return
		}
		for size := firstSlice; larger(size*sliceGain, p); size *= sliceGrowth {
			if !yield(slice(p, size)) {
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
}

func slice(p evidence.Problem, size int) (evidence.Problem, []*formula.Term) {
	hypotheses, goal := p.Facts(), p.Goal()
	s := slicer{seen: map[*formula.Term]bool{}, open: map[*formula.Term]bool{}}
	mentions, taken := mentionsIn(hypotheses), map[*evidence.Facts]bool{}
	own := names(goal.Definition())
	take := func(h *evidence.Facts) {
		taken[h] = true
		s.include(h.Last())
		s.unfold(h.Last())
	}
	spread := func(limit int) {
		for ; len(s.frontier) > 0 && len(s.seen) < limit; s.frontier = s.frontier[1:] {
			name := s.frontier[0]
			if size != summarySlice || mentions.Get(name).alone == nil || slices.Contains(own, name) {
				s.unfold(name)
			}
			// A name that everything mentions must not use up the whole slice.
			for _, h := range mentions.Get(name).few(1 + size/40) {
				take(h)
			}
		}
	}
	s.include(goal)
	spread(size * 2 / 3)
	for h, limit := hypotheses, len(s.seen)+size/6; h.Len() > max(0, hypotheses.Len()-size) && len(s.seen) < limit; h = h.Earlier() {
		take(h)
	}
	spread(size)
	var kept []*formula.Term
	for _, h := range slices.SortedFunc(maps.Keys(taken), func(a, b *evidence.Facts) int { return a.Len() - b.Len() }) {
		kept = append(kept, h.Last())
	}
	return p.Slice(kept, func(abbreviation *formula.Term) bool { return s.open[abbreviation] }), kept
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
