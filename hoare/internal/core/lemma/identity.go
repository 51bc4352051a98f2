package lemma

import (
	"math/big"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/poly"
)

// An Equation is a polynomial that is zero wherever its premise holds.
type Equation struct {
	origin               *Origin
	ring                 *Ring // whose variables it has
	premise, left, right *f.Term
	poly                 poly.Poly
	law                  string // why it holds with no premise
}

// Poly returns the polynomial that is zero.
func (e Equation) Poly() poly.Poly { return e.poly }

// Origin returns how e was made. Of CommonDivisor, the last argument is the multiple.
func (e Equation) Origin() Origin { return *e.origin }

// Parts returns what e says: the premise implies left == right, by the named law if there is one.
func (e Equation) Parts() (premise, left, right *f.Term, law string) {
	return e.premise, e.left, e.right, e.law
}

func (r *Ring) equation(origin *Origin, premise, left, right *f.Term) Equation {
	return Equation{origin, r, premise, left, right, r.Poly(left).Sub(r.Poly(right)), ""}
}

func (r *Ring) law(origin *Origin, why string, left, right *f.Term) Equation {
	e := r.equation(origin, f.True, left, right)
	e.law = why
	return e
}

// Equal is the equation of the premise x == y.
func (r *Ring) Equal(x, y *f.Term) Equation { return r.equation(from("Equal", x, y), f.Eq(x, y), x, y) }

// Multiple is the equation of the premise that d divides n.
func (r *Ring) Multiple(d, n *f.Term) Equation {
	return r.equation(from("Multiple", d, n), f.Divides(d, n), n, f.Mul(d, f.Div(n, d)))
}

// Division ties a % m to a / m. It holds for a zero m too.
func (r *Ring) Division(a, m *f.Term) Equation {
	return r.law(from("Division", a, m), "by division", f.Mod(a, m), f.Sub(a, f.Mul(m, f.Div(a, m))))
}

// CommonDivisor says that gcd(a, b) divides a and b.
func (r *Ring) CommonDivisor(a, b *f.Term) []Equation {
	g := f.Gcd(a, b)
	divides := func(n *f.Term) Equation {
		return r.law(from("CommonDivisor", a, b, n), "as a gcd is a divisor", n, f.Mul(g, f.Div(n, g)))
	}
	return []Equation{divides(a), divides(b)}
}

var bezoutLeft, bezoutRight = bezoutCoefficient("bezout1"), bezoutCoefficient("bezout2")

func bezoutCoefficient(name string) *f.Func {
	return &f.Func{Name: name, Params: []*f.Term{f.Bound("a", f.IntSort), f.Bound("b", f.IntSort)}, Result: f.IntSort}
}

// Bezout says that gcd(a, b) is a combination of a and b.
func (r *Ring) Bezout(a, b *f.Term) Equation {
	combination := f.Add(f.Mul(f.Apply(bezoutLeft, a, b), a), f.Mul(f.Apply(bezoutRight, a, b), b))
	return r.law(from("Bezout", a, b), "by Bézout's identity", f.Gcd(a, b), combination)
}

// An Identity claims that, as polynomials,
//
//	Scale·Target = Quotient·Modulus + Σ Cofactors[i]·Equations[i].
type Identity struct {
	Scale           *big.Int
	Target, Modulus *f.Term
	Quotient        poly.Poly
	Equations       []Equation
	Cofactors       []poly.Poly
}

// Check expands an identity. If it is right, the Lemma says that the premises
// of the equations that it uses imply that Modulus divides Target; otherwise
// the Lemma is empty. Only a zero Modulus allows a Scale other than 1.
func (r *Ring) Check(id Identity) Lemma {
	scaled := id.Scale.Cmp(f.One.Value) != 0
	if id.Scale.Sign() == 0 || scaled && id.Modulus != f.Zero || len(id.Cofactors) != len(id.Equations) {
		return Lemma{}
	}
	sum := id.Quotient.Mul(r.Poly(id.Modulus))
	var premises []*f.Term
	for i, equation := range id.Equations {
		if equation.ring != r {
			return Lemma{}
		}
		if len(id.Cofactors[i]) > 0 {
			sum = sum.Add(id.Cofactors[i].Mul(equation.poly))
			premises = append(premises, equation.premise)
		}
	}
	if !sum.Equal(poly.Const(id.Scale).Mul(r.Poly(id.Target))) {
		return Lemma{}
	}
	return Lemma{from("Check", r, id), f.And(premises...), f.Divides(id.Modulus, id.Target)}
}
