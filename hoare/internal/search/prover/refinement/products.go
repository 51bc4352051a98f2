package refinement

import (
	"math/big"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
)

const (
	maxProductLemmas = 40 // in a round
	maxCompared      = 40 // monomials or inequalities taken in pairs
	maxTangent       = 4
	maxFactorTerms   = 8
)

// An ordering is one round of lemmas on the signs of products.
type ordering struct {
	*engine
	c    *modelCase
	left int
}

// orderProducts tells lemmas on signs and monotonicity that the case breaks.
func (e *engine) orderProducts(c *modelCase) bool {
	var products []*f.Term
	for _, t := range c.terms {
		if t.Op == f.OpMul && smtlib.Uninterpreted(t) {
			products = append(products, t)
		} else if t.Op == f.OpDiv && smtlib.Uninterpreted(t) {
			products = append(products, f.Mul(t.Args[1], t))
		}
	}
	if len(products) == 0 {
		return false
	}
	if combined := e.combineBounds(c, products); combined || e.phase.products <= 0 {
		return combined
	}
	e.phase.products--
	o := ordering{e, c, maxProductLemmas}
	for _, t := range products {
		o.factors(e.ring.Poly(t.Args[0]), e.ring.Poly(t.Args[1]))
	}
	monomials := e.monomials(products)
	monomials = monomials[:min(len(monomials), maxCompared)]
	for i, m := range monomials {
		for v := range m.Vars() {
			o.factors(v.Monomial().Poly(), m.Without(v.Monomial()).Poly())
		}
		for _, n := range monomials[:i] {
			o.compare(m, n)
		}
	}
	o.multiplyBounds()
	return e.rewriteProducts(c) || o.left < maxProductLemmas
}

// compare relates two monomials through their common factor, or as squares.
func (o *ordering) compare(m, n poly.Monomial) {
	x, y := m.Without(n), n.Without(m)
	if common := m.Without(x); common != "" {
		o.signs(x.Poly().Sub(y.Poly()), common.Poly())
	} else if xs, ys := m.Poly().Vars(), n.Poly().Vars(); len(xs) == 1 && len(ys) == 1 && m.Degree() == 2 && n.Degree() == 2 {
		a, b := xs[0].Monomial().Poly(), ys[0].Monomial().Poly()
		o.signs(a.Sub(b), a.Add(b))
		o.signs(a.Sub(b), a.Sub(b))
		o.signs(a.Add(b), a.Add(b))
	}
}

// factors gives the sign of p·q in every case, if this case has it wrong.
func (o *ordering) factors(p, q poly.Poly) {
	left := o.left
	if o.signs(p, q); o.left == left {
		o.signs(q, p)
		return
	}
	o.tell(o.ring.ZeroProduct(p, q), nil, concrete)
	o.tell(o.ring.ZeroProduct(q, p), nil, concrete)
	for _, x := range []poly.Poly{p, p.Neg()} {
		for _, y := range []poly.Poly{q, q.Neg()} {
			o.tell(o.ring.Product(x.Sub(poly.Int(1)), y.Sub(poly.Int(1))), nil, concrete)
		}
	}
}

// signs tells what the signs of p and q in the case say of their product.
func (o *ordering) signs(p, q poly.Poly) {
	x, y := o.c.value(o.ring.Term(p)), o.c.value(o.ring.Term(q))
	switch {
	case x == nil || y == nil || len(p)*len(q) > maxFactorTerms*maxFactorTerms:
		return
	case x.Sign() == 0:
		o.offer(o.ring.ZeroProduct(p, q))
		return
	case y.Sign() == 0:
		o.offer(o.ring.ZeroProduct(q, p))
		return
	}
	p, q = poly.Int(int64(x.Sign())).Mul(p), poly.Int(int64(y.Sign())).Mul(q)
	if !o.offer(o.ring.Product(p.Sub(poly.Int(1)), q.Sub(poly.Int(1)))) && (len(p) > 1 || x.BitLen() == 1) {
		o.tangents(p, new(big.Int).Abs(x), q)
	}
}

// tangents bounds the product with a positive q, on both sides of p's value.
func (o *ordering) tangents(p poly.Poly, at *big.Int, q poly.Poly) {
	if farthest := big.NewInt(maxTangent); at.Cmp(farthest) > 0 {
		at = farthest
	}
	above := p.Sub(poly.Const(at))
	o.offer(o.ring.Product(above, q.Sub(poly.Int(1))))
	o.offer(o.ring.Product(above.Neg(), q.Sub(poly.Int(1))))
}

// multiplyBounds multiplies the inequalities of the case in pairs, where that
// brings no new monomial.
func (o *ordering) multiplyBounds() {
	var bounds []poly.Poly
	for _, t := range o.c.terms {
		if (t.Op == f.OpLe || t.Op == f.OpLt) && len(bounds) < maxCompared {
			x, y := o.c.bound(t)
			if p := o.ring.Poly(y).Sub(o.ring.Poly(x)); p.Degree() > 0 && len(p) <= maxFactorTerms {
				bounds = append(bounds, p)
			}
		}
	}
	isNew := func(t poly.Term) bool { return t.Mono.Degree() > 1 && !o.c.knows(o.ring.Monomial(t.Mono)) }
	for i, p := range bounds {
		for _, q := range bounds[:i+1] {
			if !slices.ContainsFunc(p.Mul(q), isNew) {
				o.offer(o.ring.Product(p, q))
			}
		}
	}
}

// offer tells a lemma if the case breaks it.
func (o *ordering) offer(l lemma.Lemma) (told bool) {
	if told = o.left > 0 && o.c.fails(l.Formula()) && o.tell(l, nil, concrete); told {
		o.left--
		o.result.Method = "bounds on products"
	}
	return told
}
