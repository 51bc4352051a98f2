// Package formulatest makes random formulas and models for property tests.
// Values are small and often zero or negative, where rules tend to go wrong.
package formulatest

import (
	"math/rand/v2"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/internal/value"
)

// The array sorts that formulas use.
var (
	Ints   = f.Sort{Base: f.IntSort.Base, Depth: 1}
	Bools  = f.Sort{Base: f.BoolSort.Base, Depth: 1}
	Matrix = f.Sort{Base: f.IntSort.Base, Depth: 2}
)

// Symbols are the free constants of the formulas.
var Symbols = []*f.Term{
	f.Symbol("x", f.IntSort), f.Symbol("y", f.IntSort), f.Symbol("z", f.IntSort), f.Symbol("p", f.BoolSort),
	f.Symbol("a", Ints), f.Symbol("b", Ints), f.Symbol("flags", Bools), f.Symbol("M", Matrix),
}

// Sum adds the first n elements of an array; it is recursive, and has a domain.
var Sum = func() *f.Func {
	a, n := f.Bound("a", Ints), f.Bound("n", f.IntSort)
	sum := &f.Func{Name: "sum", Params: []*f.Term{a, n}, Result: f.IntSort, Recursive: true, Domain: f.Le(f.Zero, n)}
	last := f.Sub(n, f.One)
	sum.Body = f.Ite(f.Eq(n, f.Zero), f.Zero, f.Add(f.Apply(sum, a, last), f.Get(a, last)))
	return sum
}()

// Contains says that an array has an element; its body is quantified.
var Contains = func() *f.Func {
	a, n, i := f.Bound("a", Ints), f.Bound("n", f.IntSort), f.Bound("i", f.IntSort)
	body := f.Exists(i, f.Eq(f.Get(a, i), n), f.Zero, f.Len(a))
	return &f.Func{Name: "contains", Params: []*f.Term{a, n}, Result: f.BoolSort, Body: body}
}()

// A Generator is a seeded source of formulas.
type Generator struct {
	*rand.Rand
	// Scalar leaves out arrays, functions and quantifiers.
	Scalar bool

	bound []*f.Term
}

// New returns a Generator.
func New(seed int) *Generator { return &Generator{Rand: rand.New(rand.NewPCG(uint64(seed), 1))} }

// Model gives each of Symbols a value.
func (g *Generator) Model() f.Model {
	m := f.Model{}
	for _, symbol := range Symbols {
		m[symbol] = g.Value(symbol.Sort)
	}
	return m
}

// Value returns a small value.
func (g *Generator) Value(sort f.Sort) value.Value {
	switch sort {
	case f.IntSort:
		radius := int64(1) << g.IntN(4)
		return value.Int(g.Int64N(2*radius+1) - radius)
	case f.BoolSort:
		return value.Bool(g.IntN(2) == 0)
	}
	elems := make([]value.Value, g.IntN(4))
	for i := range elems {
		elems[i] = g.Value(sort.Elem())
	}
	return value.Array(elems...)
}

// Term returns a closed term of at most about that depth.
func (g *Generator) Term(sort f.Sort, depth int) *f.Term {
	switch {
	case depth <= 0 || sort != f.BoolSort && g.IntN(5) == 0:
		return g.leaf(sort)
	case g.IntN(12) == 0:
		return f.Ite(g.Term(f.BoolSort, depth-1), g.Term(sort, depth-1), g.Term(sort, depth-1))
	case g.IntN(12) == 0:
		return f.Named("t", g.Term(sort, depth))
	case sort == f.IntSort:
		return g.integer(depth - 1)
	case sort == f.BoolSort:
		return g.boolean(depth - 1)
	}
	return g.array(sort, depth-1)
}

func (g *Generator) leaf(sort f.Sort) *f.Term {
	choices := []*f.Term{f.Constant(g.Value(sort), sort)}
	for _, names := range [][]*f.Term{Symbols, g.bound, g.bound} {
		for _, name := range names {
			if name.Sort == sort {
				choices = append(choices, name)
			}
		}
	}
	return choices[g.IntN(len(choices))]
}

func (g *Generator) choose(scalar, all int) int {
	if g.Scalar {
		return g.IntN(scalar)
	}
	return g.IntN(all)
}

func (g *Generator) arraySort() f.Sort { return []f.Sort{Ints, Ints, Bools, Matrix}[g.IntN(4)] }

func (g *Generator) integer(depth int) *f.Term {
	binary := []func(x, y *f.Term) *f.Term{f.Add, f.Sub, f.Mul, f.Mul, f.Div, f.Mod, f.Gcd}
	switch n := g.choose(8, 14); n {
	case 7:
		return f.Neg(g.Term(f.IntSort, depth))
	case 8, 9:
		return f.Len(g.Term(g.arraySort(), depth))
	case 10, 11, 12:
		return f.Get(g.Term(Ints, depth), g.Term(f.IntSort, depth-1))
	case 13:
		return f.Apply(Sum, g.Term(Ints, depth), f.Abs(g.leaf(f.IntSort)))
	default:
		return binary[n](g.Term(f.IntSort, depth), g.Term(f.IntSort, depth))
	}
}

func (g *Generator) boolean(depth int) *f.Term {
	comparisons := []func(x, y *f.Term) *f.Term{f.Eq, f.Ne, f.Lt, f.Le, f.Divides}
	truth := func() *f.Term { return g.Term(f.BoolSort, depth) }
	switch n := g.choose(10, 16); n {
	case 5:
		return f.Not(truth())
	case 6:
		return f.And(truth(), truth())
	case 7:
		return f.Or(truth(), truth())
	case 8:
		return f.Implies(truth(), truth())
	case 9:
		return f.Eq(truth(), truth())
	case 10:
		sort := g.arraySort()
		return f.Eq(g.Term(sort, depth), g.Term(sort, depth))
	case 11:
		return f.Get(g.Term(Bools, depth), g.leaf(f.IntSort))
	case 12:
		return f.Apply(Contains, g.Term(Ints, depth), g.leaf(f.IntSort))
	case 13, 14, 15:
		return g.Quantifier(depth)
	default:
		return comparisons[n](g.Term(f.IntSort, depth), g.Term(f.IntSort, depth))
	}
}

// Quantifier returns a quantifier with a range or a guard, unless that folds.
// There are few names for variables, so that they shadow one another.
func (g *Generator) Quantifier(depth int) *f.Term {
	v := f.Bound([]string{"i", "n"}[g.IntN(2)], f.IntSort)
	lo, hi := g.leaf(f.IntSort), f.Len(g.leaf(Ints))
	g.bound = append(g.bound, v)
	body := g.Term(f.BoolSort, max(depth, 2))
	g.bound = g.bound[:len(g.bound)-1]
	switch guard := f.And(f.Lt(lo, v), f.Le(v, hi)); g.IntN(6) {
	case 0:
		return f.Forall(v, f.Implies(guard, body))
	case 1:
		return f.Exists(v, f.And(guard, body))
	case 2, 3:
		return f.Forall(v, body, lo, hi)
	}
	return f.Exists(v, body, lo, hi)
}

func (g *Generator) array(sort f.Sort, depth int) *f.Term {
	elem := g.Term(sort.Elem(), depth-1)
	switch n := g.IntN(7); {
	case n == 0:
		return f.Array(sort, elem, g.leaf(sort.Elem()))
	case n == 1:
		return f.Fill(g.leaf(f.IntSort), elem)
	case n == 2:
		return f.Append(g.Term(sort, depth), elem)
	case n >= 5 && sort == Ints:
		return f.Get(g.Term(Matrix, depth), g.leaf(f.IntSort))
	}
	return f.Set(g.Term(sort, depth), g.leaf(f.IntSort), elem)
}

// Refute returns one of some random models in which p is false, if there is one.
func (g *Generator) Refute(p *f.Term, tries int) (f.Model, bool) {
	for range tries {
		m := g.Model()
		if truth, err := f.Eval(p, m); err == nil && !truth.Bool() {
			return m, true
		}
	}
	return nil, false
}
