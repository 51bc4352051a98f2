package invariants

import (
	"context"
	"errors"
	"time"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/internal/value"
)

// An oracle answers the search's many small questions. Once the context has
// ended or the solver has failed, every answer is Unknown.
type oracle struct {
	ctx    context.Context
	solver *evidence.Solver
	err    error
}

// linearResources bounds one linear question; they take far less.
const linearResources = 2_000_000

func (o *oracle) stopped() bool { return o.err != nil || o.ctx.Err() != nil }

func (o *oracle) fail(err error) {
	if err != nil && !o.stopped() && !errors.Is(err, z3.ErrOutOfMemory) {
		o.err = err
	}
}

func (o *oracle) proves(hypotheses []*f.Term, goal *f.Term) bool {
	return goal == f.True || o.decide(hypotheses, goal).Status == prover.Valid
}

func (o *oracle) decide(hypotheses []*f.Term, goal *f.Term) (result prover.Result) {
	if o.stopped() {
		return result
	}
	problem := evidence.NewFacts(hypotheses...).Imply(goal)
	var err error
	if linear(problem.Negation()...) {
		result, err = o.decideLinear(problem)
	} else {
		result, err = prover.Decide(o.ctx, o.solver, problem, prover.Options{Effort: prover.Quick})
	}
	o.fail(err)
	return result
}

// press gives the prover all its methods, for a moment.
func (o *oracle) press(hypotheses []*f.Term, goal *f.Term) prover.Result {
	result, err := prover.Decide(o.ctx, o.solver, evidence.NewFacts(hypotheses...).Imply(goal), prover.Options{Timeout: time.Second})
	o.fail(err)
	return result
}

// linear reports whether terms are within linear arithmetic on scalars.
func linear(terms ...*f.Term) bool {
	ok := true
	f.Walk(func(t *f.Term) bool {
		ok = ok && !beyondLinear(t)
		return ok
	}, terms...)
	return ok
}

func beyondLinear(t *f.Term) bool {
	return t.Sort.Depth > 0 || t.Op == f.OpApply || t.IsQuantifier() || smtlib.Uninterpreted(t)
}

// decideLinear skips the prover's slices and refinement, which would only slow
// down the false questions that Houdini mostly asks.
func (o *oracle) decideLinear(problem evidence.Problem) (result prover.Result, err error) {
	symbols := f.Symbols(problem.Negation()...)
	err = o.solver.With(o.ctx, problem, smtlib.Abstract, func(session *evidence.Session) error {
		session.Declare(symbols...)
		status, valid, err := session.Check(linearResources, 0)
		if status == z3.Unsat {
			result = prover.Result{Status: prover.Valid, Evidence: valid}
		}
		if status != z3.Sat {
			return err
		}
		values, err := session.Values(symbols...)
		result = prover.Result{Status: prover.Invalid, Model: f.Model{}}
		for i, v := range values {
			if n, isInt := v.Int(); isInt {
				result.Model[symbols[i]] = value.Big(n)
			} else {
				result.Model[symbols[i]] = value.Bool(v.Atom == "true")
			}
		}
		return err
	})
	return result, err
}
