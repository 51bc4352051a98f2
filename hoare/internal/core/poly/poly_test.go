package poly

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

var (
	monomials = rapid.Custom(func(t *rapid.T) (m Monomial) {
		for _, v := range rapid.SliceOfN(rapid.SampledFrom([]Var{0, 1, 2, 256, 70_000}), 0, 4).Draw(t, "vars") {
			m = m.Times(v.Monomial())
		}
		return m
	})
	polys = rapid.Custom(func(t *rapid.T) (p Poly) {
		for _, m := range rapid.SliceOfN(monomials, 0, 5).Draw(t, "monomials") {
			p = p.Add(Int(rapid.Int64().Draw(t, "coefficient")).Mul(m.Poly()))
		}
		return p
	})
)

func TestArithmeticAgreesWithValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, q, r, base := polys.Draw(t, "p"), polys.Draw(t, "q"), polys.Draw(t, "r"), rapid.Int32().Draw(t, "base")
		at := func(v Var) *big.Int { return big.NewInt(int64(base) + 3*int64(v)) }
		got := p.Mul(q).Sub(r)
		want := new(big.Int).Mul(p.Eval(at), q.Eval(at))
		if want.Sub(want, r.Eval(at)); got.Eval(at).Cmp(want) != 0 {
			t.Fatalf("p·q - r is %v, want %v", got.Eval(at), want)
		}
		if !slices.IsSortedFunc(got, func(a, b Term) int { return b.Mono.Compare(a.Mono) }) {
			t.Fatalf("out of order: %v", got)
		}
		if !p.Mul(q.Add(r)).Equal(r.Mul(p).Add(q.Mul(p))) || len(p.Add(p.Neg())) != 0 {
			t.Fatal("equal polynomials have different forms")
		}
	})
}

func TestMonomialDivision(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, n := monomials.Draw(t, "m"), monomials.Draw(t, "n")
		if lcm := m.LCM(n); lcm != n.LCM(m) || !m.Divides(lcm) || m.Divides(n) != (lcm == n) || m.Times(n).Without(n) != m {
			t.Fatalf("%q and %q have the lcm %q", m, n, lcm)
		}
	})
}
