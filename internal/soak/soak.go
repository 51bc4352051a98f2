// Package soak tests the verifier's soundness on generated programs.
//
// Nothing proved may have a failing run, nothing total may spin, and all that is
// refuted must replay. Each run is also held against the program's term, and
// some against the formulas given to Z3. A seed determines the program, the
// options and the runs.
package soak

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/internal/crosscheck"
	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/internal/sample"
	"github.com/impexc/impexc/internal/solver"
	"github.com/impexc/impexc/internal/trial"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/internal/vcgen"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

const (
	timeout = 500 * time.Millisecond
	// A proved item is run provedRuns times, and any other termRuns times. The
	// first termRuns are repeated in the term.
	provedRuns = 40
	termRuns   = 6
	// Generated loops take a few rounds, so a run from modest inputs that needs
	// longRun steps spins.
	shortRun = 2000
	longRun  = 2_000_000
	// Holding a run against the formulas costs more than a proof, and with
	// quantified axioms much more, so only some items have it.
	encodeOneIn = 6
	exactOneIn  = 10
)

// A Result says what came of one seed.
type Result struct {
	Source string
	Total  bool // it was verified as with --total
	Report *hoare.Report
	// ProvedRuns is how many runs of proved items met the precondition.
	ProvedRuns, Replays, Encoded int
	Faults                       []string // of the verifier
}

// A Checker holds live solvers, for one goroutine.
type Checker struct {
	partial, total *hoare.Verifier
	pool           *solver.Pool
}

// NewChecker starts Z3. Close ends it.
func NewChecker() (*Checker, error) {
	path, err := solver.Find("")
	if err != nil {
		return nil, err
	}
	c := &Checker{}
	if c.partial, err = hoare.NewVerifier(hoare.Options{Z3: path, Jobs: 1, Timeout: timeout}); err != nil {
		return nil, err
	}
	if c.total, err = hoare.NewVerifier(hoare.Options{Z3: path, Jobs: 1, Timeout: timeout, Total: true}); err != nil {
		c.partial.Close()
		return nil, err
	}
	c.pool = solver.NewPool(path, 1)
	return c, nil
}

// Close ends the solvers.
func (c *Checker) Close() {
	c.partial.Close()
	c.total.Close()
	c.pool.Close()
}

// Check generates the program of a seed and tests the verifier on it. An error
// of the verifier is one of the Faults.
func (c *Checker) Check(ctx context.Context, seed uint64) *Result {
	rng := rand.New(rand.NewPCG(seed, 5))
	config := progen.Config{Size: 1 + rng.IntN(3), Small: rng.IntN(20) > 0, BareLoops: rng.IntN(10) == 0, NoMistakes: rng.IntN(5) == 0}
	p := &probe{Checker: c, Result: &Result{Source: progen.Program(rng, config), Total: rng.IntN(5) == 0}, rng: rng}
	if err := p.run(ctx); err != nil {
		p.fault("%v", err)
	}
	return p.Result
}

// A probe is the work on one program.
type probe struct {
	*Checker
	*Result
	rng     *rand.Rand
	theory  *vcgen.Theory
	machine *interp.Machine
}

func (p *probe) fault(format string, args ...any) {
	p.Faults = append(p.Faults, fmt.Sprintf(format, args...))
}

func (p *probe) run(ctx context.Context) error {
	program, err := lang.Parse("soak.imp", []byte(p.Source))
	if err != nil {
		return err
	}
	verifier := p.partial
	if p.Total {
		verifier = p.total
	}
	if p.Report, err = verifier.Verify(ctx, program); err != nil {
		return err
	}
	p.theory, p.machine = vcgen.NewTheory(semantics.Translate(program)), interp.Compile(program)
	routines := p.theory.Items()
	for _, item := range p.Report.Items {
		if err := p.replay(ctx, item); err != nil {
			return err
		}
		i := slices.IndexFunc(routines, func(r *semantics.Routine) bool { return r.Name == item.Name })
		if err := p.runItem(ctx, item, routines[i]); err != nil {
			return err
		}
	}
	return nil
}

// replay repeats each counterexample from the arguments that a user is given.
func (p *probe) replay(ctx context.Context, item *hoare.Item) error {
	before := p.Replays
	for _, c := range item.Conditions {
		x := c.Counterexample
		if x == nil {
			continue
		}
		options, err := optionsOf(x.Replay)
		if err != nil {
			return err
		}
		options.Stdin = strings.NewReader(x.Stdin)
		run, err := p.machine.Run(ctx, options)
		if err != nil {
			return err
		}
		if v := trial.Fault(run); v == nil || v.Obligation != c.Obligation {
			p.fault("a counterexample of %s does not replay: %v <<< %q ends as %s", item.Name, x.Replay, x.Stdin, run.Outcome)
		}
		p.Replays++
	}
	if item.Verdict == hoare.Refuted && p.Replays == before {
		p.fault("%s is refuted with no counterexample", item.Name)
	}
	return nil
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

func (p *probe) runItem(ctx context.Context, item *hoare.Item, routine *semantics.Routine) error {
	subject := crosscheck.SubjectOf(p.theory, p.machine, routine)
	sampler, runs := sample.New(subject, p.rng.Int64()), termRuns
	if item.Verdict == hoare.Proved {
		runs = provedRuns
	}
	for range 10 { // the first cases are nearly all zeros
		sampler.Next()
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
			if e := semantics.Evaluate(ctx, p.theory.Program, routine, run.EvalOptions()); run.Comparable(e) {
				what = run.Difference(e)
			}
		}
		p.faultIn(subject, run, what)
		if run.Outcome != interp.Limit && (longest == nil || run.Steps >= longest.Steps) {
			longest = run
		}
	}
	if longest == nil || p.rng.IntN(encodeOneIn) > 0 {
		return nil
	}
	quick := p.rng.IntN(exactOneIn) > 0 && !strings.Contains(p.Source, "exists ") // which few programs have
	encoding := crosscheck.Encoding{Theory: p.theory, Routine: routine, Subject: subject, Pool: p.pool, Timeout: 16 * timeout, Quick: quick}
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
func modest(c trial.Case) bool {
	return !slices.ContainsFunc(c.Inputs, func(v value.Value) bool { return v.Kind() == value.IntKind && value.Cmp(v, value.Int(100)) > 0 })
}

func (p *probe) faultIn(subject *trial.Subject, run *crosscheck.Run, what string) {
	if what != "" {
		p.fault("%s: %.200v <<< %q", what, subject.Replay(run.Case), run.Case.StdinText())
	}
}
