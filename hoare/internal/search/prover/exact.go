package prover

import (
	"context"
	"errors"
	"time"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/internal/value"
)

const (
	liveResources  = 200_000
	freshResources = 2_000_000
	// Z3 may stop counting resources on non-linear goals, and what it decides it
	// mostly decides at once. So each solver has only a fraction of the timeout,
	// though not less than minTurn unless that would leave the next one nothing.
	liveShare, freshShare = 10, 3
	minTurn               = time.Second
	// maxModelLength bounds the arrays that are read from a model.
	maxModelLength = 256
)

// exact hands the whole problem to Z3: first to a live session, then, if twice,
// to a fresh solver, which has other tactics.
func (a *attempt) exact(ctx context.Context, twice bool) error {
	live, cancel := a.turn(ctx, max(a.options.Timeout/liveShare, min(minTurn, a.options.Timeout/4)))
	defer cancel()
	err := a.solver.With(live, a.problem, smtlib.Exact, func(s *evidence.Session) error { return a.askExactly(s, liveResources) })
	if a.decided() || err != nil && live.Err() == nil && !errors.Is(err, z3.ErrOutOfMemory) {
		return err
	}
	if !twice {
		return nil
	}
	fresh, cancel := a.turn(ctx, max(a.options.Timeout/freshShare, minTurn))
	defer cancel()
	err = a.solver.Fresh(fresh, a.problem, func(s *evidence.Session) error { return a.askExactly(s, freshResources) })
	if err != nil && fresh.Err() != nil && ctx.Err() == nil {
		a.result.Status, err = Timeout, nil
	}
	return err
}

// turn limits one solver's time, if the call has a limit at all.
func (a *attempt) turn(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if a.options.Timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}

func (a *attempt) askExactly(s *evidence.Session, resources int) error {
	symbols := formula.Symbols(a.problem.Negation()...)
	s.Declare(symbols...) // even those that the encoding folds away
	status, valid, err := s.Check(resources, a.options.Seed)
	if err != nil || status == z3.Unknown {
		return err
	}
	result := Result{Status: statusOf[status], Evidence: valid, Method: "Z3"}
	if status == z3.Sat {
		result.Model = formula.Model{}
		for _, symbol := range symbols {
			if result.Model[symbol], err = readValue(s, symbol); err != nil {
				return err
			}
		}
	}
	a.result = result
	return nil
}

// readValue asks for the value of a term, an array element by element.
func readValue(s *evidence.Session, t *formula.Term) (value.Value, error) {
	query, sort := t, t.Sort
	if sort.Depth > 0 {
		query = formula.Len(t)
	}
	replies, err := s.Values(query)
	if err != nil {
		return value.Zero(sort), err
	}
	n, isInt := replies[0].Int()
	switch {
	case sort == formula.BoolSort:
		truth, _ := replies[0].Bool()
		return value.Bool(truth), nil
	case isInt && sort == formula.IntSort:
		return value.Big(n), nil
	case !isInt || !n.IsInt64() || n.Sign() < 0 || n.Int64() > maxModelLength:
		return value.Zero(sort), nil
	}
	elems := make([]value.Value, n.Int64())
	for i := range elems {
		if elems[i], err = readValue(s, formula.Get(t, formula.Int(int64(i)))); err != nil {
			return value.Zero(sort), err
		}
	}
	return value.Array(elems...), nil
}
