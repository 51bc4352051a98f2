package refinement

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/poly"
	"github.com/impexc/impexc/hoare/internal/search/prover/algebra"
)

const (
	maxConeBounds    = 28
	maxConeEquations = 14
	maxConeAtoms     = 18
	maxConeTerms     = 16
	maxConeSquares   = 40
	maxShifted       = 3 // monomials whose squares are also taken around 1 and -1
	maxTripled       = 9 // linear bounds that are multiplied in threes
)

// A cone is the products of the inequalities of a case. If some of them add up
// to -1, their lemmas rule out the case at once (a Handelman certificate).
type cone struct {
	*engine
	c                 *modelCase
	bounds, equations []poly.Poly // at least zero, and zero
	atoms             []poly.Var
	polys             []poly.Poly
	lemmas            []func() // tell why each of polys is at least zero
	progress          bool
}

// combineBounds looks for such a sum, first without what the case only happens
// to have: the signs of atoms, and room to spare in its linear bounds.
func (e *engine) combineBounds(c *modelCase, products []*f.Term) bool {
	if e.phase.simplex <= 0 {
		return false
	}
	k := cone{engine: e, c: c}
	for _, m := range e.monomials(products) {
		include(&k.atoms, m.Poly().Vars()...)
	}
	k.collect()
	if len(k.atoms) > maxConeAtoms {
		return false
	}
	if k.search() {
		return true
	}
	for _, v := range k.atoms {
		if p := v.Monomial().Poly(); c.holds(f.Le(f.Zero, e.ring.Atom(v))) {
			k.addBound(p)
		} else {
			k.addBound(p.Neg().Sub(poly.Int(1)))
		}
	}
	for _, p := range slices.Clone(k.bounds) {
		if p.Degree() == 1 && len(p.Vars()) > 1 {
			k.addBound(p.Sub(poly.Int(1)))
		}
	}
	return k.search()
}

// addBound keeps the strongest of the bounds that differ by a constant.
func (k *cone) addBound(p poly.Poly) {
	if p.Degree() == 0 || len(p) > maxConeTerms || k.c.fails(f.Le(f.Zero, k.ring.Term(p))) {
		return
	}
	for i, q := range k.bounds {
		if gap, parallel := p.Sub(q).Constant(); parallel {
			if gap.Sign() < 0 {
				k.bounds[i] = p
			}
			return
		}
	}
	k.bounds = append(k.bounds, p)
}

func (k *cone) addEquation(x, y *f.Term) {
	if p := k.ring.Poly(f.Sub(x, y)); p.Degree() > 0 && len(p) <= maxConeTerms && !slices.ContainsFunc(k.equations, p.Equal) {
		k.equations = append(k.equations, p)
	}
}

func (k *cone) collect() {
	atMost := func(x, y *f.Term) { k.addBound(k.ring.Poly(y).Sub(k.ring.Poly(x))) }
	for _, t := range k.c.terms {
		switch {
		case t.Op == f.OpLe || t.Op == f.OpLt:
			atMost(k.c.bound(t))
		case t.Op == f.OpIte && t.Sort == f.IntSort:
			k.addEquation(t, k.c.branch(t))
		case t.Op == f.OpEq && t.Args[0].Sort == f.IntSort && k.c.holds(t):
			k.addEquation(t.Args[0], t.Args[1])
		case t.Op == f.OpEq && t.Args[0].Sort == f.IntSort:
			k.separate(f.Sub(t.Args[0], t.Args[1]))
		case t.Op == f.OpGcd:
			atMost(f.One, t)
		case t.Op == f.OpDivides && k.c.holds(t):
			k.addEquation(t.Args[1], f.Mul(t.Args[0], f.Div(t.Args[1], t.Args[0])))
		case (t.Op == f.OpDiv || t.Op == f.OpMod) && k.c.holds(t.Args[1]):
			a, m := division(t)
			r := f.Sub(a, f.Mul(m, f.Div(a, m)))
			if k.c.relevant[f.Mod(a, m)] {
				k.addEquation(f.Mod(a, m), r)
				r = f.Mod(a, m)
			}
			if k.c.value(m).Sign() < 0 {
				m = f.Neg(m)
			}
			atMost(f.Zero, r)
			atMost(f.Add(r, f.One), m)
			atMost(f.One, m)
		}
	}
	k.bounds, k.equations = k.related(k.bounds, maxConeBounds), k.related(k.equations, maxConeEquations)
	for _, p := range slices.Concat(k.bounds, k.equations) {
		if len(k.atoms)+len(p.Vars()) <= maxConeAtoms {
			include(&k.atoms, p.Vars()...)
		}
	}
}

// separate bounds a difference away from zero: by a whole modulus, if it has a remainder.
func (k *cone) separate(difference *f.Term) {
	for _, p := range []poly.Poly{k.ring.Poly(difference), k.ring.Poly(difference).Neg()} {
		k.addBound(p.Sub(poly.Int(1)))
		for _, v := range p.Vars() {
			if atom := k.ring.Atom(v); atom.Op == f.OpMod {
				k.addBound(p.Sub(k.ring.Poly(atom.Args[1])))
			}
		}
	}
}

// related keeps the first few polynomials, those first that share an atom with a product.
func (k *cone) related(polys []poly.Poly, limit int) []poly.Poly {
	var near, far []poly.Poly
	for _, p := range polys {
		if slices.ContainsFunc(p.Vars(), func(v poly.Var) bool { return slices.Contains(k.atoms, v) }) {
			near = append(near, p)
		} else if len(polys) <= 2*limit {
			far = append(far, p)
		}
	}
	polys = append(near, far...)
	return polys[:min(len(polys), limit)]
}

func (k *cone) add(p poly.Poly, tell func()) {
	k.polys, k.lemmas = append(k.polys, p), append(k.lemmas, tell)
}

func (k *cone) tellProduct(p, q poly.Poly) {
	k.progress = k.tell(k.ring.Product(p, q), nil, concrete) || k.progress
}

// search tries products of two factors, and then of three.
func (k *cone) search() bool {
	k.polys, k.lemmas = nil, nil
	var linear []poly.Poly
	degree := 0
	for i, p := range k.bounds {
		k.add(p, func() {})
		for _, q := range k.bounds[:i+1] {
			k.add(p.Mul(q), func() { k.tellProduct(p, q) })
		}
		if degree = max(degree, p.Degree()); p.Degree() == 1 && len(linear) < maxTripled {
			linear = append(linear, p)
		}
	}
	multipliers := []poly.Poly{poly.Int(1)}
	for _, v := range k.atoms {
		multipliers = append(multipliers, v.Monomial().Poly())
	}
	for _, p := range k.equations {
		for _, q := range multipliers {
			tell := func() { k.progress = k.tell(k.ring.ZeroProduct(p, q), nil, concrete) || k.progress }
			k.add(p.Mul(q), tell)
			k.add(p.Mul(q).Neg(), tell)
		}
	}
	roots := k.roots()
	for _, p := range roots {
		k.add(p.Mul(p), func() { k.tellSquare(p) })
	}
	if k.solve() || degree < 3 {
		return k.progress
	}
	for i, p := range linear {
		for j, q := range linear[:i+1] {
			for _, r := range linear[:j+1] {
				k.add(p.Mul(q).Mul(r), func() { k.tellProduct(p, q); k.tellProduct(p.Mul(q), r) })
			}
		}
	}
	for _, p := range k.bounds {
		for _, q := range roots {
			if len(q) == 1 || slices.ContainsFunc(linear, p.Equal) {
				k.add(q.Mul(q).Mul(p), func() { k.tellSquare(q); k.tellProduct(q.Mul(q), p) })
			}
		}
	}
	return k.solve()
}

func (k *cone) tellSquare(p poly.Poly) {
	k.tellProduct(p, p)
	k.tellProduct(p.Neg(), p.Neg())
}

// roots returns the monomials whose squares divide a term, with their sums
// and differences, and what completes the square in an equation.
func (k *cone) roots() (roots []poly.Poly) {
	var halves []poly.Monomial
	for _, p := range slices.Concat(k.bounds, k.equations) {
		for _, t := range p {
			var half poly.Monomial
			for v := range t.Mono.Vars() {
				if more := half.Times(v.Monomial()); more.Times(more).Divides(t.Mono) {
					half = more
				}
			}
			if half != "" {
				include(&halves, half)
			}
		}
	}
	for i, m := range halves {
		roots = append(roots, m.Poly())
		for _, n := range halves[:i] {
			roots = append(roots, m.Poly().Add(n.Poly()), m.Poly().Sub(n.Poly()))
		}
	}
	for _, p := range roots {
		if p.Degree() == 1 && len(halves) <= maxShifted {
			roots = append(roots, p.Add(poly.Int(1)), p.Sub(poly.Int(1)))
		}
	}
	for _, p := range k.equations {
		for _, m := range halves {
			if slope := derivative(p, m); m.Degree() == 1 && len(slope) > 1 {
				roots = append(roots, slope)
			}
		}
	}
	return roots[:min(len(roots), maxConeSquares)]
}

func derivative(p poly.Poly, variable poly.Monomial) (slope poly.Poly) {
	for _, t := range p {
		for v := range t.Mono.Vars() {
			if v.Monomial() == variable {
				slope = slope.Add(poly.Poly{{Coef: t.Coef, Mono: t.Mono.Without(variable)}})
			}
		}
	}
	return slope
}

func (k *cone) solve() bool {
	k.phase.simplex -= len(k.polys)
	for _, i := range algebra.Contradiction(k.polys, &k.phase.simplex) {
		k.lemmas[i]()
	}
	if k.progress {
		k.result.Method = "bounds on products"
	}
	return k.progress
}
