// Package operator says in formulas what the pure operators of terms mean. The
// Hoare rules and the decision of equations both rest on it.
package operator

import (
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/semantics"
)

var comparisons = map[string]func(x, y *formula.Term) *formula.Term{
	"eq": formula.Eq, "ne": formula.Ne, "lt": formula.Lt, "le": formula.Le,
	"gt": func(x, y *formula.Term) *formula.Term { return formula.Lt(y, x) },
	"ge": func(x, y *formula.Term) *formula.Term { return formula.Le(y, x) },
}

var binaryOperators = map[string]func(x, y *formula.Term) *formula.Term{
	"add": formula.Add, "sub": formula.Sub, "mul": formula.Mul, "div": formula.Div, "mod": formula.Mod,
	"min": formula.Min, "max": formula.Max, "gcd": formula.Gcd, "divides": formula.Divides,
	"index": formula.Get, "array": formula.Fill, "append": formula.Append,
	"pow": func(x, n *formula.Term) *formula.Term { return formula.Pow(x, int(n.Value.Int64())) },
}

var unaryOperators = map[string]func(x *formula.Term) *formula.Term{
	"neg": formula.Neg, "not": formula.Not, "abs": formula.Abs, "len": formula.Len,
}

// Compares reports whether the operator of that name is a comparison.
func Compares(name string) bool { return comparisons[name] != nil }

// Meaning is the result of t, an Operator or an Attempt, where it is defined.
// The exponent of pow must be a constant.
func Meaning(t *semantics.Term, args []*formula.Term) *formula.Term {
	switch {
	case t.Name == "list":
		return formula.Array(t.To.Data, args...)
	case t.Name == "store":
		return store(args[0], args[1:len(args)-1], args[len(args)-1])
	case t.Name == "congruent":
		return formula.Divides(args[2], formula.Sub(args[0], args[1]))
	case len(args) == 1:
		return unaryOperators[t.Name](args[0])
	case comparisons[t.Name] != nil:
		return comparisons[t.Name](args[0], args[1])
	}
	return binaryOperators[t.Name](args[0], args[1])
}

func store(array *formula.Term, indices []*formula.Term, elem *formula.Term) *formula.Term {
	if len(indices) == 0 {
		return elem
	}
	return formula.Set(array, indices[0], store(formula.Get(array, indices[0]), indices[1:], elem))
}

// Domain says where an operator is defined, and the values that it would throw elsewhere.
func Domain(name string, args []*formula.Term) (defined *formula.Term, fault []*formula.Term) {
	switch name {
	case "div", "mod":
		return formula.Ne(args[1], formula.Zero), nil
	case "array":
		return formula.Le(formula.Zero, args[0]), args[:1]
	case "index":
		return formula.InRange(args[0], args[1]), args[1:2]
	case "store":
		defined, index := firstBadIndex(args[0], args[1:len(args)-1])
		return defined, []*formula.Term{index}
	}
	return formula.True, nil
}

func firstBadIndex(array *formula.Term, indices []*formula.Term) (allGood, bad *formula.Term) {
	good := formula.InRange(array, indices[0])
	if len(indices) == 1 {
		return good, indices[0]
	}
	allGood, bad = firstBadIndex(formula.Get(array, indices[0]), indices[1:])
	return formula.And(good, allGood), formula.Ite(good, bad, indices[0])
}
