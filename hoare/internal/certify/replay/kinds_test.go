package replay

import (
	"go/ast"
	"go/parser"
	"go/token"
	"math/big"
	"path/filepath"
	"slices"
	"testing"

	"github.com/impexc/impexc/hoare/internal/certify/lists"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
	"github.com/impexc/impexc/hoare/internal/formulatest"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/hoare/internal/solvertest"
)

var (
	u, v, m = f.Symbol("u", f.IntSort), f.Symbol("v", f.IntSort), f.Symbol("m", f.IntSort)
	i       = f.Bound("i", f.IntSort)
	a, b    = f.Symbol("a", formulatest.Ints), f.Symbol("b", formulatest.Ints)
	matrix  = f.Symbol("M", formulatest.Matrix)
)

// A sample is a goal that follows from some lemmas, and not from fewer. If the goal is nil, it is the one lemma.
type sample struct {
	goal   *f.Term
	lemmas []lemma.Lemma
}

func alone(lemmas ...lemma.Lemma) []sample {
	return lists.Map(lemmas, func(l lemma.Lemma) sample { return sample{l.Formula(), []lemma.Lemma{l}} })
}

func arithmeticSamples() []sample {
	r, budget := lemma.NewRing(), 10_000
	next := f.Named("next", f.Add(f.Named("twice", f.Add(u, u)), f.One))
	square, g := f.Mul(next, next), f.Gcd(u, m)
	identity := func(modulus, target *f.Term, quotient *f.Term, equations []lemma.Equation, cofactors ...*f.Term) lemma.Lemma {
		return r.Check(lemma.Identity{
			Scale: big.NewInt(1), Target: target, Modulus: modulus, Quotient: r.Poly(quotient), Equations: equations, Cofactors: lists.Map(cofactors, r.Poly),
		})
	}
	bezout1, bezout2 := f.Apply(bezout[0].Symbol, u, m), f.Apply(bezout[1].Symbol, u, m)
	solution, solvable := lemma.Solvable(u, v, m)
	none := f.Forall(i, f.Not(f.Divides(m, f.Add(f.Mul(u, i), v))))
	return append(alone(
		lemma.RemainderRange(u, m), lemma.RemainderNearZero(u, m), lemma.Quotient(u, m), lemma.NestedQuotient(u, m, v),
		lemma.GcdRange(u, f.Int(-6)), lemma.Square(next), lemma.DivisorBound(m, f.Neg(u)), lemma.PlainMultiples(m, u),
		lemma.Cancel(v, m, u), lemma.Cancel(v, f.Zero, u).Whole(), lemma.GcdDivides(u, m), lemma.Fix(f.Mul(u, v), []*f.Term{u, f.Int(3)}),
		lemma.Prime(u, f.Int(2)), lemma.Prime(u, f.Int(1<<40+15)), lemma.Prime(u, f.Int(1_000_000_007)), lemma.CommonMultiple(u, []int64{4, 3, 5}),
		r.Expand(square), r.Product(r.Poly(next), r.Poly(v)), r.ZeroProduct(r.Poly(next), r.Poly(next)),
		r.Residues(square, 8, 100), r.ResidueTable(f.Mul(u, v), 3, 100),
		r.Exhaust(4, []lemma.Congruence{r.Equal(square, v).Modulo(4), r.Indivisible(4, f.Sub(v, f.One)), r.Indivisible(0, v)}, &budget),
		identity(m, f.Mul(next, v), f.Mul(v, f.Div(next, m)), []lemma.Equation{r.Multiple(m, next)}, v),
		identity(m, f.Sub(u, f.Mod(u, m)), f.Div(u, m), []lemma.Equation{r.Division(u, m)}, f.Int(-1)),
		identity(g, f.Add(u, m), f.Add(f.Div(u, g), f.Div(m, g)), r.CommonDivisor(u, m), f.One, f.One),
		identity(m, g, f.Add(bezout2, f.Mul(bezout1, f.Div(u, m))), []lemma.Equation{r.Bezout(u, m), r.Multiple(m, u)}, f.One, bezout1),
		r.Check(lemma.Identity{
			Scale: big.NewInt(2), Target: f.Mul(u, v), Modulus: f.Zero,
			Equations: []lemma.Equation{r.Equal(next, f.One)}, Cofactors: []poly.Poly{r.Poly(v)},
		}),
	), sample{f.Implies(f.Divides(g, v), f.Not(none)), []lemma.Lemma{solvable, lemma.Instance(none, solution)}})
}

func arraySamples() []sample {
	stored := f.Named("stored", f.Set(a, u, v))
	list := f.Array(formulatest.Ints, u, f.Int(7), v)
	joined := f.Ite(f.Lt(u, v), stored, f.Append(b, u))
	samples := alone(
		lemma.Length(matrix), lemma.SameLength(stored, f.Fill(u, v)), lemma.Outside(matrix, u), lemma.Outside(f.Named("list", list), u),
		lemma.Access(f.Len(joined)), lemma.Access(f.Len(f.Append(stored, u))), lemma.Access(f.Len(f.Named("joined", joined))),
		lemma.Access(f.Get(f.Get(f.Set(matrix, u, stored), v), m)), lemma.Instance(f.Eq(a, list), f.One),
	)
	for _, array := range []*f.Term{stored, stored.Args[0], joined, f.Append(a, v), f.Fill(u, v), list, f.Array(formulatest.Ints)} {
		samples = append(samples, alone(lemma.Access(f.Get(array, m)))...)
	}
	body := f.Lt(f.Get(a, i), i)
	for _, q := range []*f.Term{f.Forall(i, body), f.Exists(i, body), f.Forall(i, body, u, v), f.Exists(i, body, u, v)} {
		// Under another name for its variable, a quantifier is another formula.
		j := f.Bound("j", f.IntSort)
		renamed := q.With(append([]*f.Term{j, f.Lt(f.Get(a, j), j)}, q.Args[2:]...))
		at, witness := lemma.Witness(q, "at")
		goal := map[f.Op]*f.Term{f.OpForall: f.Implies(renamed, q), f.OpExists: f.Implies(q, renamed)}[q.Op]
		samples = append(samples, sample{goal, []lemma.Lemma{witness, lemma.Instance(renamed, at)}})
	}
	at, witness := lemma.Witness(f.Eq(a, b), "at")
	alike := f.Forall(i, f.Eq(f.Get(a, i), f.Get(b, i)))
	return append(samples, sample{f.Implies(f.And(alike, f.Eq(f.Len(a), f.Len(b))), f.Eq(a, b)), []lemma.Lemma{witness, lemma.Instance(alike, at)}})
}

func functionSamples() []sample {
	sum, contains := formulatest.Sum, formulatest.Contains
	constant := f.Array(formulatest.Ints, f.Int(5), f.Int(-2), f.Int(9))
	named := f.Named("constant", constant)
	first, second := f.Apply(sum, a, u), f.Apply(sum, f.Set(a, u, m), v)
	frame := lemma.Frame(first, second)
	index := frame.Origin().Args[2].([]lemma.Sight)[0].Index
	guarded := f.And(f.Lt(f.One, i), f.Le(i, f.Int(3)))
	element := f.Lt(f.Get(f.Set(constant, f.Int(2), f.Int(-1)), i), f.One)
	return append(alone(
		lemma.Compute(f.Eq(f.Lt(u, v), f.Lt(v, m)), []*f.Term{f.Forall(i, f.Implies(guarded, element)), f.Exists(i, f.And(element, guarded))}),
		lemma.Unfold(f.Apply(sum, a, u), true), lemma.Unfold(f.Apply(contains, a, u), false),
		lemma.Compute(f.Apply(sum, named, u), []*f.Term{named, f.Int(4)}),
		lemma.Compute(f.Apply(contains, a, u), []*f.Term{constant, f.Int(9)}),
		lemma.Compute(f.Apply(contains, a, u), []*f.Term{constant, f.Int(1)}),
	), sample{f.Implies(f.And(f.Le(f.Zero, u), f.Eq(u, v)), f.Eq(first, second)), []lemma.Lemma{frame, lemma.Access(f.Get(second.Args[0], index))}})
}

func samples() []sample { return slices.Concat(arithmeticSamples(), arraySamples(), functionSamples()) }

// makers returns the exported functions of package lemma that make a lemma, an equation or a congruence.
func makers(t *testing.T) (names []string) {
	paths, _ := filepath.Glob("../../core/lemma/*.go")
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, decl := range file.Decls {
			function, ok := decl.(*ast.FuncDecl)
			if !ok || !function.Name.IsExported() || function.Type.Results == nil || function.Name.Name == "Whole" {
				continue
			}
			ast.Inspect(function.Type.Results, func(n ast.Node) bool {
				if name, ok := n.(*ast.Ident); ok && slices.Contains([]string{"Lemma", "Equation", "Congruence"}, name.Name) {
					names = append(names, function.Name.Name)
				}
				return true
			})
		}
	}
	return names
}

func TestEachKindHasASample(t *testing.T) {
	sampled := map[string]bool{}
	var note func(any)
	note = func(made any) {
		switch made := made.(type) {
		case interface{ Origin() lemma.Origin }:
			sampled[made.Origin().Maker] = true
			for _, arg := range made.Origin().Args {
				note(arg)
			}
		case []lemma.Congruence:
			for _, c := range made {
				note(c)
			}
		case lemma.Identity:
			for _, e := range made.Equations {
				note(e)
			}
		}
	}
	for _, s := range samples() {
		for _, l := range s.lemmas {
			note(l)
		}
	}
	names := makers(t)
	if !slices.Contains(names, "Frame") {
		t.Fatalf("the makers are %v", names)
	}
	for _, name := range names {
		if !sampled[name] {
			t.Errorf("lemma.%s needs a proof in coq/Lemmas*.v, a replay, and a sample here", name)
		}
	}
}

// followed returns a proof that uses the lemmas of the samples and no others.
func followed(t *testing.T, samples []sample) (*builder, *Proof) {
	t.Helper()
	built := newBuilder()
	built.declare(formulatest.Sum, formulatest.Sum.Params[1])
	built.declare(formulatest.Contains)
	s, proof := &search{Prover: &Prover{Solver: solvertest.Start(t), Functions: built.functions}}, &Proof{}
	for _, sample := range samples {
		for _, l := range sample.lemmas {
			for _, arg := range l.Origin().Args {
				if term, ok := arg.(*f.Term); ok {
					built.lift(term)
				}
			}
		}
		built.require(sample.goal)
		p := paths{}.of(built.Conditions[len(built.Conditions)-1].Context)
		problem := p.facts.Imply(sample.goal)
		r, err := s.follow(t.Context(), problem, prover.Record{Solved: problem, Lemmas: sample.lemmas})
		if err != nil {
			t.Fatalf("%s: %v: %v", sample.lemmas[0].Origin().Maker, sample.goal, err)
		}
		proof.paths, proof.arguments = append(proof.paths, p), append(proof.arguments, r)
	}
	proof.telescope = built.Telescope
	return built, proof
}

func TestCoqAcceptsEachKind(t *testing.T) {
	built, proof := followed(t, samples())
	built.check(t, proof)
}
