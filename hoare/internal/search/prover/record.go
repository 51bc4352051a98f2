package prover

import (
	"context"
	"errors"
	"iter"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/hoare/internal/search/prover/refinement"
)

// A Record is a proof by refinement: the negation of Solved contradicts the
// Lemmas, in linear arithmetic with uninterpreted functions.
type Record struct {
	Solved evidence.Problem // the problem, or a slice of it
	Kept   []*formula.Term  // the hypotheses of a slice, as the whole problem has them
	Sliced bool
	Lemmas []lemma.Lemma
}

// Records yields a Record for each stage of refinement that proves the problem,
// from cheap to dear. It ends at a countermodel, and after an error.
func Records(ctx context.Context, solver *evidence.Solver, problem evidence.Problem, seed int, frames bool) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		try := func(r Record, phase refinement.Phase) (more bool) {
			if !frames {
				phase = phase.Unframed()
			}
			result, err := refinement.Solve(ctx, solver, r.Solved, seed, phase)
			switch r.Lemmas = result.Lemmas; {
			case errors.Is(err, z3.ErrOutOfMemory):
				return false
			case err != nil:
				yield(r, err)
				return false
			case result.Status == z3.Unsat:
				return yield(r, nil)
			}
			return r.Sliced || result.Status != z3.Sat
		}
		for slice, kept := range slicesOf(problem) {
			if !try(Record{Solved: slice, Kept: kept, Sliced: true}, refinement.OnSlice) {
				return
			}
		}
		for _, phase := range fullPlan {
			if !try(Record{Solved: problem}, phase) {
				return
			}
		}
	}
}
