// Package alignment decides whether the two sides of an equiv behave alike.
//
// It tries one vcgen.Plan after another, couples the loops that run in
// lockstep, and asks the prover whether the outcomes agree. Plans, candidate
// invariants, models and commands are only proposals. A proof rests on vcgen,
// the induction in couple.go and the prover; a Difference is two runs that the
// interpreter made.
package alignment

import (
	"context"
	"slices"
	"time"

	"github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/internal/core/vcgen"
	"github.com/impexc/impexc/internal/core/z3"
	"github.com/impexc/impexc/internal/search/prover"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Options bound and extend the work on one equiv.
type Options struct {
	// Timeout bounds each stage of the work.
	Timeout time.Duration
	Seed    int
	NoInfer bool // guess no invariant or measure for a loop on its own
	// Propose, if set, adds candidates for the coupling invariant of two
	// loops. It is asked only where the built-in ones do not give a proof.
	Propose func(context.Context, Pair) []*formula.Term
}

// A Result holds a Difference, or else the attempt that came nearest to a proof.
type Result struct {
	Difference *Difference
	*Attempt   // nil if the sides are too large to be read
}

// An Attempt is what came of one plan. If it is Proved, the equiv is true
// provided that the functions and lemmas which it Uses are proved.
type Attempt struct {
	*vcgen.Product
	Method   string
	Results  []prover.Result // one for each of the Conditions
	Coupling []string        // a line on each pair of loops in lockstep
	// Open is the first agreement that was not proved, with the prover's word on it.
	Open   *vcgen.Agreement
	Status prover.Status
}

// Proved reports whether nothing is left open.
func (a *Attempt) Proved() bool { return a != nil && a.Open == nil && a.annotationsHold() }

func (a *Attempt) annotationsHold() bool {
	return len(a.Unmeasured) == 0 && !slices.ContainsFunc(a.Results, func(r prover.Result) bool { return r.Status != prover.Valid })
}

// A decision is the work on one equiv.
type decision struct {
	Options
	pool   *z3.Pool
	equiv  *semantics.Equivalence
	theory *vcgen.Theory
	search *search
	best   *Attempt

	effort   prover.Effort
	deadline time.Time // of the stage
	err      error     // once it is set, nothing more is proved
}

// Decide proves or refutes an equiv if it can. The error is for cancellation,
// or for a fault of the solver.
func Decide(ctx context.Context, pool *z3.Pool, e *semantics.Equivalence, options Options) (*Result, error) {
	d := newDecision(pool, e, options)
	stages := []struct {
		effort prover.Effort
		run    func(context.Context)
	}{
		{prover.Quick, func(ctx context.Context) { d.try(ctx, plain, false) }},
		{prover.Quick, d.search.trySamples},
		{prover.Quick, d.tryPlans},
		{prover.Quick, d.search.tryRandomCommands},
		{prover.Quick, d.tryUnrolling},
		{prover.Full, d.tryThoroughly},
	}
	for _, stage := range stages {
		if d.effort, d.deadline = stage.effort, time.Now().Add(d.Timeout); d.goesOn() {
			stage.run(ctx)
		}
	}
	if d.err != nil {
		return nil, d.err
	}
	return &Result{Difference: d.search.shrunk(ctx), Attempt: d.best}, ctx.Err()
}

func newDecision(pool *z3.Pool, e *semantics.Equivalence, options Options) *decision {
	return &decision{Options: options, pool: pool, equiv: e, theory: vcgen.NewTheory(e.Program), search: newSearch(e)}
}

func (d *decision) goesOn() bool {
	return d.err == nil && !d.best.Proved() && d.search.found == nil && time.Now().Before(d.deadline)
}

func (d *decision) decide(ctx context.Context, effort prover.Effort, known []*formula.Term, goal *formula.Term) (result prover.Result) {
	left := time.Until(d.deadline)
	if d.err != nil || left <= 0 {
		return prover.Result{Status: prover.Timeout}
	}
	options := prover.Options{Timeout: left, Seed: d.Seed, Effort: effort}
	result, d.err = prover.Decide(ctx, d.pool, prover.Problem{Hypotheses: known, Goal: goal}, options)
	return result
}

// try reads the equiv by a plan and decides what that leaves. If the annotations
// of a callee stand in the way, it does without them.
func (d *decision) try(ctx context.Context, p plan, guessing bool) {
	product, err := d.theory.Product(d.equiv, p.Plan)
	if err != nil || p.Bound > 0 && product.WrittenOut == 0 {
		return
	}
	a := &Attempt{Product: product, Method: p.method}
	for _, c := range product.Conditions {
		a.Results = append(a.Results, d.decide(ctx, d.effort, c.Path.Formulas(), c.Goal))
	}
	c := coupler{decision: d, start: product.Start, guessing: guessing}
	lemmas := c.relate(ctx, product.Loops, nil)
	if d.best != nil && !guessing && len(lemmas) == 0 && len(product.Loops[0])+len(product.Loops[1]) > 0 {
		return // the plan comes again, with guessing
	}
	known := slices.Concat(product.Known, factsOf(lemmas))
	a.Coupling = describe(lemmas, d.equiv.Program.Syntax.Source)
	d.compare(ctx, a, known)
	if d.best == nil || a.Proved() || a.Open == nil && d.best.Open != nil || d.effort == prover.Full && d.best.Method == a.Method {
		d.best = a
	}
	if product.Borrows && !a.annotationsHold() && d.goesOn() {
		p.Bare = true
		d.try(ctx, p, guessing)
	}
}

// compare decides an attempt's agreements: all at once if that is easy, and
// otherwise one by one, up to the first that is left open.
func (d *decision) compare(ctx context.Context, a *Attempt, known []*formula.Term) {
	var goals []*formula.Term
	for _, agreement := range a.Agreements {
		goals = append(goals, agreement.Goal)
	}
	all := d.decide(ctx, prover.Quick, known, formula.And(goals...))
	if all.Status == prover.Valid {
		return
	}
	if a.Open, a.Status = &a.Agreements[0], all.Status; all.Status == prover.Invalid && d.best != nil && d.effort == prover.Quick {
		d.search.tryModel(ctx, a.Product, all.Model)
		return // it will not be reported, so it does not matter which fails
	}
	for _, agreement := range a.Agreements {
		if result := d.decide(ctx, d.effort, known, agreement.Goal); result.Status != prover.Valid {
			a.Open, a.Status = &agreement, result.Status
			d.search.tryModel(ctx, a.Product, result.Model)
			return
		}
	}
	a.Open = nil
}

// Relied returns the functions and lemmas that a proof of e may use.
func Relied(e *semantics.Equivalence) []*semantics.Routine {
	return slices.DeleteFunc(slices.Clone(e.Program.Routines), func(r *semantics.Routine) bool {
		return r.Proc != nil && (r.Proc.Kind != lang.Lemma || r.Proc.Transparent())
	})
}
