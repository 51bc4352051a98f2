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

	"github.com/impexc/impexc/internal/prove"
	"github.com/impexc/impexc/internal/refute"
	"github.com/impexc/impexc/lang"
)

// afterRefutation is the time for each other goal of a routine already refuted.
const afterRefutation = time.Second

func (f *verification) decide(ctx context.Context) error {
	if err := f.attempt(ctx, prove.Quick); err != nil {
		return err
	}
	if err := f.search(ctx, func(ctx context.Context, s *refute.Search, wanted []lang.Obligation) error {
		s.TrySamples(ctx, wanted)
		return nil
	}); err != nil {
		return err
	}
	if err := f.attempt(ctx, prove.Full); err != nil {
		return err
	}
	return f.search(ctx, func(ctx context.Context, s *refute.Search, wanted []lang.Obligation) error {
		return s.TryUnrolling(ctx, f.pool, wanted, f.options.Timeout/4)
	})
}

// attempt gives the prover each goal that is still in doubt, then replays the
// models that it proposes.
func (f *verification) attempt(ctx context.Context, effort prove.Effort) error {
	var doubtful []*goal
	refuted := map[*triple]bool{}
	for _, t := range f.triples {
		for _, g := range t.openGoals() {
			switch {
			case effort == prove.Quick:
				doubtful = append(doubtful, g)
			case f.witness(g) != nil:
				refuted[t] = true
			case g.result.Status == prove.Unknown:
				doubtful = append(doubtful, g)
			}
		}
	}
	err := inParallel(ctx, f.Verifier, doubtful, func(ctx context.Context, g *goal) (err error) {
		options := prove.Options{Timeout: f.options.Timeout, Seed: f.options.Seed, Effort: effort}
		if refuted[g.owner] {
			options.Timeout = min(options.Timeout, afterRefutation)
		}
		g.result, err = prove.Decide(ctx, f.pool, prove.Problem{Hypotheses: g.Path.Formulas(), Goal: g.Goal}, options)
		g.valid = err == nil && g.result.Status == prove.Valid
		return err
	})
	for _, g := range doubtful {
		if err == nil && !g.valid && g.result.Model != nil && f.witness(g) == nil {
			g.owner.search().TryModel(ctx, g.owner.Proof, g.result.Model)
		}
	}
	return err
}

// search looks for runs that break the open goals. It starts them at each
// goal's own routine and at the main program, whose inputs are often easier to
// come by than those of a procedure with a narrow precondition.
func (f *verification) search(ctx context.Context, look func(context.Context, *refute.Search, []lang.Obligation) error) error {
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
		return look(ctx, t.search(), wanted[t])
	})
}

// starts returns the routines from which a run that breaks g's obligation
// refutes g's owner. An obligation inside a transparent callee is shared with
// other callers, so only a run of the owner itself counts for it.
func (f *verification) starts(g *goal) []*triple {
	starts, r := []*triple{g.owner}, g.owner.Routine
	var text lang.Span
	if r.Function != nil {
		text = r.Function.Span
	} else {
		text = r.Proc.Span
	}
	main := f.of[f.theory.Program.Main]
	if main != nil && main != g.owner && text.Start <= g.At.Start && g.At.End <= text.End && slices.Contains(f.reach(main), g.owner) {
		starts = append(starts, main)
	}
	return starts
}

// witness returns the search that holds a run which refutes g, or nil.
func (f *verification) witness(g *goal) *refute.Search {
	for _, start := range f.starts(g) {
		if start.search().Found(g.Obligation) != nil {
			return start.search()
		}
	}
	return nil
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
