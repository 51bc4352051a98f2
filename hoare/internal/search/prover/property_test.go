package prover

import (
	"flag"
	"testing"
	"time"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/formulatest"
)

var (
	claims    = flag.Int("claims", 150, "how many random claims of each kind to decide")
	claimSeed = flag.Int("claim-seed", 1, "the seed of the random claims")
)

// checkClaims decides random claims, and holds each verdict against evaluation.
// Most random claims fail at once, so it keeps mainly those that survive a few
// models: they are true, or false in a corner, which is where a wrong rule shows.
func checkClaims(t *testing.T, g *formulatest.Generator, next func() sequent) {
	counts := map[Status]int{}
	for decided := 0; decided < *claims; {
		p := next()
		claim := f.Implies(f.And(p.Hypotheses...), p.Goal)
		_, obvious := p.problem().ByInspection()
		if _, refuted := g.Refute(claim, 12); refuted && g.IntN(50) > 0 || obvious {
			continue
		}
		options := Options{Seed: decided, Effort: Quick, Timeout: time.Second}
		if decided++; decided%8 == 0 {
			options.Effort = Full
		}
		result := decide(t, p, options)
		counts[result.Status]++
		switch result.Status {
		case Valid:
			if m, refuted := g.Refute(claim, 500); refuted {
				t.Fatalf("proved by %s, but false in %v: %v", result.Method, m, claim)
			}
		case Invalid:
			if truth, err := f.Eval(claim, result.Model); err == nil && truth.Bool() {
				t.Errorf("refuted by %s, but true in %v: %v", result.Method, result.Model, claim)
			}
		default:
			t.Logf("%v: %v", result.Status, claim)
		}
	}
	if t.Log(counts); counts[Valid] < *claims/8 || counts[Invalid] < *claims/8 {
		t.Errorf("too few verdicts of one kind: %v", counts)
	}
}

func TestRandomClaims(t *testing.T) {
	g := formulatest.New(*claimSeed)
	checkClaims(t, g, func() sequent {
		g.Scalar = g.IntN(3) == 0
		return sequent{[]*f.Term{g.Term(f.BoolSort, 3), g.Term(f.BoolSort, 2)}[:g.IntN(3)], g.Term(f.BoolSort, 3)}
	})
}

func TestRandomNumberTheory(t *testing.T) {
	g := formulatest.New(*claimSeed)
	g.Scalar = true
	checkClaims(t, g, func() sequent {
		// Few building blocks make it likely that the hypotheses bear on the goal.
		blocks := []*f.Term{f.One, g.Term(f.IntSort, 0), g.Term(f.IntSort, 0), g.Term(f.IntSort, 1), g.Term(f.IntSort, 1)}
		block := func() *f.Term { return blocks[g.IntN(len(blocks))] }
		operators := []func(x, y *f.Term) *f.Term{f.Add, f.Sub, f.Mul, f.Mul, f.Mod, f.Div, f.Gcd}
		for range 4 {
			blocks = append(blocks, operators[g.IntN(len(operators))](block(), block()))
		}
		relations := []func(x, y *f.Term) *f.Term{f.Eq, f.Eq, f.Divides, f.Divides, f.Lt, f.Ne}
		relation := func() *f.Term { return relations[g.IntN(len(relations))](block(), block()) }
		return sequent{[]*f.Term{relation(), relation()}[:1+g.IntN(2)], relation()}
	})
}

func TestRandomArrayClaims(t *testing.T) {
	g := formulatest.New(*claimSeed)
	checkClaims(t, g, func() sequent {
		// What holds of one array is claimed of another.
		a, changed := f.Symbol("a", formulatest.Ints), g.Term(formulatest.Ints, 2)
		property := g.Quantifier(3)
		for f.Substitute(property, map[*f.Term]*f.Term{a: changed}) == property {
			property, changed = g.Quantifier(3), g.Term(formulatest.Ints, 2)
		}
		return sequent{[]*f.Term{property, g.Term(f.BoolSort, 2)}, f.Substitute(property, map[*f.Term]*f.Term{a: changed})}
	})
}

// randomPolynomial is a sum of a few products of the variables and small constants.
func randomPolynomial(g *formulatest.Generator) *f.Term {
	sum := f.Int(g.Int64N(5) - 2)
	for range 1 + g.IntN(2) {
		product := f.Int(1 + g.Int64N(4)*g.Int64N(2))
		for range 1 + g.IntN(3) {
			product = f.Mul(product, formulatest.Symbols[g.IntN(2+g.IntN(2))])
		}
		sum = []func(x, y *f.Term) *f.Term{f.Add, f.Sub}[g.IntN(2)](sum, product)
	}
	return sum
}

func TestRandomResidues(t *testing.T) {
	g := formulatest.New(*claimSeed)
	checkClaims(t, g, func() sequent {
		k := f.Int(2 + g.Int64N(11))
		relation := func() *f.Term {
			p := randomPolynomial(g)
			atom := []*f.Term{f.Eq(p, f.Zero), f.Divides(k, p), f.Eq(f.Mod(p, k), f.One), f.Eq(f.Gcd(p, k), f.One)}[g.IntN(4)]
			return []*f.Term{atom, f.Not(atom)}[g.IntN(2)]
		}
		return sequent{[]*f.Term{relation()}, relation()}
	})
}

func TestRandomInequalities(t *testing.T) {
	g := formulatest.New(*claimSeed)
	checkClaims(t, g, func() sequent {
		x, y, z := formulatest.Symbols[0], formulatest.Symbols[1], formulatest.Symbols[2]
		side := func() *f.Term { p := randomPolynomial(g); return []*f.Term{p, p, f.Div(p, y), f.Mod(p, z)}[g.IntN(4)] }
		return sequent{[]*f.Term{f.Le(f.Int(g.Int64N(3)-1), x), f.Lt(x, y), f.Le(y, z)}, f.Le(side(), side())}
	})
}

func TestRandomStoresUnderASum(t *testing.T) {
	g := formulatest.New(*claimSeed)
	checkClaims(t, g, func() sequent {
		a, n := f.Symbol("a", formulatest.Ints), formulatest.Symbols[0]
		near := func() *f.Term { return f.Add(n, f.Int(g.Int64N(4)-2)) }
		changed := []*f.Term{f.Set(a, near(), g.Term(f.IntSort, 0)), f.Append(a, f.One), g.Term(formulatest.Ints, 2)}[g.IntN(3)]
		same := f.Eq(f.Apply(formulatest.Sum, a, n), f.Apply(formulatest.Sum, changed, n))
		return sequent{[]*f.Term{f.Le(f.Zero, n), f.Le(near(), f.Len(a))}, same}
	})
}
