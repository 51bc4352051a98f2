package lemma

import (
	"slices"
	"testing"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/formulatest"
	"github.com/impexc/impexc/internal/value"
)

// randomRecursion returns a function of an array and a segment lo..hi, which
// shrinks or slides until it ends. It reads near the ends, or uses the whole array.
func randomRecursion(g *formulatest.Generator) *f.Func {
	a, lo, hi, i := f.Bound("a", formulatest.Ints), f.Bound("lo", f.IntSort), f.Bound("hi", f.IntSort), f.Bound("i", f.IntSort)
	fn := &f.Func{Name: "r", Params: []*f.Term{a, lo, hi}, Result: f.IntSort, Recursive: true}
	near := func() *f.Term { return f.Add([]*f.Term{lo, hi}[g.IntN(2)], f.Int(g.Int64N(3)-1)) }
	seen := []*f.Term{
		f.Get(a, near()), f.Get(a, near()), f.Get(a, near()), f.Get(a, f.Div(f.Add(lo, hi), f.Int(2))),
		f.Add(f.Get(a, near()), f.Len(a)), f.Get(a, f.Get(a, near())), f.Get(a, f.Zero),
		f.Ite(f.Exists(i, f.Lt(f.Get(a, i), f.Zero), near(), near()), f.One, f.Zero),
		f.Ite(f.Or(f.Lt(lo, f.One), f.Lt(f.Get(a, near()), f.Zero)), f.One, f.Zero),
		f.Ite(f.Apply(formulatest.Contains, a, f.One), f.One, f.Zero),
	}[g.IntN(10)]
	step := g.Int64N(4) - 1
	passed := []*f.Term{a, a, a, a, f.Append(a, f.One)}[g.IntN(5)]
	rest := f.Apply(fn, passed, f.Add(lo, f.Int(step)), f.Add(hi, f.Int(step-1)))
	fn.Body = f.Ite(f.Le(hi, lo), f.Zero, f.Add(seen, f.Mul(f.Int(3), rest)))
	return fn
}

// satisfiable tries small values for the witnesses of p. It splits p wherever
// parts have witnesses of their own.
func satisfiable(p *f.Term, m f.Model) bool {
	var open []*f.Term
	f.Walk(func(t *f.Term) bool {
		if _, known := m[t]; !known && t.Op == f.OpApply && len(t.Args) == 0 {
			if t.Sort == f.IntSort {
				open = append(open, t)
			} else {
				m[t] = value.Array(value.Int(-9), value.Int(9)) // as indices, these break every limit
			}
		}
		return true
	}, p)
	index := slices.IndexFunc(open, func(t *f.Term) bool { return t.Name == "index" })
	switch {
	case len(open) == 0:
		truth, err := f.Eval(p, m)
		return err == nil && truth.Bool()
	case p.Op == f.OpOr:
		return slices.ContainsFunc(p.Args, func(part *f.Term) bool { return satisfiable(part, m) })
	case p.Op == f.OpAnd && index < 0:
		return !slices.ContainsFunc(p.Args, func(part *f.Term) bool { return !satisfiable(part, m) })
	}
	witness := open[max(index, 0)]
	defer delete(m, witness)
	for n := int64(-2); n <= 7; n++ {
		if m[witness] = value.Int(n); satisfiable(p, m) {
			return true
		}
	}
	return false
}

func TestFrameIsTrue(t *testing.T) {
	g := formulatest.New(3)
	informative := 0
	for range 1500 {
		fn := randomRecursion(g)
		elems := make([]*f.Term, 6)
		for i := range elems {
			elems[i] = f.Int(g.Int64N(7) - 3)
		}
		a := f.Array(formulatest.Ints, elems...)
		b := []*f.Term{f.Set(a, f.Int(g.Int64N(6)), f.Int(g.Int64N(7)-3)), f.Append(a, f.One)}[g.IntN(2)]
		lo, hi := f.Int(g.Int64N(5)), f.Int(g.Int64N(7))
		s, u := f.Apply(fn, a, lo, hi), f.Apply(fn, b, lo, hi)
		l := Frame(s, u).Formula()
		if !satisfiable(l, f.Model{}) {
			t.Fatalf("for %v, %v is false", fn.Body, l)
		}
		if !satisfiable(f.Substitute(l, map[*f.Term]*f.Term{f.Eq(s, u): f.False}), f.Model{}) {
			informative++
		}
	}
	if informative < 300 {
		t.Errorf("only %d lemmas force the calls to be equal", informative)
	}
}
