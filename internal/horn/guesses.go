package horn

import (
	"slices"

	f "github.com/impexc/impexc/internal/formula"
	"github.com/impexc/impexc/internal/lemma"
)

const (
	maxGuards = 14
	// maxCostly bounds the candidates of one loop that each need a proof of their own.
	maxCostly = 32
	// regionStates is enough to place bounds; polynomials take all states.
	regionStates = 120
)

// Guesses are the candidates for one loop in one stage.
type guesses struct {
	regions []*region // the first has no guard
	skip    map[*f.Term]bool
	current []*f.Term
	stale   bool
}

func (l *loop) propose(next stage, solved []*f.Term) *guesses {
	g := &guesses{skip: map[*f.Term]bool{}, stale: true}
	if l.Closed {
		return g
	}
	for _, conjunct := range l.known {
		g.skip[conjunct] = true
	}
	ring := lemma.NewRing()
	features, pool := l.features(ring, next), slices.Concat(solved, l.clues.claims)
	if next.degree > 1 {
		pool = append(l.equations(next.degree), pool...)
	}
	guards := []*f.Term{f.True}
	if next.guarded {
		guards = append(guards, l.clues.guards[:min(len(l.clues.guards), maxGuards)]...)
	}
	for _, guard := range guards {
		r := newRegion(guard, ring, l.variables(), l.written, features, pool)
		for _, s := range spread(l.states, regionStates) {
			r.learn(s)
		}
		r.settle(l.states)
		g.regions = append(g.regions, r)
	}
	hard := slices.DeleteFunc(slices.Clone(g.conjuncts()), func(conjunct *f.Term) bool { return !costly(conjunct) })
	for _, surplus := range hard[min(len(hard), maxCostly):] {
		g.ban(surplus)
	}
	return g
}

// spread returns at most n of all, evenly.
func spread[T any](all []T, n int) []T {
	if len(all) <= n {
		return all
	}
	chosen := make([]T, n)
	for i := range chosen {
		chosen[i] = all[i*len(all)/n]
	}
	return chosen
}

func (g *guesses) conjuncts() []*f.Term {
	if !g.stale {
		return g.current
	}
	g.current, g.stale = nil, false
	seen := map[*f.Term]bool{f.True: true}
	for _, r := range g.regions {
		for _, claim := range r.claims() {
			conjunct := f.Implies(r.guard, claim)
			if r.guard != f.True && (seen[claim] || g.skip[claim]) || seen[conjunct] {
				continue
			}
			if seen[conjunct] = true; !g.skip[conjunct] {
				g.current = append(g.current, conjunct)
			}
		}
	}
	return g.current
}

// learn makes the guesses admit a state, and reports whether they changed.
func (g *guesses) learn(s *state) bool {
	before := g.conjuncts()
	for _, r := range g.regions {
		r.learn(s)
	}
	g.stale = true
	return !slices.Equal(before, g.conjuncts())
}

func (g *guesses) ban(conjunct *f.Term) { g.skip[conjunct], g.stale = true, true }
