package lemma

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/poly"
)

// A term whose expansion would pass one of these limits stays an atom.
const (
	maxTerms       = 400
	maxProductWork = 4000
	maxDegree      = 24
	maxCoefBits    = 1 << 12
)

// A Ring reads integer terms as polynomials. Its variables, the atoms, are the
// subterms that are not sums, products or abbreviations.
type Ring struct {
	atoms     []*f.Term
	polys     map[*f.Term]poly.Poly
	monomials map[poly.Monomial]*f.Term
	names     map[*f.Term]*f.Term // an abbreviation of an atom, for display
}

// NewRing returns a Ring that has no atoms yet.
func NewRing() *Ring {
	return &Ring{polys: map[*f.Term]poly.Poly{}, monomials: map[poly.Monomial]*f.Term{}, names: map[*f.Term]*f.Term{}}
}

// Atom returns the term that v stands for.
func (r *Ring) Atom(v poly.Var) *f.Term { return r.atoms[v] }

// Abbreviation returns a name for t that was met, or nil.
func (r *Ring) Abbreviation(t *f.Term) *f.Term { return r.names[t] }

// Poly returns a polynomial that equals the integer term t.
func (r *Ring) Poly(t *f.Term) poly.Poly {
	p, ok := r.polys[t]
	if ok {
		return p
	}
	p, ok = r.expand(t)
	if !ok || len(p) > maxTerms || p.Degree() > maxDegree || t.Op == f.OpMul && slices.ContainsFunc(p, huge) {
		p = poly.Var(len(r.atoms)).Monomial().Poly()
		r.atoms = append(r.atoms, t)
	}
	r.polys[t] = p
	return p
}

func huge(t poly.Term) bool { return t.Coef.BitLen() > maxCoefBits }

func (r *Ring) expand(t *f.Term) (poly.Poly, bool) {
	switch t.Op {
	case f.OpInt:
		return poly.Const(t.Value), true
	case f.OpNamed:
		r.names[t.Args[0]] = t
		return r.Poly(t.Args[0]), true
	case f.OpNeg:
		return r.Poly(t.Args[0]).Neg(), true
	case f.OpAdd:
		return r.Poly(t.Args[0]).Add(r.Poly(t.Args[1])), true
	case f.OpSub:
		return r.Poly(t.Args[0]).Sub(r.Poly(t.Args[1])), true
	case f.OpMul:
		if p, q := r.Poly(t.Args[0]), r.Poly(t.Args[1]); len(p)*len(q) <= maxProductWork {
			return p.Mul(q), true
		}
	}
	return nil, false
}

// Monomial returns the one term that stands for m.
func (r *Ring) Monomial(m poly.Monomial) *f.Term {
	t, ok := r.monomials[m]
	if !ok {
		t = f.One
		for v := range m.Vars() {
			t = f.Mul(t, r.atoms[v])
		}
		r.monomials[m] = t
	}
	return t
}

// Term returns the one term that stands for p.
func (r *Ring) Term(p poly.Poly) *f.Term {
	sum := f.Zero
	for _, t := range p {
		sum = f.Add(sum, f.Mul(f.Big(t.Coef), r.Monomial(t.Mono)))
	}
	return sum
}
