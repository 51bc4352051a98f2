package replay

import (
	"flag"
	"testing"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/formulatest"
)

var rounds = flag.Int("rounds", 4, "how many times to replay each kind of lemma at random arguments")

// Random arguments are often constants, or equal, and then a lemma simplifies.
func TestCoqAcceptsLemmasAtRandomArguments(t *testing.T) {
	g := formulatest.New(1)
	var all []sample
	for range *rounds {
		r := lemma.NewRing()
		integer := func() *f.Term { return g.Term(f.IntSort, g.IntN(3)) }
		x, y, z, k := integer(), integer(), integer(), 1+g.Int64N(4)
		sort := []f.Sort{formulatest.Ints, formulatest.Bools, formulatest.Matrix}[g.IntN(3)]
		array, other, row := g.Term(sort, 3), g.Term(sort, 1), g.Term(formulatest.Ints, 2)
		constant := f.Constant(g.Value(formulatest.Ints), formulatest.Ints)
		lemmas := []lemma.Lemma{
			lemma.RemainderRange(x, y), lemma.RemainderNearZero(x, y), lemma.NestedQuotient(x, y, z), lemma.Quotient(x, y),
			lemma.GcdRange(x, y), lemma.Square(x), lemma.DivisorBound(x, y), lemma.PlainMultiples(x, y), lemma.Cancel(x, y, z),
			r.Expand(f.Mul(x, y)), r.Product(r.Poly(x), r.Poly(y)), r.ZeroProduct(r.Poly(x), r.Poly(y)),
			r.Residues(f.Mul(x, y), k, 30), r.ResidueTable(f.Mul(x, y), k, 9), lemma.GcdDivides(x, y),
			lemma.Prime(x, f.Int(g.Int64N(14))), lemma.CommonMultiple(x, []int64{k, 1 + g.Int64N(6)}),
			lemma.Length(array), lemma.SameLength(array, other), lemma.Outside(array, x), lemma.Instance(g.Quantifier(2), x),
			lemma.Unfold(f.Apply(formulatest.Sum, row, x), true), lemma.Unfold(f.Apply(formulatest.Contains, row, x), g.IntN(2) == 0),
			lemma.Compute(f.Apply(formulatest.Sum, row, x), []*f.Term{constant, f.Int(k)}),
			lemma.Compute(f.Apply(formulatest.Contains, row, x), []*f.Term{constant, f.Int(k)}),
		}
		for _, access := range []*f.Term{f.Get(array, x), f.Len(array)} {
			if access.Op == f.OpGet || access.Op == f.OpLen {
				lemmas = append(lemmas, lemma.Access(access))
			}
		}
		for _, l := range lemmas {
			if l.Formula() != f.True {
				all = append(all, alone(l)...)
			}
		}
	}
	built, proof := followed(t, all)
	built.check(t, proof)
}
