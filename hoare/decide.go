package hoare

// This file orders the work on a file's goals, cheapest first, so that a wrong
// program is refuted before the prover spends its time on what is false.

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/hoare/internal/search/counterexample"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/lang"
)

// afterRefutation is the time for each other goal of a routine already refuted.
const afterRefutation = time.Second

// secondOpinion is the time for unrolling that can refute no further routine.
const secondOpinion = 300 * time.Millisecond

// How far loops are unrolled: with their invariants written, and where
// inference has failed, which is often because the program is wrong.
const (
	shallowUnroll = 64
	deepUnroll    = 2048
)

// decide returns the verification that is to be reported: f, or one of the same
// file with inferred annotations.
func (f *verification) decide(ctx context.Context) (*verification, error) {
	ctx = f.memory.Attach(ctx, nil)
	if err := f.screen(ctx); err != nil {
		return nil, err
	}
	annotated, err := f.withInference(ctx)
	if err != nil {
		return nil, err
	}
	if annotated != nil {
		if err := annotated.screen(ctx); err != nil {
			return nil, err
		}
		if err := annotated.insist(ctx); err != nil {
			return nil, err
		}
		if annotated.inferenceHolds() {
			return annotated, annotated.unroll(ctx)
		}
	}
	if err := f.insist(ctx); err != nil {
		return nil, err
	}
	return f, f.unroll(ctx)
}

// screen settles what is quick to prove or to refute.
func (f *verification) screen(ctx context.Context) error {
	if err := f.attempt(ctx, prover.Quick); err != nil {
		return err
	}
	const tenth = 10
	return f.sample(ctx, tenth)
}

// insist runs all the generated inputs, then gives the prover all its time.
func (f *verification) insist(ctx context.Context) error {
	if err := f.sample(ctx, 1); err != nil {
		return err
	}
	return f.attempt(ctx, prover.Full)
}

func (f *verification) sample(ctx context.Context, divisor int) error {
	return f.search(ctx, func(ctx context.Context, t *triple, wanted []lang.Obligation) error {
		t.search().TrySamples(ctx, wanted, divisor)
		return nil
	})
}

func (f *verification) unroll(ctx context.Context) error {
	undecided := map[lang.Obligation]bool{}
	for _, t := range f.triples {
		if open := t.openGoals(); !slices.ContainsFunc(open, func(g *goal) bool { return f.witness(g) != nil }) {
			for _, g := range open {
				undecided[g.Obligation] = true
			}
		}
	}
	return f.search(ctx, func(ctx context.Context, t *triple, wanted []lang.Obligation) error {
		depth, budget := shallowUnroll, f.options.Timeout/4
		if t.hasBareLoop() && !f.options.NoInfer || len(t.inferred.Annotations) > 0 {
			depth = deepUnroll
		}
		if f.likelyWrong {
			budget = f.options.Timeout
		}
		if !slices.ContainsFunc(wanted, func(o lang.Obligation) bool { return undecided[o] }) {
			budget = min(budget, secondOpinion)
		}
		return t.search().TryUnrolling(ctx, f.solver, wanted, depth, budget)
	})
}

// attempt gives the prover each goal that is still in doubt, then replays the
// models that it proposes.
func (f *verification) attempt(ctx context.Context, effort prover.Effort) error {
	var doubtful []*goal
	refuted := map[*triple]bool{}
	for _, t := range f.triples {
		for _, g := range t.openGoals() {
			switch {
			case effort == prover.Quick:
				doubtful = append(doubtful, g)
			case f.witness(g) != nil:
				refuted[t] = true
			case g.result.Status == prover.Unknown:
				doubtful = append(doubtful, g)
			}
		}
	}
	err := inParallel(ctx, f.Verifier, doubtful, func(ctx context.Context, g *goal) (err error) {
		options := prover.Options{Timeout: f.options.Timeout, Seed: f.options.Seed, Effort: effort}
		if refuted[g.owner] {
			options.Timeout = min(options.Timeout, afterRefutation)
		}
		g.result, err = prover.Decide(f.memory.Attach(ctx, func() { g.anew = true }), f.solver, g.checked.Problem(), options)
		g.checked.Settle(g.result.Evidence)
		return err
	})
	for _, g := range doubtful {
		if err == nil && !g.valid() && g.result.Model != nil && f.witness(g) == nil {
			g.owner.search().TryModel(ctx, g.owner.Proof, g.result.Model)
		}
	}
	return err
}

// search looks for runs that break the open goals. It starts them at each
// goal's own routine and at the main program, whose inputs are often easier to
// come by than those of a procedure with a narrow precondition.
func (f *verification) search(ctx context.Context, look func(context.Context, *triple, []lang.Obligation) error) error {
	wanted := map[*triple][]lang.Obligation{}
	for _, t := range f.triples {
		for _, g := range t.openGoals() {
			if f.witness(g) == nil {
				for _, start := range f.starts(g) {
					wanted[start] = append(wanted[start], g.Obligation)
				}
			}
		}
	}
	starts := slices.DeleteFunc(slices.Clone(f.triples), func(t *triple) bool { return len(wanted[t]) == 0 })
	return inParallel(ctx, f.Verifier, starts, func(ctx context.Context, t *triple) error {
		return look(ctx, t, wanted[t])
	})
}

// starts returns the routines from which a run that breaks g's obligation
// refutes g's owner. An obligation inside a transparent callee is shared with
// other callers, so only a run of the owner itself counts for it.
func (f *verification) starts(g *goal) []*triple {
	starts := []*triple{g.owner}
	if g.owner.underMain && runner.Encloses(textOf(g.owner.Routine), g.At) {
		starts = append(starts, f.of[f.theory.Program.Main])
	}
	return starts
}

// witness returns the search that holds a run which refutes g, or nil.
func (f *verification) witness(g *goal) *counterexample.Search {
	for _, start := range f.starts(g) {
		run := start.search().Found(g.Obligation)
		if run != nil && (start == g.owner || !run.Violation.CallUnchecked || f.onlySuspect(g.owner, start)) {
			return start.search()
		}
	}
	return nil
}

// onlySuspect reports whether all else that a run from start goes through is
// proved. No other routine can then have broken a precondition of t that the
// run could not check.
func (f *verification) onlySuspect(t, start *triple) bool {
	return !slices.ContainsFunc(start.checked.Reach(), func(other *core.Triple) bool { return other != t.checked && !other.Holds(false) })
}

// inParallel calls do on each job until one fails. Each holds one of v's slots,
// so that no timeout runs while a job waits behind those of another file. A
// panic comes back as an error, since no caller could recover it.
func inParallel[T any](ctx context.Context, v *Verifier, jobs []T, do func(context.Context, T) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(v.options.Jobs)
	for _, job := range jobs {
		group.Go(func() (err error) {
			defer func() {
				if failure := recover(); failure != nil {
					err = fmt.Errorf("internal fault: %v\n%s", failure, debug.Stack())
				}
			}()
			if err := v.slots.Acquire(ctx, 1); err != nil {
				return err
			}
			defer v.slots.Release(1)
			return do(ctx, job)
		})
	}
	return group.Wait()
}
