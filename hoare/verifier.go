// Package hoare verifies IMP_EXC programs, and compares what they do when run
// with what is proved of them.
//
// Proved means that every condition of an item, and of all that it relies on,
// is valid. Refuted is said only of a run that the interpreter replayed.
// Everything else is Unproved, with a Reason. List shows the conditions and the
// Hoare proof behind a verdict. Certify writes a proof that Coq checks.
package hoare

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/hoare/internal/search/prover"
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
	// Remember keeps the prover's latest answers in the Verifier, within about
	// 100 MB. A condition is then decided again only if its text has changed, or
	// that of a function that it uses. That holds for one that timed out too.
	Remember bool
}

// ErrNoSuchItem is the error for a file that has no item named Options.Only.
var ErrNoSuchItem = errors.New("no item has that name")

// A Verifier holds live solver processes. Goroutines may share it.
type Verifier struct {
	options Options
	solver  *evidence.Solver
	slots   *semaphore.Weighted // one for each job
	memory  *prover.Memory      // nil without Options.Remember
	anew    atomic.Int64
}

// NewVerifier finds Z3 and starts it in the background. Close ends it.
func NewVerifier(options Options) (*Verifier, error) {
	path, err := z3.Find(options.Z3)
	if err != nil {
		return nil, err
	}
	if options.Jobs <= 0 {
		options.Jobs = runtime.GOMAXPROCS(0)
	}
	if options.Timeout <= 0 {
		options.Timeout = 10 * time.Second
	}
	v := &Verifier{options: options, solver: evidence.NewSolver(path, options.Jobs), slots: semaphore.NewWeighted(int64(options.Jobs))}
	if options.Remember {
		v.memory = new(prover.Memory)
	}
	return v, nil
}

// DecidedAnew counts the conditions so far whose answers v did not remember.
// For an equiv or a theorem, each question to the prover counts as one. Without
// Options.Remember it is zero.
func (v *Verifier) DecidedAnew() int { return int(v.anew.Load()) }

// Close ends the solver processes.
func (v *Verifier) Close() { v.solver.Close() }

// Verify decides the items of a program. An error is lang.Errors for a program
// past a limit, ErrNoSuchItem, the context's error, or a fault of the solver.
func (v *Verifier) Verify(ctx context.Context, program *lang.Program) (*Report, error) {
	_, report, err := v.verify(ctx, program)
	return report, err
}

// verify also returns the work behind the report.
func (v *Verifier) verify(ctx context.Context, program *lang.Program) (*verification, *Report, error) {
	file, err := v.plan(program)
	if err != nil {
		return nil, nil, err
	}
	if file, err = file.decide(ctx); err != nil {
		return nil, nil, err
	}
	report, err := file.conclude(ctx, program)
	return file, report, err
}

// conclude decides the theorems and equivs, and reports on all items.
func (f *verification) conclude(ctx context.Context, written *lang.Program) (*Report, error) {
	ctx = f.memory.Attach(ctx, nil)
	accounts := map[lang.Node]*Item{}
	for _, t := range f.triples {
		for _, g := range t.goals {
			if g.anew {
				f.anew.Add(1)
			}
		}
		accounts[core.DeclOf(t.Routine)] = f.account(ctx, t)
	}
	warnings, err := f.warnings(ctx)
	if err != nil {
		return nil, err
	}
	counting := f.memory.Attach(ctx, func() { f.anew.Add(1) })
	if err := f.decideTheorems(counting, accounts); err != nil {
		return nil, err
	}
	equivs, err := f.decideEquivs(counting, accounts)
	if err != nil {
		return nil, err
	}
	vacuous, err := f.vacuousEquivs(ctx, equivs)
	if err != nil {
		return nil, err
	}
	report, err := f.publish(written, f.file, accounts)
	if err != nil {
		return nil, err
	}
	report.Diagnostics = slices.Concat(warnings, vacuous, f.nothingToProve(report))
	return report, ctx.Err()
}
