package hoare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// CompareOptions say which runs Compare makes. Inputs that they leave open are
// generated, and so are standard input and choices.
type CompareOptions struct {
	Inputs map[string]interp.Value
	Ranges map[string]Range
	// Proc names a procedure, lemma or function to start instead of the main program.
	Proc string
	// Runs is how many different runs of a routine to judge. Zero means 1000,
	// or every combination of Ranges if there are at most 100,000.
	Runs int
	Seed int64
	// MaxSteps bounds each run, as in package interp. Zero picks a bound.
	MaxSteps int64
}

// A Range is the integers from Lo up to, and without, Hi.
type Range struct{ Lo, Hi interp.Value }

// ErrBadInput is wrapped by the error for CompareOptions that do not fit the program.
var ErrBadInput = errors.New("bad input")

// An Agreement is the verdict of a comparison, named as in JSON reports.
type Agreement string

// The agreements.
const (
	Agree     Agreement = "agree"     // every judged run met its annotations, and its term did the same
	Unchecked Agreement = "unchecked" // no run could be judged
	Violation Agreement = "violation" // a run broke an annotation that was not proved
	Disagree  Agreement = "disagree"  // a run broke what was proved, or its term did otherwise: a fault of this module
)

func (a Agreement) and(other Agreement) Agreement {
	gravity := []Agreement{Unchecked, Agree, Violation, Disagree}
	return gravity[max(slices.Index(gravity, a), slices.Index(gravity, other))]
}

// A Comparison holds runs of a file against its proof.
type Comparison struct {
	Verdict  Agreement
	Runs     int // that were judged
	Routines []*RoutineRuns
	Report   *Report // what Verify said
}

// RoutineRuns sums up the runs that were started at one routine, or at both
// sides of one equiv. No two are the same.
type RoutineRuns struct {
	Name     string
	Verdict  Agreement
	Item     *Item // nil if the routine is not an item of the Report
	Runs     int   // that were judged
	Outcomes []OutcomeCount
	// The runs that were not judged.
	Rejected    int // by the precondition
	Blocked     int // by an assumption
	Limited     int // by steps or sizes
	Unevaluable int // for a quantifier with no range
	// Encoded is how many runs were also held against the formulas given to Z3,
	// which admitted their outcome and excluded every other.
	Encoded int
	Sites   []*Site // in the order of the file
	// Findings has the first run that broke each obligation, and the first on
	// which the interpreter and the term differed.
	Findings []*Finding
	Notes    []string // on how the runs were chosen
}

// An OutcomeCount says how many judged runs ended in one way.
type OutcomeCount struct {
	Outcome   interp.Outcome
	Exception string // its name, for interp.Uncaught
	Count     int
}

// A Finding is a run whose verdict is Violation or Disagree.
type Finding struct {
	Verdict Agreement
	// Difference says how the interpreter differed from the term or the
	// formulas. If it is empty, the finding is the run's Violation.
	Difference string
	Run        *Counterexample // nil for an equiv
	Sides      *Difference     // for an equiv
}

// Compare runs a program through the interpreter, with checks, and through its
// term, and holds both against what Verify says, and some runs against the
// formulas given to Z3. It starts at the main program and, unless inputs are
// given, at each procedure with a contract and each equiv. If there is no main
// program, it starts at each item that takes the given inputs.
// Counterexamples that Verify finds count as runs if they fit those inputs.
//
// An error wraps ErrBadInput, or is one of Verify's.
func (v *Verifier) Compare(ctx context.Context, program *lang.Program, options CompareOptions) (*Comparison, error) {
	if options.Runs < 0 || options.MaxSteps < 0 {
		return nil, badInput("the number of runs or steps cannot be negative")
	}
	f := &comparison{Verifier: v, asked: options, theory: vcgen.NewTheory(semantics.Translate(program)), machine: interp.Compile(program)}
	trials, err := f.plan()
	equivs, equivErr := f.planEquivs()
	if len(trials)+len(equivs) == 0 {
		return nil, cmp.Or(err, equivErr)
	}
	if f.report, err = v.Verify(ctx, program); err != nil {
		return nil, err
	}
	f.started = trials
	result := &Comparison{Verdict: Unchecked, Report: f.report}
	var jobs []func(context.Context) error
	for _, t := range slices.Concat(trials, f.refutedElsewhere(trials)) {
		jobs, result.Routines = append(jobs, t.run), append(result.Routines, t.RoutineRuns)
	}
	for _, t := range equivs {
		jobs, result.Routines = append(jobs, t.run), append(result.Routines, t.RoutineRuns)
	}
	if err := inParallel(ctx, v, jobs, func(ctx context.Context, job func(context.Context) error) error { return job(ctx) }); err != nil {
		return nil, err
	}
	for _, r := range result.Routines {
		result.Verdict, result.Runs = result.Verdict.and(r.Verdict), result.Runs+r.Runs
	}
	if result.Verdict == Agree && f.hasMain() && result.Routines[0].Verdict == Unchecked {
		result.Verdict = Unchecked // runs of its parts say little of a program that never ran
	}
	return result, ctx.Err()
}

// A comparison is the work on one file.
type comparison struct {
	*Verifier
	asked   CompareOptions
	theory  *vcgen.Theory
	machine *interp.Machine
	report  *Report
	started []*routineTrial
}

func (f *comparison) hasMain() bool { return slices.Contains(f.theory.Items(), f.theory.Program.Main) }

// narrowed reports whether the user said where to start, or on what.
func (f *comparison) narrowed() bool {
	return f.asked.Proc != "" || len(f.asked.Inputs)+len(f.asked.Ranges) > 0
}

func (f *comparison) item(name string, kind ItemKind) *Item {
	for _, item := range f.report.Items {
		if item.Name == name && item.Kind == kind {
			return item
		}
	}
	return nil
}

// An inputError has a message that stands on its own.
type inputError string

func (e inputError) Error() string { return string(e) }
func (e inputError) Unwrap() error { return ErrBadInput }

func badInput(format string, args ...any) error { return inputError(fmt.Sprintf(format, args...)) }

// plan returns a trial for each routine to start.
func (f *comparison) plan() ([]*routineTrial, error) {
	program, starts := f.theory.Program, f.theory.Items()
	if name := f.asked.Proc; name != "" {
		i := slices.IndexFunc(program.Routines, func(r *semantics.Routine) bool { return r.Name == name })
		if i < 0 {
			return nil, badInput("the program has no procedure, lemma or function %q", name)
		}
		starts = program.Routines[i : i+1]
	} else if f.hasMain() || len(starts)+len(program.Syntax.Equivs) == 0 {
		starts = slices.Insert(slices.DeleteFunc(starts, func(r *semantics.Routine) bool {
			return f.narrowed() || kindOf(core.DeclOf(r)) != ProcItem || r.Proc.Transparent()
		}), 0, program.Main)
	}
	var trials []*routineTrial
	var refusal error
	for _, r := range starts {
		t := f.newTrial(r)
		if err := t.restrict(f.asked); err != nil {
			refusal = err
		} else {
			trials = append(trials, t)
		}
	}
	if len(trials) == 0 {
		return nil, refusal
	}
	return trials, nil
}

// refutedElsewhere returns trials that only replay the counterexamples which
// start at other routines. Unless the user narrowed the runs, a file with a
// known failing run must not be said to agree.
func (f *comparison) refutedElsewhere(planned []*routineTrial) []*routineTrial {
	if f.narrowed() {
		return nil
	}
	var trials []*routineTrial
	for _, r := range f.theory.Items() {
		t := f.newTrial(r)
		if len(t.counterexamples()) > 0 && !slices.ContainsFunc(planned, func(p *routineTrial) bool { return p.routine == r }) {
			t.replayOnly, trials = true, append(trials, t)
		}
	}
	return trials
}

func (f *comparison) newTrial(r *semantics.Routine) *routineTrial {
	return &routineTrial{
		comparison: f, RoutineRuns: &RoutineRuns{Name: r.Name, Verdict: Unchecked},
		routine: r, subject: runner.NewSubject(f.theory.Program.Syntax, f.machine, core.DeclOf(r)), made: map[fingerprint]bool{},
	}
}
