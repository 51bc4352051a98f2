package invariants

import (
	"cmp"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
)

const (
	maxGuards = 14
	maxPhases = 4 // further guards, each of two conditions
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

func (l *loop) propose(next stage, extra []*f.Term) *guesses {
	g := &guesses{skip: map[*f.Term]bool{}, stale: true}
	if l.Closed {
		return g
	}
	for _, conjunct := range l.known {
		g.skip[conjunct] = true
	}
	ring := lemma.NewRing()
	features, pool := l.features(ring, next), slices.Clone(extra)
	// An equation is best in the program's own words, and next as runs give it.
	pool = append(pool, slices.DeleteFunc(slices.Clone(l.clues.seeds), func(seed *f.Term) bool { return !comparison(seed) })...)
	if next.degree > 1 {
		pool = append(pool, l.equations(next.degree)...)
	}
	pool = distinct(ring, l.known, append(pool, l.clues.claims...), l.written)
	guards := []*f.Term{f.True}
	if next.guarded {
		guards = append(guards, l.clues.guards...)
	}
	for _, guard := range guards {
		r := newRegion(guard, ring, l.variables(), l.written, features, pool)
		for _, s := range spread(l.states, regionStates) {
			r.learn(s)
		}
		r.settle(l.states)
		g.regions = append(g.regions, r)
		// Under a guard, non-linear claims are many and seldom needed.
		pool = slices.DeleteFunc(pool, func(claim *f.Term) bool {
			return slices.Contains(r.pool, claim) && guard == f.True || costly(claim) && !readsArray(claim) && !slices.Contains(l.clues.seeds, claim)
		})
	}
	hard := slices.DeleteFunc(slices.Clone(g.conjuncts()), func(conjunct *f.Term) bool { return !costly(conjunct) })
	// Claims with a premise are the last to get a place: many pass the runs only because it is seldom met.
	slices.SortStableFunc(hard, func(a, b *f.Term) int { return cmp.Compare(premises(a), premises(b)) })
	for _, surplus := range hard[min(len(hard), maxCostly):] {
		g.ban(surplus)
	}
	return g
}

func premises(claim *f.Term) int {
	if claim.Op == f.OpImplies {
		return 1 + premises(claim.Args[1])
	}
	return 0
}

// distinct returns the claims on written variables, without the equations that
// only rearrange an earlier or a known one.
func distinct(ring *lemma.Ring, known, claims, written []*f.Term) []*f.Term {
	seen := map[*f.Term]bool{}
	repeats := func(claim *f.Term) bool {
		key := claim
		if claim.Op == f.OpEq && comparison(claim) {
			rest, constant := normalised(ring.Poly(f.Sub(claim.Args[0], claim.Args[1])))
			key = f.Eq(ring.Term(rest), f.Big(constant))
		}
		defer func() { seen[key] = true }()
		return seen[key]
	}
	for _, conjunct := range known {
		repeats(conjunct)
	}
	return slices.DeleteFunc(claims, func(claim *f.Term) bool { return repeats(claim) || !mentions(claim, written) && costly(claim) })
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
