package hoare

// This file judges one run against its term and against the proof, and some
// runs against the formulas that Z3 is given.

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/impexc/impexc/hoare/internal/runs/crosscheck"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/semantics"
)

type fingerprint [sha256.Size]byte

func fingerprintOf(c runner.Case) fingerprint {
	return sha256.Sum256(fmt.Append(nil, c.Inputs, c.Stdin, c.Choices, c.Seed))
}

// termCost is how much more a step counts when the term repeats it.
const termCost = 4

// try runs c and counts it, unless the same run was made before.
func (t *routineTrial) try(ctx context.Context, c runner.Case) error {
	proposed := fingerprintOf(c)
	if t.made[proposed] {
		return ctx.Err()
	}
	run, err := t.interpret(ctx, c)
	if err != nil {
		return err
	}
	t.spent += run.Steps / termCost
	taken := fingerprintOf(run.Case) // two seeds may give the same choices
	repeated := t.made[taken]
	t.made[proposed], t.made[taken] = true, true
	switch {
	case repeated:
	case run.Outcome == interp.Limit:
		t.Limited++
	default:
		t.spent += run.Steps
		t.judge(run, semantics.Evaluate(ctx, t.theory.Program, t.routine, run.EvalOptions()))
	}
	return ctx.Err()
}

// interpret gives the first run that is cut short a second chance, in case
// every run of the routine is long.
func (t *routineTrial) interpret(ctx context.Context, c runner.Case) (*crosscheck.Run, error) {
	run, err := t.watch(ctx, c, t.maxSteps)
	if err != nil || run.Outcome != interp.Limit || t.patient || t.Runs > 0 || t.asked.MaxSteps > 0 {
		return run, err
	}
	t.patient = true
	if run, err = t.watch(ctx, c, longRun); err == nil && run.Outcome != interp.Limit {
		t.maxSteps = longRun
	}
	return run, err
}

func (t *routineTrial) judge(run *crosscheck.Run, evaluation *semantics.Evaluation) {
	compared, difference := run.Comparable(evaluation), ""
	if compared {
		difference = run.Difference(evaluation)
	}
	fault := runner.Fault(run.Result)
	switch {
	case difference != "":
		t.count(run, Disagree, difference)
	case fault != nil && t.claimed(fault, evaluation.Skipped || !compared):
		t.count(run, Disagree, "")
	case fault != nil:
		t.count(run, Violation, "")
	case run.Violation != nil && run.Violation.AtStart:
		t.Rejected++
	case run.Outcome == interp.Blocked:
		t.Blocked++
	case evaluation.Outcome == semantics.Limit:
		t.Limited++
	case !compared || run.Violation != nil:
		t.Unevaluable++
	default:
		t.count(run, Agree, "")
	}
}

// claimed reports whether Verify proved what a run broke, with all that it relies
// on. A proof also relies on its precondition and on the annotations before it,
// which the run has just checked unless it skipped some.
func (t *routineTrial) claimed(fault *interp.Violation, skipped bool) bool {
	if t.Item != nil && t.Item.Verdict == Proved {
		return true
	}
	if fault.CallUnchecked {
		return false
	}
	proved := false
	for _, item := range t.report.Items {
		for _, c := range item.Conditions {
			if c.Obligation != fault.Obligation {
				continue
			}
			if proved = c.Verdict == Proved && len(item.DependsOn) == 0 && (!skipped || item.Verdict == Proved); !proved {
				return false
			}
		}
	}
	return proved
}

func (t *routineTrial) count(run *crosscheck.Run, verdict Agreement, difference string) {
	t.tally(run.Outcome, run.Exception)
	if t.Runs == 1 || run.Steps < t.shortest {
		t.shortest = run.Steps
	}
	t.keepSpecimen(run)
	t.find(run, verdict, difference)
}

func (r *RoutineRuns) tally(outcome interp.Outcome, exception *interp.Exception) {
	kind := OutcomeCount{Outcome: outcome}
	if exception != nil {
		kind.Exception = exception.Name
	}
	i := slices.IndexFunc(r.Outcomes, func(o OutcomeCount) bool { return o.Outcome == kind.Outcome && o.Exception == kind.Exception })
	if i < 0 {
		i, r.Outcomes = len(r.Outcomes), append(r.Outcomes, kind)
	}
	r.Outcomes[i].Count++
	r.Runs++
}

func (t *routineTrial) find(run *crosscheck.Run, verdict Agreement, difference string) {
	t.Verdict = t.Verdict.and(verdict)
	repeats := func(f *Finding) bool {
		if difference != "" || f.Difference != "" {
			return difference != "" && f.Difference != ""
		}
		return f.Verdict == verdict && f.Run.Violation.Obligation == run.Violation.Obligation
	}
	if verdict != Agree && !slices.ContainsFunc(t.Findings, repeats) {
		t.Findings = append(t.Findings, &Finding{Verdict: verdict, Difference: difference, Run: &Counterexample{
			Proc: t.subject.Name, Inputs: t.subject.Bindings(run.Case), Choices: run.Case.Choices,
			Stdin: run.Case.StdinText(), Violation: run.Violation, Replay: t.subject.Replay(run.Case),
		}})
	}
}

func (r *RoutineRuns) sortOutcomes() {
	order := []interp.Outcome{interp.Normal, interp.Uncaught, interp.Violated, interp.Blocked}
	slices.SortFunc(r.Outcomes, func(a, b OutcomeCount) int {
		return cmp.Or(slices.Index(order, a.Outcome)-slices.Index(order, b.Outcome), cmp.Compare(a.Exception, b.Exception))
	})
}

// The formulas are checked on a few short runs, since they grow with the run.
const (
	mostSpecimens = 8
	specimenSteps = 150
	mostUndecided = 2
)

// A specimen is the first run that had its outcome and length.
type specimen struct {
	*crosscheck.Run
	earlier int // specimens with the same outcome
}

func (t *routineTrial) keepSpecimen(run *crosscheck.Run) {
	if run.Steps > specimenSteps {
		return
	}
	earlier := 0
	for _, s := range t.specimens {
		if s.Outcome == run.Outcome && s.Span == run.Span {
			// A run of a known length still serves now and then, for its other values.
			if earlier++; earlier == mostSpecimens || s.Steps == run.Steps && t.Runs&(t.Runs-1) != 0 {
				return
			}
		}
	}
	t.specimens = append(t.specimens, specimen{run, earlier})
}

// checkEncoding takes the outcomes in turn.
func (t *routineTrial) checkEncoding(ctx context.Context) error {
	slices.SortStableFunc(t.specimens, func(a, b specimen) int { return a.earlier - b.earlier })
	encoding := crosscheck.Encoding{Theory: t.theory, Routine: t.routine, Subject: t.subject, Solver: t.solver, Prover: prover.Quickly, Timeout: t.options.Timeout / 5}
	undecided := 0
	for i, s := range t.specimens[:min(mostSpecimens, len(t.specimens))] {
		encoding.Quick = i != min(1, len(t.specimens)-1) // quantified axioms are dear, and the first run is often empty
		switch decided, difference, err := encoding.Check(ctx, s.Case); {
		case err != nil:
			return err
		case difference != "":
			t.find(s.Run, Disagree, difference)
		case decided:
			t.Encoded++
		default:
			if undecided++; undecided == mostUndecided {
				return nil
			}
		}
	}
	return nil
}
