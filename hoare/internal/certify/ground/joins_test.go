package ground

import (
	"fmt"
	"testing"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/solvertest"
)

// A fork gives the condition and the two values of a join, from an input and the value before it.
type fork func(input, before *f.Term) (condition, then, otherwise *f.Term)

func input(i int) *f.Term { return f.Symbol(fmt.Sprint("input", i), f.IntSort) }

// chain joins n times over, from x.
func chain(n int, step fork) *f.Term {
	t := x
	for i := range n {
		t = f.Named("x", f.Ite(step(input(i), t)))
	}
	return t
}

// selected is chain as conditions have it: a free Boolean selects the branch, and
// a formula says that the last join is reached.
func selected(n int, step fork) (reached, t *f.Term) {
	reached, t = f.True, x
	for i := range n {
		first := f.Symbol(fmt.Sprint("first", i), f.BoolSort)
		condition, then, otherwise := step(input(i), t)
		reached = f.Named("reached", f.Ite(first, f.And(reached, condition), f.And(reached, f.Not(condition))))
		t = f.Named("x", f.Ite(first, f.Named("x", then), f.Named("x", otherwise)))
	}
	return reached, t
}

func oneOrTwo(input, before *f.Term) (_, _, _ *f.Term) {
	return f.Lt(input, f.Zero), f.Add(before, f.One), f.Add(before, f.Int(2))
}

func greater(input, before *f.Term) (_, _, _ *f.Term) { return f.Lt(before, input), input, before }

func inputOrThree(input, before *f.Term) (_, _, _ *f.Term) {
	return f.Lt(f.Zero, input), f.Add(before, input), f.Add(before, f.Int(3))
}

// counter says that n steps from between 0 and 5 go beyond a limit.
func counter(n int, limit int64) facts {
	return facts{between(0, x, 5), f.Lt(f.Int(limit), chain(n, oneOrTwo))}
}

func TestChainsOfJoinsTakeLinearSpace(t *testing.T) {
	const n = 30
	maximumReached, maximum := selected(n, greater)
	sumReached, sum := selected(n, inputOrThree)
	solver, s := solvertest.Start(t), newScript()
	for name, given := range map[string]facts{
		"counter":          counter(n, 5+2*n),
		"relative counter": {f.Lt(chain(n, oneOrTwo), f.Add(x, f.Int(n)))},
		"maximum":          {f.Lt(chain(n, greater), x)},
		"selected maximum": {maximumReached, f.Lt(maximum, x)},
		"selected sum":     {sumReached, f.Lt(sum, f.Add(x, f.Int(n)))},
	} {
		r, err := Refute(t.Context(), solver, given)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if len(r.steps) > 30*n {
			t.Errorf("%s: %d steps", name, len(r.steps))
		}
		s.add(given, r)
	}
	t.Run("Coq", s.check)
}
