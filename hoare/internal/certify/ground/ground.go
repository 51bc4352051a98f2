// Package ground proves to Coq that closed formulas contradict each other, if
// they do so in the Abstract mode of package smtlib: by their Boolean structure,
// linear integer arithmetic and congruence.
//
// It is a small solver that records its reasons. Z3 only says which facts are
// worth looking at. What is left of the record is a problem for the checker of
// coq/Ground.v, so nothing here is trusted, and Coq searches for nothing.
package ground

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/z3"
)

// ErrGaveUp is the error for facts that have a model, or whose refutation is too large.
var ErrGaveUp = errors.New("no case analysis was found")

var (
	errSatisfiable = fmt.Errorf("%w: the facts do not contradict each other", ErrGaveUp)
	errTooLarge    = fmt.Errorf("%w: there are too many cases", ErrGaveUp)
)

const (
	// smallProblem is the number of distinct subterms up to which Z3 is not worth asking.
	smallProblem = 60
	// coreResources bounds each check by Z3, which stalls on a long chain of joins.
	coreResources = 1_000_000
)

// Refute finds the case analysis. Goroutines may call it at the same time.
func Refute(ctx context.Context, solver *evidence.Solver, facts []*formula.Term) (*Refutation, error) {
	needed, err := core(ctx, solver, facts)
	if err != nil {
		return nil, err
	}
	s := newSearch(ctx)
	for _, i := range needed {
		s.state(&premise{formula: facts[i], index: i})
	}
	if err := s.run(); err != nil {
		return nil, err
	}
	return s.trim()
}

// core returns the indices of those facts that may be needed.
func core(ctx context.Context, solver *evidence.Solver, facts []*formula.Term) ([]int, error) {
	needed := make([]int, len(facts))
	for i := range needed {
		needed[i] = i
	}
	if len(facts) == 1 || !formula.Larger(smallProblem, facts...) {
		return needed, nil
	}
	err := solver.With(ctx, evidence.NewFacts().Imply(formula.False), smtlib.Abstract, func(s *evidence.Session) error {
		switches := make([]evidence.Switch, len(facts))
		for i, fact := range facts {
			switches[i] = s.Wish(fact)
		}
		status, _, err := s.Check(coreResources, 0, switches...)
		switch {
		case err != nil || status == z3.Unknown:
			return err
		case status == z3.Sat:
			return errSatisfiable
		}
		isNeeded, err := s.Needed()
		needed = slices.DeleteFunc(needed, func(i int) bool { return !isNeeded(switches[i]) })
		return err
	})
	return needed, err
}
