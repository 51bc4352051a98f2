package ground

import (
	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// A premise is a formula that the checker takes as given: one of the caller's
// facts, or an instance of a lemma of coq/GroundFacts.v.
type premise struct {
	formula *formula.Term
	index   int                 // of a fact
	prove   func(writer) string // of an instance
}

// A writer has what the proofs of premises are written with.
type writer struct {
	*gallina.Printer
	library    *Library
	definition func(named *formula.Term) string
}

func (w writer) formulas(terms ...*formula.Term) []string {
	texts := make([]string, len(terms))
	for i, t := range terms {
		texts[i] = w.Formula(t)
	}
	return texts
}

// instance is the premise that a lemma gives for a sort and some terms.
func instance(f *formula.Term, lemma string, sort formula.Sort, terms ...*formula.Term) *premise {
	return &premise{formula: f, prove: func(w writer) string {
		return gallina.Call("GroundFacts."+lemma+" "+gallina.Code(sort), w.formulas(terms...)...)
	}}
}

func implication(p, q *formula.Term) *formula.Term { return relation(formula.OpImplies, p, q) }

func definition(named *formula.Term) *premise {
	return &premise{formula: equation(named, named.Args[0]), prove: func(w writer) string {
		return gallina.Call("GroundFacts.same", gallina.Code(named.Sort), w.Formula(named), w.Formula(named.Args[0]), w.definition(named))
	}}
}

func branches(ite *formula.Term) []*premise {
	return []*premise{
		instance(implication(ite.Args[0], equation(ite, ite.Args[1])), "ite_then", ite.Sort, ite.Args...),
		instance(relation(formula.OpOr, ite.Args[0], equation(ite, ite.Args[2])), "ite_else", ite.Sort, ite.Args...),
	}
}

// division defines the quotient and the remainder of n by the numeral d.
func division(n, d *formula.Term) *premise {
	quotient, remainder := formula.Div(n, d), formula.Mod(n, d)
	f := raw(formula.OpAnd, formula.BoolSort,
		equation(n, raw(formula.OpAdd, formula.IntSort, raw(formula.OpMul, formula.IntSort, d, quotient), remainder)),
		relation(formula.OpLe, formula.Zero, remainder),
		relation(formula.OpLt, remainder, formula.Big(abs(d.Value))))
	return &premise{formula: f, prove: func(w writer) string {
		return gallina.Call("GroundFacts.division", w.Formula(n), w.Formula(d), "(@eq_refl bool false)")
	}}
}

func divisibility(divides *formula.Term) *premise {
	f := equation(divides, equation(formula.Mod(divides.Args[1], divides.Args[0]), formula.Zero))
	return &premise{formula: f, prove: func(w writer) string {
		return gallina.Call("GroundFacts.divisibility", w.formulas(divides.Args...)...)
	}}
}

func symmetry(x, y *formula.Term) *premise {
	return instance(implication(equation(x, y), equation(y, x)), "symmetric", x.Sort, x, y)
}

func transitivity(x, y, z *formula.Term) *premise {
	return instance(implication(equation(x, y), implication(equation(y, z), equation(x, z))), "transitive", x.Sort, x, y, z)
}

// congruence says that two applications of one operator are equal if the
// arguments in which they differ are.
func congruence(a, b application, aResult, bResult *formula.Term) *premise {
	f := equation(aResult, bResult)
	for i := len(a.args) - 1; i >= 0; i-- {
		if a.args[i] != b.args[i] {
			f = implication(equation(a.term.Args[i], b.term.Args[i]), f)
		}
	}
	return &premise{formula: f, prove: func(w writer) string {
		var sorts, pairs []string
		binders, args := "", make([]string, len(a.args))
		for i, arg := range a.term.Args {
			if a.args[i] == b.args[i] {
				args[i] = w.Formula(arg)
				continue
			}
			args[i] = w.Fresh("x")
			binders += " (" + args[i] + " : " + gallina.Type(arg.Sort) + ")"
			sorts, pairs = append(sorts, gallina.Code(arg.Sort)), append(pairs, w.formulas(arg, b.term.Args[i])...)
		}
		function := w.Applied(a.term, args)
		if binders != "" {
			function = "(fun" + binders + " => " + function + ")"
		}
		return gallina.Call(w.library.congruence(len(sorts)), append(append(sorts, gallina.Code(a.term.Sort), function), pairs...)...)
	}}
}
