// Package alignment looks for a proof that the two sides of an equiv behave alike.
//
// It tries one vcgen.Plan after another, couples the loops that run in
// lockstep, and asks the prover whether the outcomes agree. Plans and candidate
// invariants are only proposals, which the core checks. Between its tries, it
// lets package difference look for runs that tell the sides apart.
package alignment

import (
	"context"
	"slices"
	"time"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/search/difference"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/lang"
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
	Difference *difference.Difference
	*Attempt   // nil if the sides are too large to be read
}

// An Attempt is what came of one plan.
type Attempt struct {
	*vcgen.Product
	Method   string
	Results  []prover.Result // one for each of the Conditions
	Coupling []string        // a line on each pair of loops in lockstep
	// Open is the first agreement that was not proved, with the prover's word on it.
	Open   *vcgen.Agreement
	Status prover.Status

	concluded bool
}

// Proved reports whether the core accepted it. The equiv is then true, provided
// that the functions and lemmas which it Uses are.
func (a *Attempt) Proved() bool { return a != nil && a.concluded }

func (a *Attempt) annotationsHold() bool {
	return len(a.Unmeasured) == 0 && !slices.ContainsFunc(a.Results, func(r prover.Result) bool { return r.Status != prover.Valid })
}

// A decision is the work on one equiv.
type decision struct {
	Options
	solver *evidence.Solver
	equiv  *core.Equiv
	search *difference.Search
	shown  *evidence.Ledger // for the plan under way
	best   *Attempt

	effort   prover.Effort
	deadline time.Time // of the stage
	err      error     // once it is set, nothing more is proved
}

// Decide proves or refutes an equiv if it can. The error is for cancellation,
// or for a fault of the solver.
func Decide(ctx context.Context, solver *evidence.Solver, e *core.Equiv, options Options) (*Result, error) {
	d := newDecision(solver, e, options)
	stages := []struct {
		effort prover.Effort
		run    func(context.Context)
	}{
		{prover.Quick, func(ctx context.Context) { d.try(ctx, plain, false) }},
		{prover.Quick, d.search.TrySamples},
		{prover.Quick, d.tryPlans},
		{prover.Quick, d.search.TryRandomCommands},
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
	return &Result{Difference: d.search.Shrunk(ctx), Attempt: d.best}, ctx.Err()
}

func newDecision(solver *evidence.Solver, e *core.Equiv, options Options) *decision {
	return &decision{Options: options, solver: solver, equiv: e, search: difference.NewSearch(e.Terms())}
}

func (d *decision) goesOn() bool {
	return d.err == nil && !d.best.Proved() && !d.search.Found() && time.Now().Before(d.deadline)
}

func (d *decision) decide(ctx context.Context, effort prover.Effort, problem evidence.Problem) (result prover.Result) {
	left := time.Until(d.deadline)
	if d.err != nil || left <= 0 {
		return prover.Result{Status: prover.Timeout}
	}
	options := prover.Options{Timeout: left, Seed: d.Seed, Effort: effort}
	result, d.err = prover.Decide(ctx, d.solver, problem, options)
	d.shown.Record(result.Evidence)
	return result
}

// try reads the equiv by a plan and decides what that leaves. If the annotations
// of a callee stand in the way, it does without them.
func (d *decision) try(ctx context.Context, p plan, guessing bool) {
	d.shown = new(evidence.Ledger)
	reading, err := d.equiv.Read(p.Plan)
	if err != nil || p.Bound > 0 && reading.Product().WrittenOut == 0 {
		return
	}
	product := reading.Product()
	a := &Attempt{Product: product, Method: p.method}
	for _, condition := range reading.Conditions() {
		a.Results = append(a.Results, d.decide(ctx, d.effort, condition))
	}
	c := coupler{decision: d, start: product.Start, guessing: guessing}
	couplings := c.relate(ctx, reading.Loops())
	if d.best != nil && !guessing && len(couplings) == 0 && len(product.Loops[0])+len(product.Loops[1]) > 0 {
		return // the plan comes again, with guessing
	}
	a.Coupling = describe(couplings, d.source())
	d.compare(ctx, a, reading.Known())
	a.concluded = reading.Conclude(d.shown)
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
func (d *decision) compare(ctx context.Context, a *Attempt, known *evidence.Facts) {
	var goals []*formula.Term
	for _, agreement := range a.Agreements {
		goals = append(goals, agreement.Goal)
	}
	all := d.decide(ctx, prover.Quick, known.Imply(goals...))
	if all.Status == prover.Valid {
		return
	}
	if a.Open, a.Status = &a.Agreements[0], all.Status; all.Status == prover.Invalid && d.best != nil && d.effort == prover.Quick {
		d.search.TryModel(ctx, a.Product, all.Model)
		return // it will not be reported, so it does not matter which fails
	}
	for _, agreement := range a.Agreements {
		if result := d.decide(ctx, d.effort, known.Imply(agreement.Goal)); result.Status != prover.Valid {
			a.Open, a.Status = &agreement, result.Status
			d.search.TryModel(ctx, a.Product, result.Model)
			return
		}
	}
	a.Open = nil
}

func (d *decision) source() *lang.Source { return d.equiv.Terms().Program.Syntax.Source }
