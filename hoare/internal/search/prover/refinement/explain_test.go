package refinement

import (
	"math/big"
	"strings"
	"testing"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
)

func TestExplain(t *testing.T) {
	r := lemma.NewRing()
	x, u, m := f.Symbol("x", f.IntSort), f.Symbol("u", f.IntSort), f.Symbol("m", f.IntSort)
	twice := f.Mul(f.Int(2), x)
	id := lemma.Identity{
		Scale: big.NewInt(1), Target: f.Mul(twice, u), Modulus: m, Quotient: r.Poly(f.Mul(u, f.Div(twice, m))),
		Equations: []lemma.Equation{r.Multiple(m, twice), r.Equal(x, u)}, Cofactors: []poly.Poly{r.Poly(u), nil},
	}
	want := `m divides 2 * x * u, since
  2 * x * u = u * α * m + u * [1]
  [1] = 2 * x - m * α, which is 0 as m divides 2 * x
  where α = 2 * x / m`
	if got := strings.Join(explain(r, id), "\n"); got != want {
		t.Errorf("the explanation is\n%s, want\n%s", got, want)
	}
}
