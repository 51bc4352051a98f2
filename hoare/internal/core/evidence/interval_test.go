package evidence

import (
	"math/rand/v2"
	"testing"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/internal/value"
)

func TestIntervalsProveOnlyWhatIsTrue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	x, y := f.Symbol("x", f.IntSort), f.Symbol("y", f.IntSort)
	literal := func() *f.Term { return f.Int(random.Int64N(9) - 4) }
	compare := func(a, b *f.Term) *f.Term {
		if random.IntN(2) == 0 {
			a, b = b, a
		}
		return []*f.Term{f.Lt(a, b), f.Le(a, b), f.Eq(a, b), f.Ne(a, b)}[random.IntN(4)]
	}
	var term func(depth int) *f.Term
	term = func(depth int) *f.Term {
		if depth == 0 {
			return []*f.Term{x, y, literal()}[random.IntN(3)]
		}
		a, b := term(depth-1), term(random.IntN(depth))
		return []*f.Term{
			f.Add(a, b), f.Sub(a, b), f.Neg(a), f.Mul(a, b), f.Mul(literal(), a), f.Named("n", a), f.Ite(compare(x, y), a, b),
		}[random.IntN(7)]
	}
	proved := 0
	for range 10_000 {
		hypotheses := []*f.Term{compare(x, literal()), f.And(compare(y, literal()), compare(term(random.IntN(2)), literal()))}
		goal := compare(term(1+random.IntN(3)), term(0))
		if _, ok := NewFacts(hypotheses...).Imply(goal).ByIntervals(1 + random.IntN(4)); !ok {
			continue
		}
		proved++
		claim := f.Implies(f.And(hypotheses...), goal)
		for i := range int64(13 * 13) {
			model := f.Model{x: value.Int(i/13 - 6), y: value.Int(i%13 - 6)}
			if truth, err := f.Eval(claim, model); err != nil || !truth.Bool() {
				t.Fatalf("proved, but not true in %v: %v", model, claim)
			}
		}
	}
	if proved < 200 {
		t.Errorf("only %d claims were proved", proved)
	}
}
