package refinement

import (
	"math/big"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/internal/value"
)

const (
	// maxLength bounds the elements of one array of a candidate.
	maxLength = 1 << 12
	// A fact may take this many steps to evaluate, besides a few for each term.
	evalSteps = 10_000
	// maxUnevaluable bounds the failed evaluations while looking for a proof.
	maxUnevaluable = 3
)

// confirm records the case as the candidate, and reports whether it is a true model.
func (e *engine) confirm(c *modelCase) bool {
	if e.symbols == nil {
		e.symbols = f.Symbols(e.facts...)
	}
	e.result.Model = f.Model{}
	for _, symbol := range e.symbols {
		room := maxLength
		e.result.Model[symbol] = e.build(c, c.value(symbol), symbol.Sort, &room)
	}
	if e.verdict(e.result.Model) == z3.Sat {
		e.result.Status, e.result.Method = z3.Sat, "evaluation"
	}
	return e.result.Status == z3.Sat
}

// verdict evaluates the facts: Sat if all hold, Unsat if one fails.
func (e *engine) verdict(m f.Model) z3.Status {
	if e.unevaluable >= maxUnevaluable && !e.phase.searches {
		return z3.Unknown
	}
	evaluator, status := e.evaluator(m), z3.Sat
	for _, fact := range slices.Backward(e.facts) {
		if truth, err := evaluator.Eval(fact); err != nil {
			status = z3.Unknown
			e.unevaluable++
		} else if !truth.Bool() {
			return z3.Unsat
		}
	}
	return status
}

// build returns the value that a number stands for, within room elements.
func (e *engine) build(c *modelCase, n *big.Int, sort f.Sort, room *int) value.Value {
	switch {
	case n == nil && sort == f.IntSort && e.varied():
		return value.Int(e.randomTarget())
	case n == nil:
		return value.Zero(sort)
	case sort == f.IntSort:
		return value.Big(n)
	case sort == f.BoolSort:
		return value.Bool(n.Sign() != 0)
	}
	length := c.lengths[n.Int64()]
	if length == nil || length.Sign() < 0 || length.Cmp(big.NewInt(int64(*room))) > 0 {
		return value.Zero(sort)
	}
	elems := make([]value.Value, length.Int64())
	*room -= len(elems)
	for i := range elems {
		elems[i] = e.build(c, c.elements[n.Int64()][int64(i)], sort.Elem(), room)
	}
	return value.Array(elems...)
}

func (e *engine) evaluator(m f.Model) *f.Evaluator {
	evaluator := f.NewEvaluator(m)
	evaluator.MaxSteps = evalSteps + 10*len(e.terms)
	return evaluator
}
