package invariants

import (
	"context"
	"errors"
	"slices"
	"time"

	f "github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/internal/core/smtlib"
	"github.com/impexc/impexc/internal/core/z3"
	"github.com/impexc/impexc/internal/search/prover"
	"github.com/impexc/impexc/internal/value"
)

// An oracle answers the search's many small questions. Once the context has
// ended or the solver has failed, every answer is Unknown.
type oracle struct {
	ctx  context.Context
	pool *z3.Pool
	err  error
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
	facts := append(slices.Clone(hypotheses), f.Not(goal))
	var err error
	if linear(facts...) {
		result, err = o.decideLinear(facts)
	} else {
		result, err = prover.Decide(o.ctx, o.pool, prover.Problem{Hypotheses: hypotheses, Goal: goal}, prover.Options{Effort: prover.Quick})
	}
	o.fail(err)
	return result
}

// press gives the prover all its methods, for a moment.
func (o *oracle) press(hypotheses []*f.Term, goal *f.Term) prover.Result {
	result, err := prover.Decide(o.ctx, o.pool, prover.Problem{Hypotheses: hypotheses, Goal: goal}, prover.Options{Timeout: time.Second})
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
	return t.Sort.Depth > 0 || t.Op == f.OpApply || t.Op == f.OpForall || t.Op == f.OpExists || smtlib.Uninterpreted(t)
}

// decideLinear skips the prover's slices and refinement, which would only slow
// down the false questions that Houdini mostly asks.
func (o *oracle) decideLinear(facts []*f.Term) (result prover.Result, err error) {
	encoder, symbols := smtlib.NewEncoder(smtlib.Abstract), f.Symbols(facts...)
	for _, fact := range facts {
		encoder.Assert(fact)
	}
	names := make([]string, len(symbols))
	for i, symbol := range symbols {
		names[i] = encoder.Term(symbol)
	}
	err = o.pool.With(o.ctx, func(session *z3.Session) error {
		session.Send(encoder.Flush())
		answer, err := session.Check(z3.Limits{Resources: linearResources})
		if err != nil || answer.Status != z3.Sat {
			if err == nil && answer.Status == z3.Unsat {
				result.Status = prover.Valid
			}
			return err
		}
		values, err := session.Values(names)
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
