// Package poly is exact arithmetic on polynomials with integer coefficients.
// Polynomials and their coefficients are immutable and may share memory.
package poly

import (
	"math/big"
	"slices"
)

// A Term is a monomial with a coefficient that is not zero.
type Term struct {
	Coef *big.Int
	Mono Monomial
}

// A Poly is a sum of terms in descending order of monomials. Zero is empty.
type Poly []Term

var one, minusOne = big.NewInt(1), big.NewInt(-1)

// Const returns the constant n.
func Const(n *big.Int) Poly {
	if n.Sign() == 0 {
		return nil
	}
	return Poly{{Coef: n}}
}

// Int returns the constant n.
func Int(n int64) Poly { return Const(big.NewInt(n)) }

// Poly returns m as a polynomial.
func (m Monomial) Poly() Poly { return Poly{{one, m}} }

// Degree returns the greatest degree of a term, and 0 for zero.
func (p Poly) Degree() int {
	if len(p) == 0 {
		return 0
	}
	return p[0].Mono.Degree()
}

// Constant returns the value of p if it has no variable.
func (p Poly) Constant() (*big.Int, bool) {
	if len(p) == 0 {
		return new(big.Int), true
	}
	return p[0].Coef, p[0].Mono == ""
}

// Vars returns the variables of p in ascending order.
func (p Poly) Vars() []Var {
	var vars []Var
	for _, t := range p {
		vars = slices.AppendSeq(vars, t.Mono.Vars())
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool {
	return slices.EqualFunc(p, q, func(s, t Term) bool { return s.Mono == t.Mono && s.Coef.Cmp(t.Coef) == 0 })
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly { return p.AddMul(Term{Coef: one}, q) }

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.AddMul(Term{Coef: minusOne}, q) }

// Neg returns -p.
func (p Poly) Neg() Poly { return Poly(nil).Sub(p) }

// Mul returns p·q.
func (p Poly) Mul(q Poly) Poly {
	if len(p) > len(q) {
		p, q = q, p
	}
	var product Poly
	for _, t := range p {
		product = product.AddMul(t, q)
	}
	return product
}

// AddMul returns p + factor·q.
func (p Poly) AddMul(factor Term, q Poly) Poly {
	if len(q) == 0 || factor.Coef.Sign() == 0 {
		return p
	}
	sum := make(Poly, 0, len(p)+len(q))
	for _, t := range q {
		t = Term{times(factor.Coef, t.Coef), factor.Mono.Times(t.Mono)}
		for len(p) > 0 && p[0].Mono.Compare(t.Mono) > 0 {
			sum, p = append(sum, p[0]), p[1:]
		}
		if len(p) > 0 && p[0].Mono == t.Mono {
			t.Coef, p = new(big.Int).Add(t.Coef, p[0].Coef), p[1:]
		}
		if t.Coef.Sign() != 0 {
			sum = append(sum, t)
		}
	}
	return append(sum, p...)
}

func times(a, b *big.Int) *big.Int {
	switch {
	case a.Cmp(one) == 0:
		return b
	case b.Cmp(one) == 0:
		return a
	}
	return new(big.Int).Mul(a, b)
}

// Eval returns the value of p where each variable has the given value.
func (p Poly) Eval(value func(Var) *big.Int) *big.Int {
	sum := new(big.Int)
	for _, t := range p {
		product := t.Coef
		for v := range t.Mono.Vars() {
			product = times(product, value(v))
		}
		sum.Add(sum, product)
	}
	return sum
}
