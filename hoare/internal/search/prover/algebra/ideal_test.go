package algebra

import (
	"math/rand/v2"
	"testing"

	"github.com/impexc/impexc/hoare/internal/core/poly"
)

const ample = 1 << 22

var x, y, z = poly.Var(0).Monomial().Poly(), poly.Var(1).Monomial().Poly(), poly.Var(2).Monomial().Poly()

// member decides membership, and checks the certificate whatever the answer.
func member(t *testing.T, generators []poly.Poly, p poly.Poly, mayScale bool, budget int) (in, complete bool) {
	t.Helper()
	ideal := NewIdeal(generators, budget)
	complete = ideal.Grow(budget)
	r := ideal.Reduce(p, mayScale, ample)
	cofactors, ok := ideal.Certify(r, ample)
	if !ok {
		return false, false
	}
	sum := r.Remainder
	for i, g := range generators {
		sum = sum.Add(cofactors[i].Mul(g))
	}
	if !sum.Equal(poly.Const(r.Scale).Mul(p)) || !mayScale && r.Scale.Int64() != 1 {
		t.Fatalf("wrong certificate for %v in %v", p, generators)
	}
	return len(r.Remainder) == 0, complete
}

func TestMembershipOverTheIntegers(t *testing.T) {
	times := func(n int64, p poly.Poly) poly.Poly { return poly.Int(n).Mul(p) }
	for _, test := range []struct {
		name           string
		generators     []poly.Poly
		p              poly.Poly
		mayScale, want bool
	}{
		{"half of a generator", []poly.Poly{times(2, x)}, x, false, false},
		{"half of a generator, scaled", []poly.Poly{times(2, x)}, x, true, true},
		{"coprime coefficients", []poly.Poly{times(6, x), times(35, x)}, x, false, true},
		{"coprime coefficients of different variables", []poly.Poly{times(2, x), times(3, y)}, x.Mul(y), false, true},
		{"a unit cancels", []poly.Poly{x.Mul(y).Sub(poly.Int(1)), x.Mul(z)}, z, false, true},
		{"a factor does not", []poly.Poly{x.Mul(z)}, z, true, false},
	} {
		if got, complete := member(t, test.generators, test.p, test.mayScale, ample); got != test.want || !complete {
			t.Errorf("%s: member %v, complete %v", test.name, got, complete)
		}
	}
}

func TestFindsRandomCombinations(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	factors := []poly.Poly{x, y, z, poly.Int(1), poly.Int(1)}
	randomPoly := func() (p poly.Poly) {
		for range 1 + random.IntN(3) {
			p = p.Add(poly.Int(random.Int64N(7) - 3).Mul(factors[random.IntN(5)]).Mul(factors[random.IntN(5)]))
		}
		return p
	}
	const trials = 500
	completed := 0
	for range trials {
		generators := []poly.Poly{randomPoly(), randomPoly(), randomPoly()}
		var p poly.Poly
		for _, g := range generators {
			p = p.Add(randomPoly().Mul(g))
		}
		member(t, generators, p.Add(x), true, 20) // a search that stops short is still right
		if in, complete := member(t, generators, p, false, 20_000); complete && !in {
			t.Fatalf("a complete basis of %v misses %v", generators, p)
		} else if complete {
			completed++
		}
	}
	if completed < trials*9/10 {
		t.Errorf("only %d of %d bases were completed", completed, trials)
	}
}
