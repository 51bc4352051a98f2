package lemma

import (
	"cmp"
	"math/big"
	"strings"

	f "github.com/impexc/impexc/internal/formula"
	"github.com/impexc/impexc/internal/poly"
)

// An Equation is a polynomial that is zero wherever its premise holds.
type Equation struct {
	premise, left, right *f.Term
	poly                 poly.Poly
}

// Poly returns the polynomial that is zero.
func (e Equation) Poly() poly.Poly { return e.poly }

func (r *Ring) equation(premise, left, right *f.Term) Equation {
	return Equation{premise, left, right, r.Poly(left).Sub(r.Poly(right))}
}

// Equal is the equation of the premise x == y.
func (r *Ring) Equal(x, y *f.Term) Equation { return r.equation(f.Eq(x, y), x, y) }

// Multiple is the equation of the premise that d divides n.
func (r *Ring) Multiple(d, n *f.Term) Equation {
	return r.equation(f.Divides(d, n), n, f.Mul(d, f.Div(n, d)))
}

// Division ties a % m to a / m. It holds for a zero m too.
func (r *Ring) Division(a, m *f.Term) Equation {
	return r.equation(f.True, f.Mod(a, m), f.Sub(a, f.Mul(m, f.Div(a, m))))
}

// CommonDivisor says that gcd(a, b) divides a and b.
func (r *Ring) CommonDivisor(a, b *f.Term) []Equation {
	g := f.Gcd(a, b)
	return []Equation{r.equation(f.True, a, f.Mul(g, f.Div(a, g))), r.equation(f.True, b, f.Mul(g, f.Div(b, g)))}
}

var bezoutLeft, bezoutRight = bezoutCoefficient("bezout1"), bezoutCoefficient("bezout2")

func bezoutCoefficient(name string) *f.Func {
	return &f.Func{Name: name, Params: []*f.Term{f.Bound("a", f.IntSort), f.Bound("b", f.IntSort)}, Result: f.IntSort}
}

// Bezout says that gcd(a, b) is a combination of a and b.
func (r *Ring) Bezout(a, b *f.Term) Equation {
	return r.equation(f.True, f.Gcd(a, b), f.Add(f.Mul(f.Apply(bezoutLeft, a, b), a), f.Mul(f.Apply(bezoutRight, a, b), b)))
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
		if len(id.Cofactors[i]) > 0 {
			sum = sum.Add(id.Cofactors[i].Mul(equation.poly))
			premises = append(premises, equation.premise)
		}
	}
	if !sum.Equal(poly.Const(id.Scale).Mul(r.Poly(id.Target))) {
		return Lemma{}
	}
	return Lemma{f.And(premises...), f.Divides(id.Modulus, id.Target)}
}

// Explain writes an identity for people: its conclusion, then the sum. Each
// [x == y] in the sum stands for x - y, which is zero.
func (r *Ring) Explain(id Identity) string {
	var sum strings.Builder
	add := func(cofactor poly.Poly, factor string) {
		switch {
		case len(cofactor) == 0:
			return
		case cofactor[0].Coef.Sign() < 0:
			cofactor = cofactor.Neg()
			sum.WriteString(" - ")
		case sum.Len() > 0:
			sum.WriteString(" + ")
		}
		if text := r.display(cofactor).String(); len(cofactor) > 1 {
			sum.WriteString("(" + text + ") * ")
		} else if text != "1" {
			sum.WriteString(text + " * ")
		}
		sum.WriteString(factor)
	}
	conclusion := id.Modulus.String() + " divides " + id.Target.String()
	switch modulus := id.Modulus; {
	case modulus == f.Zero:
		conclusion = id.Target.String() + " == 0"
	case f.OpNeg <= modulus.Op && modulus.Op <= f.OpMod:
		add(id.Quotient, "("+modulus.String()+")")
	default:
		add(id.Quotient, modulus.String())
	}
	for i, equation := range id.Equations {
		if len(id.Cofactors[i]) > 0 {
			add(id.Cofactors[i], "["+equation.left.String()+" == "+equation.right.String()+"]")
		}
	}
	text := cmp.Or(sum.String(), "0")
	if rest, negative := strings.CutPrefix(text, " - "); negative {
		text = "-" + rest
	}
	return conclusion + ", since " + f.Mul(f.Big(id.Scale), id.Target).String() + " = " + text
}
