// Package counterexample looks for runs that break a program's annotations.
//
// Solver models, generated inputs and unrolled programs only propose cases.
// A Run is recorded when the interpreter has made it and seen the violation.
package counterexample

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/runs/inputgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Budgets are in the interpreter's steps, so that what is found does not
// depend on the machine's load.
const (
	longRuns      = 10_000_000 // the runs that models propose, and the first generated one
	shortRun      = 20_000
	stepsPerUnit  = 50 // of a large input
	sampleBudget  = 2_000_000
	sampleCount   = 3000
	longestRun    = 2048 // rounds
	maxUnrollWork = 100_000
	maxChoices    = 10_000 // more would not fit on a command line
)

// A Run is a case that breaks an obligation.
type Run struct {
	Case      runner.Case
	Violation *interp.Violation
	steps     int64
}

// surerThan reports whether only other may be the fault of a caller.
func (r *Run) surerThan(other *Run) bool {
	return other.Violation.CallUnchecked && !r.Violation.CallUnchecked
}

// A Search collects the failing runs of one routine, one for each obligation.
// One goroutine at a time may search, while any may call Found.
type Search struct {
	Subject *runner.Subject
	theory  *vcgen.Theory
	routine *semantics.Routine

	mu       sync.Mutex
	found    map[lang.Obligation]*Run
	sampler  *inputgen.Sampler
	sampled  int
	spent    int64
	enlarged bool // large inputs have been tried
	// patience is the steps left for long runs. They share it, since a
	// routine that does not end would take all of a budget each time.
	patience atomic.Int64
	unrolled int // the depth up to which the solver has found nothing
}

// NewSearch returns a Search that starts its runs at routine.
func NewSearch(theory *vcgen.Theory, machine *interp.Machine, routine *semantics.Routine) *Search {
	subject := runner.NewSubject(theory.Program.Syntax, machine, core.DeclOf(routine))
	s := &Search{Subject: subject, theory: theory, routine: routine, found: map[lang.Obligation]*Run{}}
	s.patience.Store(longRuns)
	return s
}

// Continue takes over from a search of the same routine in a copy of the program.
func (s *Search) Continue(earlier *Search) {
	maps.Copy(s.found, earlier.found)
	s.patience.Store(earlier.patience.Load())
	s.sampler, s.sampled, s.spent, s.unrolled = earlier.sampler, earlier.sampled, earlier.spent, earlier.unrolled
	s.enlarged = earlier.enlarged
}

// Found returns the run that breaks o, or nil.
func (s *Search) Found(o lang.Obligation) *Run {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.found[o]
}

// run returns the failing run of c, if it is one, and what it cost: its steps,
// or all of maxSteps if it met a limit.
func (s *Search) run(ctx context.Context, c runner.Case, maxSteps int64) (*Run, int64) {
	result, err := s.Subject.Run(ctx, c, maxSteps)
	if err != nil {
		return nil, 1
	}
	if result.Outcome == interp.Limit {
		return nil, maxSteps
	}
	violation := runner.Fault(result)
	if violation == nil || len(result.Choices) > maxChoices {
		return nil, result.Steps
	}
	c.Choices, c.Seed = result.Choices, 0
	return &Run{Case: c, Violation: violation, steps: result.Steps}, result.Steps
}

func (s *Search) try(ctx context.Context, c runner.Case, maxSteps int64) (failed bool, steps int64) {
	run, steps := s.run(ctx, c, maxSteps)
	if run == nil {
		return false, steps
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if o := run.Violation.Obligation; s.found[o] == nil || run.surerThan(s.found[o]) {
		s.found[o] = run
	}
	return true, steps
}

// TryModel runs the inputs that a model of one of proof's conditions gives.
func (s *Search) TryModel(ctx context.Context, proof *vcgen.Proof, model formula.Model) (failed bool) {
	return s.Try(ctx, CaseOf(s.Subject, s.theory, proof, model))
}

// Try runs one case, with patience, and reports whether it failed.
func (s *Search) Try(ctx context.Context, c runner.Case) bool {
	failed, steps := s.try(ctx, c, max(s.patience.Load(), shortRun))
	s.patience.Add(-steps)
	return failed
}

// TrySamples runs generated inputs until each of wanted is broken or a part of
// the budget is spent: one part in divisor, counting earlier calls. The whole
// budget ends with a few long runs.
func (s *Search) TrySamples(ctx context.Context, wanted []lang.Obligation, divisor int) {
	if s.sampler == nil {
		s.sampler = inputgen.New(s.Subject, 1)
		s.Try(ctx, s.sampler.Next())
	}
	for ; s.sampled < sampleCount/divisor && s.spent < sampleBudget/int64(divisor) && ctx.Err() == nil && s.missing(wanted); s.sampled++ {
		_, steps := s.try(ctx, s.sampler.Next(), shortRun)
		s.spent += steps
	}
	if divisor == 1 && !s.enlarged {
		s.enlarged = true
		s.tryLargeInputs(ctx, wanted)
	}
}

// tryLargeInputs makes one integer input at a time ever larger, for a fault that
// shows only after thousands of rounds.
func (s *Search) tryLargeInputs(ctx context.Context, wanted []lang.Obligation) {
	left := int64(longRuns)
	for size := int64(1000); size <= 1_000_000; size *= 10 {
		for _, v := range s.Subject.Inputs {
			if left <= 0 || ctx.Err() != nil || !s.missing(wanted) {
				return
			}
			if v.Type == (lang.Type{}) {
				_, steps := s.try(ctx, s.sampler.NextWith(map[*lang.Var]value.Value{v: value.Int(size)}), min(left, stepsPerUnit*size))
				left -= steps
			}
		}
	}
}

func (s *Search) missing(wanted []lang.Obligation) bool {
	return slices.ContainsFunc(wanted, func(o lang.Obligation) bool {
		run := s.Found(o)
		return run == nil || run.Violation.CallUnchecked
	})
}

// TryUnrolling asks the solver for a run that breaks one of wanted, with
// loops and calls written out more and more deeply, up to deepest times and for at
// most budget.
func (s *Search) TryUnrolling(ctx context.Context, solver *evidence.Solver, wanted []lang.Obligation, deepest int, budget time.Duration) error {
	deadline := time.Now().Add(budget)
	for depth := max(1, 2*s.unrolled); depth <= deepest && time.Now().Before(deadline); depth *= 2 {
		proof, tooLarge := s.theory.Prove(s.routine, vcgen.Options{Unroll: depth, MaxWork: maxUnrollWork})
		if tooLarge != nil {
			break
		}
		targets := slices.DeleteFunc(slices.Clone(proof.Conditions), func(c *vcgen.Condition) bool { return !slices.Contains(wanted, c.Obligation) })
		if len(targets) == 0 {
			deepest = max(deepest, min(2*depth, longestRun)) // every run that gets there is longer
		}
		result, err := prover.Satisfy(ctx, solver, vcgen.Failure(targets), prover.Options{Timeout: max(time.Until(deadline), time.Millisecond)})
		if err != nil {
			return err
		}
		if result.Status == prover.Valid {
			s.unrolled = depth
		}
		if result.Model != nil && s.TryModel(ctx, proof, result.Model) || !proof.Truncated {
			break
		}
	}
	return nil
}
