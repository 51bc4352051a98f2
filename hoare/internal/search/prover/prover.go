// Package prover looks for evidence that a problem is valid, or for a
// countermodel, in stages from cheap to dear: inspection, intervals and slices
// of a large problem, refinement, and Z3 on the exact encoding. Each stage is
// bounded by a count of work, so that a verdict does not depend on the
// machine's load; the clock is only the hard stop.
package prover

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/hoare/internal/search/prover/refinement"
)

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
	// Evidence is what the core goes by; a Status only steers searches.
	Evidence evidence.Valid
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
func Decide(ctx context.Context, solver *evidence.Solver, problem evidence.Problem, options Options) (Result, error) {
	a := attempt{solver: solver, problem: problem, options: options}
	return a.remembering(ctx, deciding, func() (Result, error) {
		if valid, ok := problem.ByInspection(); ok {
			return Result{Status: Valid, Evidence: valid, Method: "inspection"}, ctx.Err()
		}
		return a.run(ctx, a.inStages)
	})
}

// Quickly is Decide with the effort Quick, for those who want only the evidence or the model.
func Quickly(ctx context.Context, solver *evidence.Solver, problem evidence.Problem) (evidence.Valid, formula.Model, error) {
	result, err := Decide(ctx, solver, problem, Options{Effort: Quick})
	return result.Evidence, result.Model, err
}

var fullPlan = []refinement.Phase{refinement.Shallow, refinement.Search, refinement.Deep}

func (a *attempt) inStages(ctx context.Context) error {
	effort := a.options.Effort
	if err := a.inParts(ctx); err != nil || a.decided() || effort == Local && larger(minSliced, a.problem) {
		return err
	}
	plan := fullPlan
	if effort != Full {
		plan = []refinement.Phase{refinement.Brief, refinement.QuickSearch}
	}
	if err := a.whole(ctx, plan); err != nil || a.decided() || effort != Full {
		return err
	}
	return a.lastResort(ctx)
}

// Satisfy looks for a model of facts, with small integers and short arrays if
// it can; other seeds give other models. Invalid means that it found one, and
// Valid that there is none.
func Satisfy(ctx context.Context, solver *evidence.Solver, facts []*formula.Term, options Options) (Result, error) {
	a := attempt{solver: solver, problem: evidence.NewFacts(facts...).Imply(formula.False), options: options}
	return a.remembering(ctx, sampling, func() (Result, error) { return a.run(ctx, a.sample) })
}

func (a *attempt) sample(ctx context.Context) error {
	if a.options.Effort == Quick {
		return a.whole(ctx, []refinement.Phase{refinement.QuickSample})
	}
	if err := a.whole(ctx, []refinement.Phase{refinement.QuickSample, refinement.Shallow, refinement.Sample}); err != nil || a.decided() {
		return err
	}
	return a.exact(ctx, true)
}

// An attempt carries the best result so far from stage to stage.
type attempt struct {
	solver  *evidence.Solver
	problem evidence.Problem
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

func (a *attempt) refine(ctx context.Context, problem evidence.Problem, phase refinement.Phase) (refinement.Result, error) {
	return refinement.Solve(ctx, a.solver, problem, a.options.Seed, phase)
}

// The depth to which intervals read terms at first, and the factor by which it grows.
const firstDepth, depthGrowth = 12, 20

// inParts tries to prove a large problem from what is near its goal. Intervals
// are cheap, so they look further ahead than each slice.
func (a *attempt) inParts(ctx context.Context) error {
	settled := func(depth int) bool {
		if a.decided() {
			return true
		}
		valid, ok := a.problem.ByIntervals(depth)
		if ok {
			a.result = Result{Status: Valid, Evidence: valid, Method: "intervals"}
		}
		return ok
	}
	depth := firstDepth
	if !larger(minSliced, a.problem) || settled(depth) {
		return ctx.Err()
	}
	for slice := range slicesOf(a.problem) {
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
func (a *attempt) slice(ctx context.Context, slice evidence.Problem) error {
	result, err := a.refine(ctx, slice, refinement.OnSlice)
	if err == nil && result.Status == z3.Unsat {
		a.result = Result{Status: Valid, Evidence: result.Valid, Method: result.Method + " on a slice", Identities: result.Identities}
	}
	return err
}

var statusOf = map[z3.Status]Status{z3.Unsat: Valid, z3.Sat: Invalid}

func (a *attempt) whole(ctx context.Context, plan []refinement.Phase) error {
	for _, phase := range plan {
		result, err := a.refine(ctx, a.problem, phase)
		if err == nil && result.Status != z3.Unknown {
			a.result = Result{statusOf[result.Status], result.Valid, result.Model, result.Method, result.Identities}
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
