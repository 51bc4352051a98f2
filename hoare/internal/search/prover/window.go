package prover

import (
	"context"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/hoare/internal/search/prover/refinement"
)

// A likely model is sought with unbounded quantifiers cut down to the narrow
// window around zero, and must still be a model in the wide one.
const (
	narrowWindow = 12
	wideWindow   = 300
)

// lastResort asks Z3, and if that does not decide, settles for a likely model.
func (a *attempt) lastResort(ctx context.Context) error {
	likely, err := a.likelyModel(ctx)
	if err != nil {
		return err
	}
	err = a.exact(ctx, likely == nil)
	if likely != nil && !a.decided() {
		a.result = Result{Status: Invalid, Model: likely, Method: "model search in a window"}
	}
	return err
}

func (a *attempt) likelyModel(ctx context.Context) (formula.Model, error) {
	all := formula.And(a.problem.Negation()...)
	narrow := windowed(all, narrowWindow)
	if narrow == all || formula.Larger(minSliced, narrow) {
		return nil, nil
	}
	result, err := a.refine(ctx, evidence.NewFacts(narrow).Imply(formula.False), refinement.Search)
	if err != nil || result.Status != z3.Sat {
		return nil, err
	}
	if truth, err := formula.Eval(windowed(all, wideWindow), result.Model); err == nil && truth.Bool() {
		return result.Model, nil
	}
	return nil, nil
}

// windowed gives a range to each quantifier over all the integers.
func windowed(t *formula.Term, radius int64) *formula.Term {
	done := map[*formula.Term]*formula.Term{}
	var cut func(*formula.Term) *formula.Term
	cut = func(t *formula.Term) *formula.Term {
		if result, ok := done[t]; ok {
			return result
		}
		result := t.MapArgs(cut)
		switch {
		case result.IsQuantifier():
			if _, _, bounded := result.Bounds(); !bounded && result.Args[0].Sort == formula.IntSort {
				result = result.With([]*formula.Term{result.Args[0], result.Args[1], formula.Int(-radius), formula.Int(radius + 1)})
			}
		case result.Op == formula.OpApply && result.Func.Body != nil && !result.Func.Recursive:
			if cut(result.Func.Body) != result.Func.Body {
				_, body := result.Unfold()
				result = cut(body)
			}
		}
		done[t] = result
		return result
	}
	return cut(t)
}
