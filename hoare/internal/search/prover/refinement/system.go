package refinement

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
)

// A strength says which equations of a case the algebra may use. The stronger
// ones may hold by accident, and then give a lemma that covers few cases.
type strength int

const (
	stated    strength = iota // true literals, and the meaning of operators
	congruent                 // also reads and calls with equal arguments, exact divisions, and a gcd with zero
	tight                     // also inequalities that the case meets exactly
)

// maxClaims bounds the claims that are tried without being wanted.
const maxClaims = 2000

// A claim is that one term divides another. Zero divides only zero.
type claim struct{ divisor, multiple *f.Term }

// A system is a case as algebra: its equations, and what to ask of them.
type system struct {
	equations []lemma.Equation
	bezout    []lemma.Equation // apart, as their witnesses mean nothing to the solver
	wanted    []claim          // each would contradict a literal
	moduli    []*f.Term
	dividends []*f.Term
	nonZero   []*f.Term // differences of the sides of disequalities
	products  []*f.Term
}

func (e *engine) system(c *modelCase, level strength) *system {
	s := &system{dividends: []*f.Term{f.One}, wanted: []claim{{f.Zero, f.One}}}
	first := map[signature]*f.Term{}
	for _, t := range c.terms {
		e.addMeaning(s, c, t)
		if t.Sort == f.IntSort && opaque(t) && t.Op != f.OpMul && len(t.Args) > 0 {
			key := c.signature(t)
			if other, ok := first[key]; !ok {
				first[key] = t
			} else if level >= congruent || e.sameArguments(t, other) {
				s.equations = append(s.equations, e.ring.Equal(t, other))
			}
		}
		switch {
		case level >= congruent && (t.Op == f.OpDiv || t.Op == f.OpMod):
			r := f.Mod(t.Args[0], t.Args[1])
			if c.fails(r) && (t.Op == f.OpDiv || level == tight) || level == tight && t.Args[1] == f.Int(2) && c.holds(r) {
				s.equations = append(s.equations, e.ring.Equal(r, f.Big(c.value(r))))
			}
		case level >= congruent && t.Op == f.OpGcd:
			a, b := t.Args[0], t.Args[1]
			for _, size := range []*f.Term{a, b, f.Neg(a), f.Neg(b)} {
				if (c.fails(a) || c.fails(b)) && c.same(t, size) {
					s.equations = append(s.equations, e.ring.Equal(t, size))
					break
				}
			}
		case level == tight && (t.Op == f.OpLe || t.Op == f.OpLt):
			if x, y := c.bound(t); c.same(x, y) {
				s.equations = append(s.equations, e.ring.Equal(x, y))
			}
		}
	}
	return s
}

// bound returns x and y such that the case makes the comparison t say x <= y.
func (c *modelCase) bound(t *f.Term) (x, y *f.Term) {
	if t = lemma.Literal(t, c.holds(t)); t.Op == f.OpLt {
		return f.Add(t.Args[0], f.One), t.Args[1]
	}
	return t.Args[0], t.Args[1]
}

func (e *engine) sameArguments(s, t *f.Term) bool {
	return slices.EqualFunc(s.Args, t.Args, func(a, b *f.Term) bool {
		return a == b || a.Sort == f.IntSort && e.ring.Poly(a).Equal(e.ring.Poly(b))
	})
}

func include[T comparable](list *[]T, items ...T) {
	for _, item := range items {
		if !slices.Contains(*list, item) {
			*list = append(*list, item)
		}
	}
}

func (e *engine) addMeaning(s *system, c *modelCase, t *f.Term) {
	switch t.Op {
	case f.OpEq:
		if x, y := t.Args[0], t.Args[1]; x.Sort == f.IntSort && c.holds(t) {
			s.equations = append(s.equations, e.ring.Equal(x, y))
		} else if x.Sort == f.IntSort {
			e.addDisequality(s, x, y)
		}
	case f.OpIte:
		if t.Sort == f.IntSort {
			s.equations = append(s.equations, e.ring.Equal(t, c.branch(t)))
		}
	case f.OpDivides, f.OpDiv, f.OpMod:
		a, m := division(t)
		include(&s.moduli, m)
		include(&s.dividends, a)
		include(&s.wanted, claim{m, a})
		if t.Op != f.OpDivides {
			s.equations = append(s.equations, e.ring.Division(a, m))
		} else if c.holds(t) {
			s.equations = append(s.equations, e.ring.Multiple(m, a))
		}
	case f.OpGcd:
		a, b := t.Args[0], t.Args[1]
		s.equations = append(s.equations, e.ring.CommonDivisor(a, b)...)
		s.bezout = append(s.bezout, e.ring.Bezout(a, b))
		include(&s.moduli, t)
		include(&s.dividends, t, a, b)
	case f.OpMul:
		if smtlib.Uninterpreted(t) {
			s.products = append(s.products, t)
		}
	}
}

// addDisequality wants x == y: outright, from a congruence and the range of a
// remainder, or from each side dividing the other.
func (e *engine) addDisequality(s *system, x, y *f.Term) {
	difference := f.Sub(x, y)
	include(&s.nonZero, difference)
	include(&s.wanted, claim{f.Zero, difference})
	for _, v := range e.ring.Poly(difference).Vars() {
		switch atom := e.ring.Atom(v); atom.Op {
		case f.OpMod:
			include(&s.wanted, claim{atom.Args[1], difference})
		case f.OpGcd:
			include(&s.wanted, claim{x, y}, claim{y, x})
		}
	}
}

// allClaims pairs each modulus with each term of interest.
func (d *deduction) allClaims() (claims []claim) {
	multiples := slices.Clone(d.dividends)
	include(&multiples, d.moduli...)
	include(&multiples, d.nonZero...)
	for _, m := range d.moduli {
		for _, n := range multiples {
			if cl := (claim{m, n}); len(claims) < maxClaims && !slices.Contains(d.wanted, cl) {
				claims = append(claims, cl)
			}
		}
	}
	return claims
}

// rangeClaims are divisibilities that only the ranges of the case suggest: a
// modulus or an upper bound divides a gap, or two unequal terms divide each other.
func (d *deduction) rangeClaims() (claims []claim) {
	const maxRangeClaims = 60
	if len(d.moduli) == 0 {
		return nil
	}
	moduli, gaps := slices.Clone(d.moduli), slices.Clone(d.nonZero)
	for _, t := range d.c.terms {
		switch {
		case t.Op == f.OpLt || t.Op == f.OpLe:
			less := lemma.Literal(t, d.c.holds(t))
			if x, y := less.Args[0], less.Args[1]; varies(x) && varies(y) {
				include(&gaps, f.Sub(y, x))
				if y.Definition().Op == f.OpMul {
					include(&moduli, y)
				}
			}
		case t.Op == f.OpEq && t.Args[0].Sort == f.IntSort && d.c.fails(t) && len(d.bezout) > 0:
			include(&claims, claim{t.Args[0], t.Args[1]}, claim{t.Args[1], t.Args[0]})
		}
	}
	for _, gap := range gaps {
		for _, m := range moduli {
			if len(claims) < maxRangeClaims && d.c.excludes(claim{m, gap}) {
				claims = append(claims, claim{m, gap})
			}
		}
	}
	return claims
}
