package soak

// This file holds the verdict on a routine against its runs.

import (
	"context"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/runs/crosscheck"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

const (
	// A proved item is run provedRuns times, and any other termRuns times. The
	// first termRuns are repeated in the term.
	provedRuns = 40
	termRuns   = 6
	// Holding a run against the formulas costs more than a proof, and with
	// quantified axioms much more, so only some items have it.
	encodeOneIn = 6
	exactOneIn  = 10
)

func (p *probe) checkRoutine(ctx context.Context, item *hoare.Item) error {
	if err := p.replay(ctx, item); err != nil {
		return err
	}
	if err := p.runItem(ctx, item, p.text); err != nil || p.twin == p.text || item.Verdict != hoare.Proved {
		return err
	}
	return p.runItem(ctx, item, p.twin)
}

func (r *reading) routine(name string) *semantics.Routine {
	routines := r.theory.Items()
	return routines[slices.IndexFunc(routines, func(r *semantics.Routine) bool { return r.Name == name })]
}

// replay repeats each counterexample from the arguments that a user is given.
func (p *probe) replay(ctx context.Context, item *hoare.Item) error {
	before := p.Replays
	for _, c := range item.Conditions {
		x := c.Counterexample
		if x == nil {
			continue
		}
		run, err := p.text.replay(ctx, x)
		if err != nil {
			return err
		}
		if v := runner.Fault(run); v == nil || v.Obligation != c.Obligation {
			p.fault("a counterexample of %s does not replay: %v <<< %q ends as %s", item.Name, x.Replay, x.Stdin, run.Outcome)
		}
		// The twin checks more, so it may stop at an earlier annotation.
		if p.twin != p.text {
			if run, err = p.twin.replay(ctx, x); err != nil {
				return err
			}
		}
		if v := runner.Fault(run); v == nil || blamesCaller(v, p.twin.routine(item.Name)) {
			p.fault("a counterexample of %s is none where its quantifiers are evaluated: %v <<< %q: %s", item.Name, x.Replay, x.Stdin, run.Message)
		}
		p.Replays++
	}
	if item.Verdict == hoare.Refuted && p.Replays == before {
		p.fault("%s is refuted with no counterexample", item.Name)
	}
	return nil
}

// blamesCaller reports whether v is a call from outside r that breaks its precondition.
func blamesCaller(v *interp.Violation, r *semantics.Routine) bool {
	text := core.DeclOf(r).Where()
	within := func(s lang.Span) bool { return runner.Encloses(text, s) }
	return v.Kind == lang.Precondition && within(v.Clause) && !within(v.At)
}

func (r *reading) replay(ctx context.Context, x *hoare.Counterexample) (*interp.Result, error) {
	options, err := optionsOf(x.Replay)
	if err != nil {
		return nil, err
	}
	options.Stdin = strings.NewReader(x.Stdin)
	return r.machine.Run(ctx, options)
}

func optionsOf(args []string) (options interp.Options, err error) {
	options.Inputs, options.MaxSteps = map[string]interp.Value{}, 10*longRun
	for i := 0; i < len(args) && err == nil; i++ {
		switch name, text, _ := strings.Cut(args[i], "="); name {
		case "--check":
			options.Check = true
		case "--proc":
			i++
			options.Proc = args[i]
		case "--choices":
			var list interp.Value
			list, err = interp.ParseValue("[" + text + "]")
			for k := 0; err == nil && k < list.Len(); k++ {
				options.Choices = append(options.Choices, list.At(k))
			}
		default:
			options.Inputs[name], err = interp.ParseValue(text)
		}
	}
	return options, err
}

func (p *probe) runItem(ctx context.Context, item *hoare.Item, file *reading) error {
	routine := file.routine(item.Name)
	subject := runner.NewSubject(file.theory.Program.Syntax, file.machine, core.DeclOf(routine))
	sampler, runs := p.sampler(subject), termRuns
	if item.Verdict == hoare.Proved {
		runs = provedRuns
	}
	var longest *crosscheck.Run
	for n := 0; n < runs && len(p.Faults) == 0; n++ {
		c := sampler.Next()
		run, err := crosscheck.Interpret(ctx, subject, c, shortRun)
		if err == nil && run.Outcome == interp.Limit && item.Total && modest(c) {
			run, err = crosscheck.Interpret(ctx, subject, c, longRun)
		}
		if err != nil {
			return err
		}
		if run.Violation != nil && run.Violation.AtStart {
			continue
		}
		what := p.contradiction(item, run)
		if what == "" && n < termRuns && run.Outcome != interp.Limit {
			if e := semantics.Evaluate(ctx, file.theory.Program, routine, run.EvalOptions()); run.Comparable(e) {
				what = run.Difference(e)
			}
		}
		p.faultIn(subject, run, what)
		if run.Outcome != interp.Limit && (longest == nil || run.Steps >= longest.Steps) {
			longest = run
		}
	}
	if longest == nil || file != p.twin || p.rng.IntN(encodeOneIn) > 0 {
		return nil
	}
	quick := p.rng.IntN(exactOneIn) > 0 && !strings.Contains(p.Source, "exists ") // which few programs have
	encoding := crosscheck.Encoding{Theory: file.theory, Routine: routine, Subject: subject, Solver: p.solver, Prover: prover.Quickly, Timeout: 16 * p.timeout, Quick: quick}
	decided, difference, err := encoding.Check(ctx, longest.Case)
	if p.faultIn(subject, longest, difference); decided {
		p.Encoded++
	}
	return err
}

// contradiction says what a run shows to be wrong in a verdict, if anything.
func (p *probe) contradiction(item *hoare.Item, run *crosscheck.Run) string {
	if item.Verdict != hoare.Proved || run.Unconfirmed {
		return ""
	}
	p.ProvedRuns++
	switch {
	case run.Violation != nil:
		return item.Name + " is proved, but a run fails: " + run.Violation.Message
	case run.Outcome == interp.Limit && item.Total && modest(run.Case):
		return item.Name + " is proved total, but a run does not end: " + run.Message
	}
	return ""
}

// modest reports whether no input could count down a long recursion.
func modest(c runner.Case) bool {
	return !slices.ContainsFunc(c.Inputs, func(v value.Value) bool { return v.Kind() == value.IntKind && value.Cmp(v, value.Int(100)) > 0 })
}

func (p *probe) faultIn(subject *runner.Subject, run *crosscheck.Run, what string) {
	if what != "" {
		p.fault("%s: %.200v <<< %q", what, subject.Replay(run.Case), run.Case.StdinText())
	}
}
