package ground

import (
	"errors"
	"testing"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/hoare/internal/formulatest"
	"github.com/impexc/impexc/hoare/internal/solvertest"
)

type generator struct{ *formulatest.Generator }

func (g generator) pick(terms ...*f.Term) *f.Term { return terms[g.IntN(len(terms))] }

// anything has every operator.
func (g generator) anything() *f.Term { return g.Term(f.BoolSort, 1+g.IntN(3)) }

func (g generator) sum(depth int) *f.Term {
	total := f.Int(g.Int64N(21) - 10)
	for range 1 + g.IntN(2) {
		part := g.pick(x, y, z, f.Len(a))
		if divisor := f.Int(2 + g.Int64N(11)); depth > 0 && g.IntN(3) == 0 {
			part = g.pick(f.Div(g.sum(depth-1), divisor), f.Mod(g.sum(depth-1), divisor))
		}
		total = f.Add(total, times(g.Int64N(13)-6, part))
	}
	return total
}

// integers tends to have solutions over the rationals.
func (g generator) integers() *f.Term {
	return g.pick(f.Eq(g.sum(1), g.sum(1)), f.Ne(g.sum(1), g.sum(0)), between(0, g.sum(2), g.Int64N(30)),
		f.Le(g.sum(1), g.sum(1)), f.Divides(f.Int(2+g.Int64N(8)), g.sum(1)))
}

// congruences has few terms, which soon must be equal.
func (g generator) congruences() *f.Term {
	index := func() *f.Term { return g.pick(x, y, z, f.Add(x, f.One), f.Zero) }
	array := func() *f.Term {
		return g.pick(a, b, c, f.Set(g.pick(a, b), index(), y), f.Named("d", f.Ite(p, a, c)), f.Array(a.Sort, index()))
	}
	element := func() *f.Term { return g.pick(index(), f.Get(array(), index()), f.Len(array())) }
	atom := func() *f.Term {
		return g.pick(f.Eq(array(), array()), f.Eq(index(), index()), f.Lt(element(), element()), f.Ne(array(), array()))
	}
	return f.Or(atom(), atom())
}

// random returns facts that contradict each other, though without the last they do
// not. It returns none if Z3 cannot tell.
func random(t *testing.T, solver *evidence.Solver, seed int) (given facts) {
	g := generator{formulatest.New(seed)}
	next := []func() *f.Term{g.anything, g.integers, g.congruences}[seed%3]
	err := solver.With(t.Context(), evidence.NewFacts().Imply(f.False), smtlib.Abstract, func(s *evidence.Session) error {
		var switches []evidence.Switch
		for {
			fact := next()
			if fact == f.False {
				continue
			}
			given, switches = append(given, fact), append(switches, s.Wish(fact))
			status, _, err := s.Check(100_000, 0, switches...)
			if status == z3.Unknown {
				given = nil
			}
			if status != z3.Sat {
				return err
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return given
}

func TestAgreesWithZ3(t *testing.T) {
	solver, s := solvertest.Start(t), newScript()
	for seed := range 60 {
		given := random(t, solver, seed)
		if given == nil {
			continue
		}
		r, err := Refute(t.Context(), solver, given)
		if err != nil {
			t.Errorf("seed %d: %v: %v", seed, err, given)
			continue
		}
		s.add(given, r)
		if _, err := Refute(t.Context(), solver, given[:len(given)-1]); !errors.Is(err, ErrGaveUp) {
			t.Errorf("seed %d: facts that have a model gave %v", seed, err)
		}
	}
	t.Run("Coq", s.check)
}
