package lemma

import (
	"math/big"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/poly"
)

func between(lo, x, hi *f.Term) *f.Term { return f.And(f.Le(lo, x), f.Lt(x, hi)) }

// RemainderRange bounds a % m, and ties it to divisibility.
func RemainderRange(a, m *f.Term) Lemma {
	r := f.Mod(a, m)
	return always(from("RemainderRange", a, m), f.Ite(f.Eq(m, f.Zero), f.Eq(r, a), between(f.Zero, r, f.Abs(m))), f.Eq(f.Divides(m, a), f.Eq(r, f.Zero)))
}

// RemainderNearZero gives a % m where the quotient is -1, 0 or 1, and says
// that it is no greater than an a that is not negative.
func RemainderNearZero(a, m *f.Term) Lemma {
	r, size := f.Mod(a, m), f.Abs(m)
	return always(
		from("RemainderNearZero", a, m),
		f.Implies(between(f.Neg(size), a, f.Zero), f.Eq(r, f.Add(a, size))),
		f.Implies(between(f.Zero, a, size), f.Eq(r, a)),
		f.Implies(between(size, a, f.Add(size, size)), f.Eq(r, f.Sub(a, size))),
		f.Implies(f.Le(size, a), f.Le(r, f.Sub(a, size))),
	)
}

// Quotient ties a / m to a % m, and bounds it for a positive m.
func Quotient(a, m *f.Term) Lemma {
	q, positive := f.Div(a, m), f.Lt(f.Zero, m)
	return always(
		from("Quotient", a, m),
		f.Eq(a, f.Add(f.Mul(m, q), f.Mod(a, m))),
		f.Implies(f.Eq(m, f.Zero), f.Eq(q, f.Zero)),
		f.Implies(positive, f.Ite(f.Le(f.Zero, a), f.And(f.Le(f.Zero, q), f.Le(q, a)), between(a, q, f.Zero))),
		f.Implies(positive, f.Eq(f.Lt(a, m), f.Le(q, f.Zero))),
		f.Implies(positive, f.Eq(f.Lt(a, f.Add(m, m)), f.Le(q, f.One))),
	)
}

// NestedQuotient says that dividing by m and then by n is dividing by m·n.
func NestedQuotient(a, m, n *f.Term) Lemma {
	return Lemma{from("NestedQuotient", a, m, n), f.Lt(f.Zero, m), f.Eq(f.Div(f.Div(a, m), n), f.Div(a, f.Mul(m, n)))}
}

// GcdRange bounds gcd(a, b).
func GcdRange(a, b *f.Term) Lemma {
	g := f.Gcd(a, b)
	bound := func(x, other *f.Term) *f.Term {
		return f.Ite(f.Eq(x, f.Zero), f.Eq(g, f.Abs(other)), f.And(f.Le(f.One, g), f.Le(g, f.Abs(x))))
	}
	return always(from("GcdRange", a, b), bound(a, b), bound(b, a))
}

// Square says that the square of an integer is at least its absolute value.
func Square(x *f.Term) Lemma {
	return always(from("Square", x), f.Le(x, f.Mul(x, x)), f.Le(f.Neg(x), f.Mul(x, x)))
}

// Expand equates t with its expansion as a sum of monomials.
func (r *Ring) Expand(t *f.Term) Lemma {
	return always(from("Expand", r, t), f.Eq(t, r.Term(r.Poly(t))))
}

// Product says that p·q, expanded, is not negative if neither p nor q is.
// Signs, monotonicity and tangent planes are all cases of it.
func (r *Ring) Product(p, q poly.Poly) Lemma {
	return Lemma{from("Product", r, p, q), f.And(f.Le(f.Zero, r.Term(p)), f.Le(f.Zero, r.Term(q))), f.Le(f.Zero, r.Term(p.Mul(q)))}
}

// ZeroProduct says that p·q, expanded, is zero if p is.
func (r *Ring) ZeroProduct(p, q poly.Poly) Lemma {
	return Lemma{from("ZeroProduct", r, p, q), f.Eq(r.Term(p), f.Zero), f.Eq(r.Term(p.Mul(q)), f.Zero)}
}

// Residues lists the values that t % k can have. The Lemma is empty if the
// atoms of t have more than maxRows combinations of residues.
func (r *Ring) Residues(t *f.Term, k int64, maxRows int) Lemma {
	var possible []*f.Term
	seen := map[int64]bool{}
	complete := r.eachResidue(t, k, maxRows, func(_ map[poly.Var]*big.Int, result int64) {
		if !seen[result] {
			seen[result] = true
			possible = append(possible, hasResidue(t, k, result))
		}
	})
	if !complete {
		return Lemma{}
	}
	return always(from("Residues", r, t, k), f.Or(possible...))
}

// ResidueTable gives t % k for each combination of the residues of its atoms.
// The Lemma is empty if there are more than maxRows.
func (r *Ring) ResidueTable(t *f.Term, k int64, maxRows int) Lemma {
	var rows []*f.Term
	vars := r.Poly(t).Vars()
	r.eachResidue(t, k, maxRows, func(residues map[poly.Var]*big.Int, result int64) {
		var when []*f.Term
		for _, v := range vars {
			when = append(when, hasResidue(r.Atom(v), k, residues[v].Int64()))
		}
		rows = append(rows, f.Implies(f.And(when...), hasResidue(t, k, result)))
	})
	return always(from("ResidueTable", r, t, k), rows...)
}

func hasResidue(t *f.Term, k, residue int64) *f.Term { return f.Eq(f.Mod(t, f.Int(k)), f.Int(residue)) }

func (r *Ring) eachResidue(t *f.Term, k int64, maxRows int, visit func(map[poly.Var]*big.Int, int64)) (complete bool) {
	if k < 1 || k > int64(maxRows) {
		return false
	}
	p := r.Poly(t)
	vars, rows := p.Vars(), int64(1)
	for range vars {
		if rows *= k; rows > int64(maxRows) {
			return false
		}
	}
	residues := map[poly.Var]*big.Int{}
	for row := range rows {
		for _, v := range vars {
			residues[v], row = big.NewInt(row%k), row/k
		}
		result := p.Eval(func(v poly.Var) *big.Int { return residues[v] })
		visit(residues, result.Mod(result, big.NewInt(k)).Int64())
	}
	return true
}

// DivisorBound says that a divisor is no larger than a non-zero multiple.
func DivisorBound(d, n *f.Term) Lemma {
	within := func(size *f.Term) *f.Term { return f.And(f.Le(d, size), f.Le(f.Neg(size), d)) }
	return Lemma{from("DivisorBound", d, n), f.Divides(d, n), f.Or(f.Eq(n, f.Zero), f.And(f.Ne(d, f.Zero), f.Or(within(n), within(f.Neg(n)))))}
}

// PlainMultiples gives the cases in which d divides n on sight.
func PlainMultiples(d, n *f.Term) Lemma {
	return Lemma{from("PlainMultiples", d, n), f.Or(f.Eq(n, f.Zero), f.Eq(n, d), f.Eq(n, f.Neg(d)), f.Eq(d, f.One), f.Eq(d, f.Int(-1))), f.Divides(d, n)}
}

// Cancel says that if k·d divides k·n, and k is not zero, then d divides n.
func Cancel(k, d, n *f.Term) Lemma {
	bound := DivisorBound(d, n)
	return Lemma{from("Cancel", k, d, n), f.And(f.Ne(k, f.Zero), f.Divides(f.Mul(k, d), f.Mul(k, n))), f.And(bound.guard, bound.body)}
}

// Solvable names a solution x of the congruence a·x + b == 0 (mod m), which
// has one if gcd(a, m) divides b.
func Solvable(a, b, m *f.Term) (x *f.Term, l Lemma) {
	x = Fresh("solution", f.IntSort)
	return x, always(from("Solvable", a, b, m, x), f.Implies(f.Divides(f.Gcd(a, m), b), f.Divides(m, f.Add(f.Mul(a, x), b))))
}
