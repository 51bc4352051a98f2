package formula_test

import (
	"errors"
	"slices"
	"testing"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/formulatest"
	"github.com/impexc/impexc/internal/value"
)

var (
	x, y = formulatest.Symbols[0], formulatest.Symbols[1]
	a    = f.Symbol("a", formulatest.Ints)
	i, j = f.Bound("i", f.IntSort), f.Bound("j", f.IntSort)
)

func TestOperatorsAreTotal(t *testing.T) {
	m := f.Model{x: value.Int(-7), a: value.Array(value.Int(4), value.Int(5))}
	for term, want := range map[*f.Term]*f.Term{
		f.Div(x, y):                     f.Zero,
		f.Mod(x, y):                     f.Int(-7),
		f.Div(x, f.Int(-2)):             f.Int(4),
		f.Mod(x, f.Int(-2)):             f.One,
		f.Gcd(x, y):                     f.Int(7),
		f.Divides(y, x):                 f.False,
		f.Get(a, x):                     f.Zero,
		f.Eq(f.Set(a, f.Int(2), x), a):  f.True,
		f.Len(f.Fill(x, y)):             f.Zero,
		f.Get(f.Append(a, x), f.Len(a)): f.Int(-7),

		f.Apply(formulatest.Sum, a, f.Int(2)): f.Int(9),
	} {
		if got, err := f.Eval(term, m); err != nil || f.Constant(got, term.Sort) != want {
			t.Errorf("%v = %v, %v; want %v", term, got, err, want)
		}
	}
}

func TestUnevaluable(t *testing.T) {
	for _, term := range []*f.Term{
		f.Forall(i, f.Le(x, i)),
		f.Forall(i, f.Le(x, i), f.Zero, f.Int(1<<40)),
		f.Apply(formulatest.Sum, a, f.Int(-1)),
		f.Apply(&f.Func{Name: "unknown", Result: f.IntSort}),
	} {
		if _, err := f.Eval(term, nil); !errors.Is(err, f.ErrUnevaluable) {
			t.Errorf("%v: error %v", term, err)
		}
	}
	strict := f.NewEvaluator(nil)
	strict.Strict = true
	if _, err := strict.Eval(x); !errors.Is(err, f.ErrUnevaluable) {
		t.Errorf("a missing symbol gives the error %v", err)
	}
}

// Putting a model's values in for the symbols runs every constructor's folding.
func TestFoldingKeepsTheMeaning(t *testing.T) {
	g := formulatest.New(1)
	for range 5000 {
		term, m := g.Term(f.BoolSort, 4), g.Model()
		constants := map[*f.Term]*f.Term{}
		for _, symbol := range formulatest.Symbols {
			if g.IntN(4) > 0 {
				constants[symbol] = f.Constant(m[symbol], symbol.Sort)
			}
		}
		folded := f.Substitute(term, constants)
		want, err := f.Eval(term, m)
		if got, err2 := f.Eval(folded, m); err == nil && err2 == nil && !value.Equal(got, want) {
			t.Fatalf("%v is %v, but %v is %v, in %v", term, want, folded, got, m)
		}
	}
}

func TestSubstitutionDoesNotCapture(t *testing.T) {
	got := f.Substitute(f.Forall(i, f.Lt(i, j), f.Zero, x), map[*f.Term]*f.Term{j: i})
	if !slices.Equal(got.Free(), []*f.Term{i}) || got.String() != "forall i' in 0..x :: i' < i" {
		t.Errorf("got %v", got)
	}
}

func TestBounds(t *testing.T) {
	p := f.Lt(f.Get(a, i), f.Get(a, j))
	single := f.Lt(f.Get(a, i), x)
	for quantifier, want := range map[*f.Term]string{
		f.Forall(i, f.Implies(f.And(f.Lt(y, i), f.Le(i, x)), single)):                        "y + 1..x + 1",
		f.Exists(i, f.And(f.Le(y, i), f.Le(i, x), single)):                                   "y..x + 1",
		f.Forall(i, f.Forall(j, f.Implies(f.And(f.Le(y, i), f.Le(i, j), f.Le(j, x)), p))):    "y..x + 1",
		f.Forall(i, f.And(f.Le(y, i), f.Le(i, x), single)):                                   "",
		f.Exists(i, f.Implies(f.And(f.Le(y, i), f.Le(i, x)), single)):                        "",
		f.Forall(i, f.Implies(f.And(f.Le(y, i), f.Le(i, f.Get(a, i))), single)):              "",
		f.Forall(i, f.Implies(f.Le(y, i), f.Forall(i, f.Implies(f.Le(i, x), single), y, x))): "",
		f.Forall(i, f.Exists(j, f.And(f.Le(y, i), f.Le(i, x), p))):                           "",
	} {
		got := ""
		if lo, hi, ok := quantifier.Bounds(); ok {
			got = lo.String() + ".." + hi.String()
		}
		if got != want {
			t.Errorf("%v has the bounds %q, want %q", quantifier, got, want)
		}
	}
}

func TestSharedTermsAreCountedOnce(t *testing.T) {
	tower := x
	for range 100 {
		tower = f.Add(tower, tower)
	}
	if f.Larger(101, tower) || !f.Larger(100, tower) || !slices.Equal(f.Symbols(tower), []*f.Term{x}) {
		t.Error("100 doublings of x should have 101 subterms and one symbol")
	}
}
