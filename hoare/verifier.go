// Package hoare verifies IMP_EXC programs, and compares what they do when run
// with what is proved of them.
//
// Proved means that every condition of an item, and of all that it relies on,
// is valid. Refuted is said only of a run that the interpreter replayed.
// Everything else is Unproved, with a Reason.
package hoare

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/impexc/impexc/internal/solver"
	"github.com/impexc/impexc/lang"
)

// Options configure a Verifier. The zero value is ready for use.
type Options struct {
	Z3      string        // the solver's path; by default $IMPEXC_Z3, else z3 on the PATH
	Jobs    int           // conditions decided at once; by default one for each core
	Timeout time.Duration // for one condition; by default 10 s
	Total   bool          // termination is part of every claim
	NoInfer bool          // infer no invariant and no measure
	Only    string        // report the items of this name alone
	Seed    int           // for the solver
}

// ErrNoSuchItem is the error for a file that has no item named Options.Only.
var ErrNoSuchItem = errors.New("no item has that name")

// A Verifier holds live solver processes. Goroutines may share it.
type Verifier struct {
	options Options
	pool    *solver.Pool
	slots   *semaphore.Weighted // one for each job
}

// NewVerifier finds Z3 and starts it in the background. Close ends it.
func NewVerifier(options Options) (*Verifier, error) {
	path, err := solver.Find(options.Z3)
	if err != nil {
		return nil, err
	}
	if options.Jobs <= 0 {
		options.Jobs = runtime.GOMAXPROCS(0)
	}
	if options.Timeout <= 0 {
		options.Timeout = 10 * time.Second
	}
	return &Verifier{options: options, pool: solver.NewPool(path, options.Jobs), slots: semaphore.NewWeighted(int64(options.Jobs))}, nil
}

// Close ends the solver processes.
func (v *Verifier) Close() { v.pool.Close() }

// Verify decides the items of a program. An error is lang.Errors for a program
// past a limit, ErrNoSuchItem, the context's error, or a fault of the solver.
func (v *Verifier) Verify(ctx context.Context, program *lang.Program) (*Report, error) {
	file, err := v.plan(program)
	if err != nil {
		return nil, err
	}
	if file, err = file.decide(ctx); err != nil {
		return nil, err
	}
	return file.conclude(ctx)
}

// conclude reports on the decided triples, and decides the other items.
func (f *verification) conclude(ctx context.Context) (report *Report, err error) {
	report = f.report(ctx)
	if report.Diagnostics, err = f.warnings(ctx); err != nil {
		return nil, err
	}
	for _, decide := range []func(context.Context) ([]*Item, error){f.theorems, f.equivalences} {
		items, err := decide(ctx)
		if err != nil {
			return nil, err
		}
		report.add(items...)
	}
	vacuous, err := f.vacuousEquivalences(ctx)
	if err != nil {
		return nil, err
	}
	report.Diagnostics = append(report.Diagnostics, vacuous...)
	if len(report.Items) == 0 {
		return nil, fmt.Errorf("%w: %s", ErrNoSuchItem, f.options.Only)
	}
	slices.SortStableFunc(report.Items, func(a, b *Item) int { return a.place() - b.place() })
	return report, ctx.Err()
}
