// Package prover decides verification conditions, in stages from cheap to dear:
// inspection, intervals and slices of a large problem, the ground engine, and Z3 on the exact
// encoding. Each stage is bounded by a count of work, so that a verdict does
// not depend on the machine's load; the clock is only the hard stop.
package prover

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/internal/core/z3"
	"github.com/impexc/impexc/internal/search/prover/refinement"
)

// A Problem asks whether closed hypotheses imply a closed goal.
type Problem struct {
	Hypotheses []*formula.Term // oldest first
	Goal       *formula.Term
}

// An Effort says which stages are tried.
type Effort int

// The efforts.
const (
	Full  Effort = iota
	Quick        // only the cheap stages, for guesses
	Local        // as Quick, but a large problem gets only its first two slices
)

// Options bounds one call.
type Options struct {
	// Timeout is the hard limit on the whole call, the wait for a solver
	// included. Zero is no limit.
	Timeout time.Duration
	Seed    int
	Effort  Effort
}

// A Status is a verdict. Its zero value is Unknown.
type Status int

// The verdicts.
const (
	Unknown Status = iota
	Valid
	Invalid // the whole problem has a countermodel, as far as the prover can tell
	Timeout
)

func (s Status) String() string { return [...]string{"unknown", "valid", "invalid", "timeout"}[s] }

// A Result is a verdict with its grounds.
type Result struct {
	Status Status
	// Model is the best candidate found for the symbols. It may be there for
	// Unknown and Timeout too, and is only ever a proposal.
	Model formula.Model
	// Method names the stage that decided.
	Method string
	// Identities are the checked polynomial identities that the proof used.
	Identities []string
}

// Decide decides a problem. The error is for cancellation, or for a solver
// that cannot be run or misbehaves.
func Decide(ctx context.Context, pool *z3.Pool, problem Problem, options Options) (Result, error) {
	return NewFacts(problem.Hypotheses...).Decide(ctx, pool, problem.Goal, options)
}

// Decide decides whether f implies goal, like the function Decide.
func (f *Facts) Decide(ctx context.Context, pool *z3.Pool, goal *formula.Term, options Options) (Result, error) {
	return remembering(ctx, f, goal, options, func() (Result, error) { return inStages(ctx, pool, f, goal, options) })
}

func inStages(ctx context.Context, pool *z3.Pool, hypotheses *Facts, goal *formula.Term, options Options) (Result, error) {
	if obvious(hypotheses, goal) {
		return Result{Status: Valid, Method: "inspection"}, ctx.Err()
	}
	a := attempt{pool: pool, options: options}
	return a.run(ctx, func(ctx context.Context) error {
		if err := a.inParts(ctx, hypotheses, goal); err != nil || a.decided() || options.Effort == Local && hypotheses.larger(minSliced, goal) {
			return err
		}
		facts := hypotheses.with(formula.Not(goal))
		plan := []refinement.Phase{refinement.Shallow, refinement.Search, refinement.Deep}
		if options.Effort != Full {
			plan = []refinement.Phase{refinement.Brief, refinement.QuickSearch}
		}
		if err := a.whole(ctx, facts, plan); err != nil || a.decided() || options.Effort != Full {
			return err
		}
		return a.lastResort(ctx, facts)
	})
}

// Satisfy looks for a model of facts, with small integers and short arrays if
// it can; other seeds give other models. Invalid means that it found one, and
// Valid that there is none.
func Satisfy(ctx context.Context, pool *z3.Pool, facts []*formula.Term, options Options) (Result, error) {
	return remembering(ctx, NewFacts(facts...), nil, options, func() (Result, error) { return satisfy(ctx, pool, facts, options) })
}

func satisfy(ctx context.Context, pool *z3.Pool, facts []*formula.Term, options Options) (Result, error) {
	a := attempt{pool: pool, options: options}
	plan := []refinement.Phase{refinement.QuickSample, refinement.Shallow, refinement.Sample}
	if options.Effort == Quick {
		plan = []refinement.Phase{refinement.QuickSample}
	}
	return a.run(ctx, func(ctx context.Context) error {
		if err := a.whole(ctx, facts, plan); err != nil || a.decided() || options.Effort == Quick {
			return err
		}
		return a.exact(ctx, facts, true)
	})
}

// An attempt carries the best result so far from stage to stage.
type attempt struct {
	pool    *z3.Pool
	options Options
	result  Result
}

func (a *attempt) decided() bool { return a.result.Status != Unknown }

func (a *attempt) run(outer context.Context, stages func(context.Context) error) (Result, error) {
	ctx := outer
	if a.options.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(outer, a.options.Timeout)
		defer cancel()
	}
	switch err := stages(ctx); {
	case err == nil || errors.Is(err, z3.ErrOutOfMemory):
	case outer.Err() != nil:
		return Result{}, outer.Err()
	case ctx.Err() == nil:
		return Result{}, err
	case !a.decided():
		a.result.Status = Timeout
	}
	return a.result, nil
}

func (a *attempt) ground(ctx context.Context, facts []*formula.Term, phase refinement.Phase) (result refinement.Result, err error) {
	err = a.pool.With(ctx, func(s *z3.Session) error {
		result, err = refinement.Solve(ctx, s, facts, a.options.Seed, phase)
		return err
	})
	return result, err
}

// inParts tries to prove a large problem from what is near its goal. Intervals
// are cheap, so they look further ahead than each slice.
func (a *attempt) inParts(ctx context.Context, hypotheses *Facts, goal *formula.Term) error {
	settled := func(depth int) bool {
		if !a.decided() && byIntervals(hypotheses, goal, depth) {
			a.result = Result{Status: Valid, Method: "intervals"}
		}
		return a.decided()
	}
	depth := firstDepth
	if !hypotheses.larger(minSliced, goal) || settled(depth) {
		return ctx.Err()
	}
	for slice := range slicesOf(hypotheses, goal) {
		if err := a.slice(ctx, slice); err != nil || settled(depth*depthGrowth) {
			return err
		}
		if a.options.Effort == Local && depth > firstDepth {
			return nil
		}
		depth *= depthGrowth
	}
	settled(math.MaxInt)
	return nil
}

// slice tries a weakened problem, from which only a proof carries over.
func (a *attempt) slice(ctx context.Context, facts []*formula.Term) error {
	result, err := a.ground(ctx, facts, refinement.Glance)
	if err == nil && result.Status == z3.Unsat {
		a.result = Result{Status: Valid, Method: result.Method + " on a slice", Identities: result.Identities}
	}
	return err
}

var statusOf = map[z3.Status]Status{z3.Unsat: Valid, z3.Sat: Invalid}

func (a *attempt) whole(ctx context.Context, facts []*formula.Term, plan []refinement.Phase) error {
	for _, phase := range plan {
		result, err := a.ground(ctx, facts, phase)
		if err == nil && result.Status != z3.Unknown {
			a.result = Result{statusOf[result.Status], result.Model, result.Method, result.Identities}
		} else if result.Model != nil && (a.result.Model == nil || phase == refinement.Search || result.Plausible) {
			a.result.Model = result.Model
		}
		if err != nil || a.decided() {
			return err
		}
		if result.Plausible {
			break // more of our own instances are unlikely to help
		}
	}
	return nil
}
