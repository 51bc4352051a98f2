package invariants

import (
	"math/big"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
	"github.com/impexc/impexc/internal/value"
)

// A region describes the states seen so far in which its guard holds: by their
// affine hull, by bounds and congruences on some terms, and by the members of
// a pool of formulas that none of them breaks. Learning a state only weakens it.
type region struct {
	guard              *f.Term
	ring               *lemma.Ring
	variables, written []*f.Term
	corners            []*state // affinely independent
	hull               []*f.Term
	ranges             []*interval
	pool               []*f.Term
	settled            bool // whether the states from runs are all in
}

func newRegion(guard *f.Term, ring *lemma.Ring, variables, written []*f.Term, features []*feature, pool []*f.Term) *region {
	r := &region{guard: guard, ring: ring, variables: variables, written: written, pool: slices.Clone(pool)}
	for _, feature := range features {
		r.ranges = append(r.ranges, &interval{feature: feature})
	}
	return r
}

func (r *region) learn(s *state) {
	if !s.meets(r.guard) {
		return
	}
	if len(r.corners) == 0 || slices.ContainsFunc(r.hull, s.breaks) {
		r.corners = append(r.corners, s)
		r.hull = exact.vanishing(r.variables, r.corners, 1, r.written)
	}
	r.pool = slices.DeleteFunc(r.pool, func(claim *f.Term) bool { return s.breaks(claim) || s.breaks(defined(claim)) })
	r.ranges = slices.DeleteFunc(r.ranges, func(i *interval) bool {
		v, err := s.Eval(i.term)
		if err != nil || s.breaks(i.defined) {
			return true
		}
		i.admit(v, r.settled)
		return false
	})
}

// settle rounds the bounds that runs gave, and thins out the pool by all of them.
func (r *region) settle(states []*state) {
	r.settled = true
	for _, i := range r.ranges {
		i.round(len(r.variables) == len(r.written))
	}
	inside := slices.DeleteFunc(slices.Clone(states), func(s *state) bool { return !s.meets(r.guard) })
	const enough = 10
	if len(inside) >= enough {
		r.pool = slices.DeleteFunc(r.pool, func(claim *f.Term) bool {
			return slices.ContainsFunc(inside, func(s *state) bool { return s.breaks(claim) })
		})
		r.pool = widest(r.pool, spread(inside, regionStates))
	}
}

func (r *region) claims() []*f.Term {
	if len(r.corners) == 0 {
		return []*f.Term{f.False}
	}
	claims := slices.Clone(r.hull)
	for _, i := range r.ranges {
		claims = append(claims, i.claims(r.ring)...)
	}
	return append(claims, r.pool...)
}

// A feature is an integer term whose range may matter.
type feature struct {
	poly          poly.Poly
	term, defined *f.Term
	periodic      bool // whether its congruences are worth their cost
	// Bounds are widened to the next of these: first those of the whole
	// program, then only those that the feature itself is compared with.
	thresholds, own []value.Value
}

// An interval is the values that a feature has had: between two ends, and
// congruent to first modulo stride.
type interval struct {
	*feature
	seen          bool
	first, stride value.Value
	ends          [2]end // lower, upper
	cached        []*f.Term
}

type end struct {
	at        value.Value
	hits      int
	widenings int
	unbounded bool
}

// patience is how often a bound moves to the program's next constant before it
// moves in larger steps.
const patience = 2

// beyond reports whether v lies outside the end on that side.
func beyond(side int, v, at value.Value) bool { return value.Cmp(v, at) == 2*side-1 }

func (i *interval) admit(v value.Value, widen bool) {
	if !i.seen {
		i.seen, i.first, i.ends = true, v, [2]end{{at: v}, {at: v}}
	}
	if stride := value.Gcd(i.stride, value.Sub(v, i.first)); !value.Equal(stride, i.stride) {
		i.stride, i.cached = stride, nil
	}
	for side := range i.ends {
		switch e := &i.ends[side]; {
		case e.unbounded:
		case value.Equal(v, e.at):
			e.hits++
		case beyond(side, v, e.at):
			if e.at, e.hits, i.cached = v, 1, nil; widen {
				e.widenings++
				i.widen(side)
			}
		}
	}
}

func (i *interval) widen(side int) {
	e, thresholds := &i.ends[side], i.thresholds
	if e.widenings > patience {
		thresholds = i.own
	}
	reached := e.at
	e.unbounded = true
	for _, t := range thresholds {
		if !beyond(side, reached, t) && (e.unbounded || beyond(side, e.at, t)) {
			e.at, e.unbounded = t, false
		}
	}
}

// round keeps an end that runs keep meeting, or that no input can move.
func (i *interval) round(fixed bool) {
	const often = 4
	for side, e := range i.ends {
		if _, small := e.at.Int64(); i.seen && (!small || e.hits < often && !fixed) {
			i.widen(side)
		}
	}
}

func (i *interval) claims(ring *lemma.Ring) []*f.Term {
	if i.cached != nil || !i.seen {
		return i.cached
	}
	i.cached = []*f.Term{}
	if value.Sign(i.stride) == 0 && !costly(i.term) {
		return i.cached // it is constant, which the hull says
	}
	above := func(v value.Value) poly.Poly { return i.poly.Sub(poly.Const(v.Big())) }
	if lo := i.ends[0]; !lo.unbounded {
		i.cached = append(i.cached, notNegative(ring, above(lo.at)))
	}
	if hi := i.ends[1]; !hi.unbounded {
		i.cached = append(i.cached, notNegative(ring, above(hi.at).Neg()))
	}
	if stride, small := i.stride.Int64(); small && stride > 1 && i.periodic {
		residue := new(big.Int).Mod(i.first.Big(), big.NewInt(stride))
		i.cached = append(i.cached, f.Eq(f.Mod(written(ring, i.poly), f.Int(stride)), f.Big(residue)))
	}
	return i.cached
}

// written returns p as a person would write it: what is added, then what is
// taken away.
func written(ring *lemma.Ring, p poly.Poly) *f.Term {
	plus, minus := sides(ring, p)
	if plus == f.Zero {
		return f.Neg(minus)
	}
	for _, t := range p {
		if t.Coef.Sign() < 0 {
			plus = f.Sub(plus, product(ring, t))
		}
	}
	return plus
}

// sides returns two sums with positive coefficients whose difference is p.
func sides(ring *lemma.Ring, p poly.Poly) (plus, minus *f.Term) {
	plus, minus = f.Zero, f.Zero
	for _, t := range p {
		if t.Coef.Sign() > 0 {
			plus = f.Add(plus, product(ring, t))
		} else {
			minus = f.Add(minus, product(ring, t))
		}
	}
	return plus, minus
}

// product is t without its sign.
func product(ring *lemma.Ring, t poly.Term) *f.Term {
	result := f.Big(new(big.Int).Abs(t.Coef))
	for v := range t.Mono.Vars() {
		result = f.Mul(result, ring.Atom(v))
	}
	return result
}

// notNegative says that p >= 0.
func notNegative(ring *lemma.Ring, p poly.Poly) *f.Term {
	if last := p[len(p)-1]; last.Mono == "" && last.Coef.Cmp(big.NewInt(-1)) == 0 {
		plus, minus := sides(ring, p[:len(p)-1])
		return f.Lt(minus, plus)
	}
	plus, minus := sides(ring, p)
	return f.Le(minus, plus)
}
