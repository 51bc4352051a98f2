package horn

import (
	"context"
	"errors"
	"slices"
	"time"

	f "github.com/impexc/impexc/internal/formula"
	"github.com/impexc/impexc/internal/prove"
	"github.com/impexc/impexc/internal/smt"
	"github.com/impexc/impexc/internal/solver"
	"github.com/impexc/impexc/internal/value"
)

// An oracle answers the search's many small questions. Once the context has
// ended or the solver has failed, every answer is Unknown.
type oracle struct {
	ctx  context.Context
	pool *solver.Pool
	err  error
}

// linearResources bounds one linear question; they take far less.
const linearResources = 2_000_000

func (o *oracle) stopped() bool { return o.err != nil || o.ctx.Err() != nil }

func (o *oracle) fail(err error) {
	if err != nil && !o.stopped() && !errors.Is(err, solver.ErrOutOfMemory) {
		o.err = err
	}
}

func (o *oracle) proves(hypotheses []*f.Term, goal *f.Term) bool {
	return goal == f.True || o.decide(hypotheses, goal).Status == prove.Valid
}

func (o *oracle) decide(hypotheses []*f.Term, goal *f.Term) (result prove.Result) {
	if o.stopped() {
		return result
	}
	facts := append(slices.Clone(hypotheses), f.Not(goal))
	var err error
	if linear(facts...) {
		result, err = o.decideLinear(facts)
	} else {
		result, err = prove.Decide(o.ctx, o.pool, prove.Problem{Hypotheses: hypotheses, Goal: goal}, prove.Options{Effort: prove.Quick})
	}
	o.fail(err)
	return result
}

// press gives the prover all its methods, for a moment.
func (o *oracle) press(hypotheses []*f.Term, goal *f.Term) prove.Result {
	result, err := prove.Decide(o.ctx, o.pool, prove.Problem{Hypotheses: hypotheses, Goal: goal}, prove.Options{Timeout: time.Second})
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
	return t.Sort.Depth > 0 || t.Op == f.OpApply || t.Op == f.OpForall || t.Op == f.OpExists || smt.Uninterpreted(t)
}

// decideLinear skips the prover's slices and refinement, which would only slow
// down the false questions that Houdini mostly asks.
func (o *oracle) decideLinear(facts []*f.Term) (result prove.Result, err error) {
	encoder, symbols := smt.NewEncoder(smt.Abstract), f.Symbols(facts...)
	for _, fact := range facts {
		encoder.Assert(fact)
	}
	names := make([]string, len(symbols))
	for i, symbol := range symbols {
		names[i] = encoder.Term(symbol)
	}
	err = o.pool.With(o.ctx, func(session *solver.Session) error {
		session.Send(encoder.Flush())
		answer, err := session.Check(solver.Limits{Resources: linearResources})
		if err != nil || answer.Status != solver.Sat {
			if err == nil && answer.Status == solver.Unsat {
				result.Status = prove.Valid
			}
			return err
		}
		values, err := session.Values(names)
		result = prove.Result{Status: prove.Invalid, Model: f.Model{}}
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
