package replay

import (
	"testing"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/formulatest"
)

// unsimplified returns a term with the operators of t, in which some subterms
// have given way to constants, names and one another, so that it simplifies.
func unsimplified(built *builder, g *formulatest.Generator, t *f.Term, siblings []*gallina.Term) *gallina.Term {
	for _, sibling := range siblings {
		if sibling.Sort() == t.Sort && g.IntN(5) == 0 {
			if t.Sort == f.BoolSort && g.IntN(2) == 0 {
				return gallina.Node(f.OpNot, sibling)
			}
			return sibling
		}
	}
	switch {
	case g.IntN(8) == 0 && t.Sort == f.IntSort:
		return built.lift(f.Int(g.Int64N(2)))
	case g.IntN(8) == 0 && t.Sort == f.BoolSort:
		return built.lift(f.Bool(g.IntN(2) == 0))
	case len(t.Args) == 0:
		return built.lift(t)
	case t.Op == f.OpNamed:
		return built.name(unsimplified(built, g, t.Args[0], nil))
	}
	var args []*gallina.Term
	for i, arg := range t.Args {
		switch {
		case !t.IsQuantifier():
			args = append(args, unsimplified(built, g, arg, args))
		case i == 0:
			args = append(args, built.lift(arg))
		default:
			args = append(args, unsimplified(built, g, arg, args[min(i, 2):]))
		}
	}
	switch t.Op {
	case f.OpArray:
		return gallina.Array(t.Sort, args...)
	case f.OpApply:
		return gallina.Apply(NewFile(built.functions).function[t.Func], args...)
	case f.OpAnd, f.OpOr:
		return gallina.Node(t.Op, gallina.Node(t.Op, args[0], args[1]), args[len(args)-1])
	}
	return gallina.Node(t.Op, args...)
}

func TestCoqAcceptsSimplifications(t *testing.T) {
	g, built := formulatest.New(1), newBuilder()
	built.declare(formulatest.Sum)
	built.declare(formulatest.Contains)
	for range 400 {
		sort := []f.Sort{f.BoolSort, f.IntSort}[g.IntN(2)]
		raw := unsimplified(built, g, g.Term(sort, 3), nil)
		goal := gallina.Node(f.OpEq, raw, built.lift(raw.Simplified))
		built.Conditions = append(built.Conditions, gallina.Condition{Context: gallina.True, Goal: goal})
	}
	proof, err := (&Prover{Functions: built.functions}).Prove(t.Context(), built.Telescope)
	if err != nil {
		t.Fatal(err)
	}
	built.check(t, proof)
}
