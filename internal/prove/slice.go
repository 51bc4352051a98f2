package prove

import (
	"iter"
	"slices"

	"github.com/impexc/impexc/internal/formula"
	"github.com/impexc/impexc/internal/lemma"
)

// Slices grow from firstSlice subterms by a factor of sliceGrowth. One is
// worth trying only if the problem is sliceGain times its size, and above minSliced.
const (
	minSliced   = 300
	firstSlice  = 24
	sliceGrowth = 5
	sliceGain   = 6
)

// slicesOf yields growing parts of a large problem, each as facts whose
// unsatisfiability proves the whole: some hypotheses are left out, and the
// abbreviations far from the goal become unknown constants.
func slicesOf(p Problem) iter.Seq[[]*formula.Term] {
	return func(yield func([]*formula.Term) bool) {
		all := append(slices.Clone(p.Hypotheses), p.Goal)
		for size := firstSlice; formula.Larger(max(minSliced, size*sliceGain), all...); size *= sliceGrowth {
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
	cut      map[*formula.Term]*formula.Term
}

func slice(p Problem, size int) []*formula.Term {
	s := slicer{seen: map[*formula.Term]bool{}, open: map[*formula.Term]bool{}, cut: map[*formula.Term]*formula.Term{}}
	// The oldest hypotheses are the precondition, and the newest the path.
	candidates := p.Hypotheses
	if len(candidates) > size {
		candidates = slices.Concat(candidates[:size/4], candidates[len(candidates)-size*3/4:])
	}
	mentions := map[*formula.Term][]int{}
	for i, h := range slices.Backward(candidates) {
		for _, name := range names(h.Definition()) {
			mentions[name] = append(mentions[name], i)
		}
	}
	taken := make([]bool, len(candidates))
	take := func(i int) {
		taken[i] = true
		s.include(candidates[i])
		s.unfold(candidates[i])
	}
	spread := func(limit int) {
		for ; len(s.frontier) > 0 && len(s.seen) < limit; s.frontier = s.frontier[1:] {
			name := s.frontier[0]
			s.unfold(name)
			// A name that everything mentions must not use up the whole slice.
			users := mentions[name]
			if few := 1 + size/40; len(users) > 2*few {
				users = slices.Concat(users[:few], users[len(users)-few:])
			}
			for _, i := range users {
				take(i)
			}
		}
	}
	s.include(p.Goal)
	spread(size * 2 / 3)
	for i, limit := len(candidates)-1, len(s.seen)+size/6; i >= 0 && len(s.seen) < limit; i-- {
		take(i)
	}
	spread(size)
	var facts []*formula.Term
	for i, h := range candidates {
		if taken[i] {
			facts = append(facts, s.generalise(h))
		}
	}
	return append(facts, formula.Not(s.generalise(p.Goal)))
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
