package lemma

import (
	"math/big"
	"testing"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/poly"
	"github.com/impexc/impexc/hoare/internal/formulatest"
	"github.com/impexc/impexc/internal/value"
)

func TestLemmasAreTrue(t *testing.T) {
	g := formulatest.New(1)
	for range 400 {
		r := NewRing()
		integer := func() *f.Term { return g.Term(f.IntSort, g.IntN(3)) }
		x, y, z := integer(), integer(), integer()
		sort := []f.Sort{formulatest.Ints, formulatest.Bools, formulatest.Matrix}[g.IntN(3)]
		a, b, row := g.Term(sort, 3), g.Term(sort, 1), g.Term(formulatest.Ints, 2)
		k := 1 + g.Int64N(5)
		lemmas := map[string]Lemma{
			"RemainderRange": RemainderRange(x, y), "RemainderNearZero": RemainderNearZero(x, y),
			"NestedQuotient": NestedQuotient(x, y, z),
			"Quotient":       Quotient(x, y), "GcdRange": GcdRange(x, y), "Square": Square(x),
			"DivisorBound": DivisorBound(x, y), "PlainMultiples": PlainMultiples(x, y), "Cancel": Cancel(x, y, z),
			"Expand": r.Expand(f.Mul(x, y)), "Product": r.Product(r.Poly(x), r.Poly(y)),
			"ZeroProduct": r.ZeroProduct(r.Poly(x), r.Poly(y)),
			"Residues":    r.Residues(f.Mul(x, y), k, 30), "ResidueTable": r.ResidueTable(f.Mul(x, y), k, 30),
			"GcdDivides": GcdDivides(x, y), "Prime": Prime(x, f.Int(g.Int64N(14)-3)), "Whole": Cancel(x, y, z).Whole(),
			"CommonMultiple": CommonMultiple(x, []int64{k, 1 + g.Int64N(6)}),
			"Length":         Length(a), "SameLength": SameLength(a, b),
			"Unfold":       Unfold(f.Apply(formulatest.Sum, row, x), true),
			"Unfold truth": Unfold(f.Apply(formulatest.Contains, row, x), g.IntN(2) == 0),
			"Compute":      Compute(f.Apply(formulatest.Sum, row, x), []*f.Term{g.Term(formulatest.Ints, 0), f.Int(k)}),
		}
		if get := f.Get(a, x); get.Op == f.OpGet {
			lemmas["Access"], lemmas["Outside"] = Access(get), Outside(get.Args[0], get.Args[1])
			lemmas["Fix"] = Fix(get, []*f.Term{b, y})
		}
		if length := f.Len(a); length.Op == f.OpLen {
			lemmas["Access to a length"] = Access(length)
		}
		if q := quantifier(g); q != nil {
			lemmas["Instance"] = Instance(q, x)
		}
		for _, equation := range append(r.CommonDivisor(x, y), r.Equal(x, y), r.Multiple(x, y), r.Division(x, y)) {
			lemmas["Equation "+equation.left.String()] = Lemma{equation.origin, equation.premise, f.Eq(r.Term(equation.poly), f.Zero)}
		}
		for name, l := range lemmas {
			if m, found := formulatest.New(g.Int()).Refute(l.Formula(), 15); found {
				t.Fatalf("%s: %v is false in %v", name, l.Formula(), m)
			}
		}
	}
}

func TestExhaustIsTrue(t *testing.T) {
	g := formulatest.New(4)
	g.Scalar = true
	found := 0
	for range 3000 {
		r, k, budget := NewRing(), 2+g.Int64N(8), 1<<g.IntN(16)
		product := func() *f.Term { return f.Mul(g.Term(f.IntSort, g.IntN(2)), g.Term(f.IntSort, 0)) }
		x, y, m := product(), product(), f.Int(g.Int64N(10))
		equations := []Equation{r.Equal(x, y), r.Multiple(m, x), r.Division(x, m)}
		congruences := []Congruence{
			equations[g.IntN(3)].Modulo(k), r.Indivisible([]int64{k, k, 2, 3, 0}[g.IntN(5)], []*f.Term{x, y, f.Mul(x, y)}[g.IntN(3)]),
		}
		if l := r.Exhaust(k, congruences, &budget); !l.Empty() {
			found++
			if m, refuted := g.Refute(l.Formula(), 60); refuted {
				t.Fatalf("%v is false in %v", l.Formula(), m)
			}
		}
	}
	if found < 100 {
		t.Errorf("only %d lemmas", found)
	}
}

// quantifier returns a quantifier or an array equality, or nil if it folded.
func quantifier(g *formulatest.Generator) *f.Term {
	q := g.Quantifier(2)
	if g.IntN(3) == 0 {
		q = f.Eq(g.Term(formulatest.Matrix, 1), g.Term(formulatest.Matrix, 1))
	}
	if q.IsQuantifier() || IsArrayEquality(q) {
		return q
	}
	return nil
}

func TestWitnessesExist(t *testing.T) {
	g := formulatest.New(2)
	check := func(witness *f.Term, l Lemma) {
		m := g.Model()
		for n := int64(-20); n <= 20; n++ {
			m[witness] = value.Int(n)
			if truth, err := f.Eval(l.Formula(), m); err != nil || truth.Bool() {
				return
			}
		}
		t.Fatalf("no witness makes %v true in %v", l.Formula(), m)
	}
	for range 2000 {
		if q := quantifier(g); q != nil {
			check(Witness(q, "w"))
		}
		check(Solvable(g.Term(f.IntSort, 0), g.Term(f.IntSort, 0), g.Term(f.IntSort, 0)))
	}
}

func TestCheck(t *testing.T) {
	r := NewRing()
	x, u, m := f.Symbol("x", f.IntSort), f.Symbol("u", f.IntSort), f.Symbol("m", f.IntSort)
	twice := f.Mul(f.Int(2), x)
	// If m divides 2x, then it divides 2xu.
	right := func() Identity {
		return Identity{
			Scale: big.NewInt(1), Target: f.Mul(twice, u), Modulus: m, Quotient: r.Poly(f.Mul(u, f.Div(twice, m))),
			Equations: []Equation{r.Multiple(m, twice), r.Equal(x, u)}, Cofactors: []poly.Poly{r.Poly(u), nil},
		}
	}
	if got, want := r.Check(right()).Formula().String(), "divides(m, 2 * x) ==> divides(m, 2 * x * u)"; got != want {
		t.Errorf("the lemma is %s, want %s", got, want)
	}
	for name, spoil := range map[string]func(*Identity){
		"wrong cofactor":   func(id *Identity) { id.Cofactors[0] = r.Poly(x) },
		"extra cofactor":   func(id *Identity) { id.Cofactors[1] = poly.Int(1) },
		"missing cofactor": func(id *Identity) { id.Cofactors = id.Cofactors[:1] },
		"wrong quotient":   func(id *Identity) { id.Quotient = id.Quotient.Neg() },
		"wrong modulus":    func(id *Identity) { id.Modulus = x },
		"denominator":      func(id *Identity) { id.Scale, id.Target = big.NewInt(2), f.Mul(x, u) },
		"zero scale":       func(id *Identity) { *id = Identity{Scale: new(big.Int), Target: x, Modulus: f.Zero} },
	} {
		id := right()
		if spoil(&id); !r.Check(id).Empty() {
			t.Errorf("%s: accepted", name)
		}
	}
}

// A faulty search may ask for a lemma about a term of the wrong shape.
func TestMisusedLemmasSayNothing(t *testing.T) {
	x, y, a := f.Symbol("x", f.IntSort), f.Symbol("y", f.IntSort), f.Symbol("a", formulatest.Ints)
	i, j := f.Bound("i", f.IntSort), f.Bound("j", f.IntSort)
	both := f.And(f.Lt(x, y), f.Lt(f.Zero, x))
	second := func(_ *f.Term, l Lemma) Lemma { return l }

	// The first atom of one ring is x, and that of the other is y.
	ring, other, budget := NewRing(), NewRing(), 1000
	ring.Poly(x)
	foreign := other.Equal(y, f.Zero)
	for name, l := range map[string]Lemma{
		"an instance of no quantifier":   Instance(both, x),
		"an instance of another sort":    Instance(f.Forall(i, f.Lt(x, i)), a),
		"a witness of no quantifier":     second(Witness(both, "w")),
		"a witness under a binder":       second(Witness(f.Exists(i, f.Lt(j, i)), "w")),
		"too few arguments":              Fix(both, both.Args[:1]),
		"a value for too few arguments":  Compute(f.And(f.Lt(f.Zero, x), f.Lt(y, x)), []*f.Term{f.True}),
		"an access that is a call":       Access(f.Apply(formulatest.Sum, f.Append(a, x), y)),
		"an equation of another ring":    ring.Check(Identity{Scale: big.NewInt(1), Target: x, Modulus: f.Zero, Equations: []Equation{foreign}, Cofactors: []poly.Poly{poly.Int(1)}}),
		"a congruence from another ring": ring.Exhaust(2, []Congruence{foreign.Modulo(2), ring.Indivisible(2, x)}, &budget),
	} {
		if l.Formula() != f.True {
			t.Errorf("%s gives %v", name, l.Formula())
		}
	}
}
