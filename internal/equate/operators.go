package equate

import (
	"sync"

	"github.com/impexc/impexc/internal/formula"
	"github.com/impexc/impexc/semantics"
)

type binary = func(x, y *formula.Term) *formula.Term

func flipped(f binary) binary { return func(x, y *formula.Term) *formula.Term { return f(y, x) } }

var (
	comparisons = map[string]binary{
		"lt": formula.Lt, "gt": flipped(formula.Lt), "le": formula.Le, "ge": flipped(formula.Le), "eq": formula.Eq, "ne": formula.Ne,
	}
	arithmetic = map[string]binary{
		"add": formula.Add, "sub": formula.Sub, "mul": formula.Mul, "div": formula.Div, "mod": formula.Mod, "gcd": formula.Gcd,
		"min": formula.Min, "max": formula.Max, "divides": formula.Divides,
		"array": formula.Fill, "index": formula.Get, "append": formula.Append,
	}
)

// operation is an operator's result where it is defined.
func operation(t *semantics.Term, x datum) *formula.Term {
	switch t.Name {
	case "neg":
		return formula.Neg(x[0])
	case "not":
		return formula.Not(x[0])
	case "abs":
		return formula.Abs(x[0])
	case "len":
		return formula.Len(x[0])
	case "list":
		return formula.Array(t.To.Data, x...)
	case "store":
		return stored(x[0], x[1:])
	case "congruent":
		return formula.Divides(x[2], formula.Sub(x[0], x[1]))
	case "pow":
		if x[1].Op != formula.OpInt {
			panic(giveUp{})
		}
		return formula.Pow(x[0], int(x[1].Value.Int64()))
	}
	if compare := comparisons[t.Name]; compare != nil {
		return compare(x[0], x[1])
	}
	return arithmetic[t.Name](x[0], x[1])
}

// stored takes the indices, then the element.
func stored(array *formula.Term, rest datum) *formula.Term {
	if len(rest) == 1 {
		return rest[0]
	}
	return formula.Set(array, rest[0], stored(formula.Get(array, rest[0]), rest[1:]))
}

// domain says where an operator is defined, and what it throws elsewhere.
func domain(name string, x datum) (defined *formula.Term, fault datum) {
	switch {
	case name == "div" || name == "mod":
		return formula.Ne(x[1], formula.Zero), nil
	case name == "array":
		return formula.Le(formula.Zero, x[0]), x[:1]
	case name == "index" || name == "store" && len(x) == 3:
		return formula.InRange(x[0], x[1]), x[1:2]
	case name == "store":
		outer := formula.InRange(x[0], x[1])
		inner, fault := domain(name, append(datum{formula.Get(x[0], x[1])}, x[2:]...))
		return formula.And(outer, inner), either(outer, fault, x[1:2])
	}
	return formula.True, nil
}

var arrayCodes sync.Map // from a sort to its *formula.Func

// printedArrays numbers the arrays of a sort, in some way.
func printedArrays(sort formula.Sort) *formula.Func {
	f, _ := arrayCodes.LoadOrStore(sort, &formula.Func{Name: "printed", Params: datum{formula.Bound("a", sort)}, Result: formula.IntSort})
	return f.(*formula.Func)
}
