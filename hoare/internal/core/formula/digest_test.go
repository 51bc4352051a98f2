package formula

import "testing"

func TestDigestsTellProblemsApart(t *testing.T) {
	n, x := Bound("n", IntSort), Symbol("x", IntSort)
	recursive := func(step int64, domain *Term) *Term {
		f := &Func{Name: "f", Params: []*Term{n}, Result: IntSort, Recursive: true, Domain: domain}
		g := &Func{Name: "g", Params: []*Term{n}, Result: IntSort, Recursive: true}
		f.Body, g.Body = Apply(g, n), Add(Apply(f, n), Int(step))
		return Apply(f, x)
	}
	opaque := func() *Func { return &Func{Name: "f", Params: []*Term{n}, Result: IntSort} }
	problems := func() []*Term {
		f := opaque()
		return []*Term{
			x, Symbol("x", BoolSort), Symbol("x", Sort{Depth: 1}), Bound("x", IntSort), Int(5), Int(-5), Lt(x, One), Le(x, One), Lt(One, x),
			recursive(1, nil), recursive(2, nil), recursive(1, Lt(Zero, n)), Apply(f, x),
			Lt(Apply(f, x), Apply(f, One)), Lt(Apply(f, x), Apply(opaque(), One)),
		}
	}
	for i, a := range problems() {
		for j, b := range problems() {
			if same := new(Digester).Sum(a) == new(Digester).Sum(b); same != (i == j) {
				t.Errorf("problems %d and %d: same digest is %t", i, j, same)
			}
		}
	}
}
