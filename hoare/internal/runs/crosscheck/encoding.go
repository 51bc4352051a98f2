package crosscheck

// This file holds a run against the unrolled formulas of its routine.

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

const (
	mostSteps     = 2000
	mostChoices   = 16
	mostWork      = 20_000
	mostResources = 300_000
	// Z3 does not count its non-linear work, so it has only a part of the time.
	exactShare = 8
	// With this Z3 seeks no model of quantified axioms, which it would seldom
	// find. It costs a new solver, so other problems do without it.
	quantifiedTactic = "(then simplify propagate-values solve-eqs simplify (using-params smt :mbqi false))"
)

// An Encoding is a routine as Z3 sees it.
type Encoding struct {
	Theory  *vcgen.Theory
	Routine *semantics.Routine
	Subject *runner.Subject
	Solver  *evidence.Solver
	Timeout time.Duration // for one Check
	// Prover decides what Z3 does not: it reports that a problem is valid, or may propose a countermodel.
	Prover func(context.Context, *evidence.Solver, evidence.Problem) (evidence.Valid, formula.Model, error)
	// Quick leaves a problem with quantified axioms to the Prover alone.
	Quick bool
}

// Check runs c, and asks whether the formulas admit its outcome and exclude
// every other. The inputs stay symbols, fixed by equations, so that it is the
// encoding which computes. If neither a difference nor decided comes back, the
// run was too long, may not meet the precondition, or was too hard for the solver.
func (e Encoding) Check(ctx context.Context, c runner.Case) (decided bool, difference string, err error) {
	var course course
	run, err := Trace(ctx, e.Subject, c, mostSteps, course.note)
	if err != nil || !e.suits(run) {
		return false, "", err
	}
	proof, tooLarge := e.Theory.Prove(e.Routine, vcgen.Options{Unroll: max(course.depth, 1), MaxWork: mostWork})
	if tooLarge != nil {
		return false, "", nil
	}
	own, others := e.outcomes(proof, run, course.printed(run.Output))

	limited, cancel := context.WithTimeout(ctx, e.Timeout)
	defer cancel()
	answers, err := e.satisfiable(limited, e.given(proof, run.Case, own, others), own, others)
	if err != nil && limited.Err() == nil && !errors.Is(err, z3.ErrOutOfMemory) {
		return false, "", err
	}
	switch {
	case answers[0] == z3.Unsat:
		difference = "the formulas given to Z3 exclude the outcome that the interpreter gives"
	case answers[1] == z3.Sat:
		difference = "the formulas given to Z3 admit an outcome that the interpreter does not give"
	}
	return answers == [2]z3.Status{z3.Sat, z3.Unsat}, difference, ctx.Err()
}

// suits reports whether the run says what the formulas must say. The body of a
// function has conditions of its own, which its callers do not repeat.
func (e Encoding) suits(run *Run) bool {
	switch {
	case len(run.Case.Choices) > mostChoices, run.Unconfirmed:
		return false
	case run.Outcome == interp.Violated:
		return runner.Fault(run.Result) != nil && !slices.ContainsFunc(e.Subject.Program.Functions, func(f *lang.Function) bool {
			return runner.Encloses(f.Span, run.Violation.At)
		})
	}
	return run.Outcome == interp.Normal || run.Outcome == interp.Uncaught
}

// A course is what a trace tells of a run.
type course struct {
	rounds map[activation]int
	depth  int // unrolling this far covers the run
	prints []*lang.Print
}

type activation struct {
	loop  lang.Node
	calls int
}

func (c *course) note(e interp.Event) {
	switch loop := (activation{e.Node, e.Depth}); e.Kind {
	case interp.RoundEvent:
		if c.rounds == nil {
			c.rounds = map[activation]int{}
		}
		c.rounds[loop]++
		c.depth = max(c.depth, c.rounds[loop])
	case interp.ExitEvent:
		delete(c.rounds, loop)
	case interp.PrintEvent:
		c.prints = append(c.prints, e.Node.(*lang.Print))
	}
	c.depth = max(c.depth, e.Depth)
}

// printed picks the integer arguments out of the run's output.
func (c *course) printed(output string) value.Value {
	var integers []value.Value
	for _, command := range c.prints {
		for _, arg := range command.Args {
			if text, isText := arg.(*lang.Text); isText {
				output = output[len(text.Value)+1:]
				continue
			}
			end := strings.IndexAny(output, " \n")
			for strings.HasSuffix(output[:end], ",") { // inside an array
				end += 1 + strings.IndexAny(output[end+1:], " \n")
			}
			if v, err := value.Parse(output[:end]); err == nil && v.Kind() == value.IntKind {
				integers = append(integers, v)
			}
			output = output[end+1:]
		}
		if len(command.Args) == 0 {
			output = output[1:]
		}
	}
	return value.Array(integers...)
}

func equals(t *formula.Term, v value.Value) *formula.Term {
	return formula.Eq(t, formula.Constant(v, t.Sort))
}

// given says that the start and the choices are those of c, as far as they
// bear on the formulas about.
func (e Encoding) given(proof *vcgen.Proof, c runner.Case, about ...*formula.Term) (facts []*formula.Term) {
	taken := formula.Zero
	for _, choice := range proof.Choices {
		for n, v := range c.Choices {
			if choice.Symbol.Sort == formula.BoolSort {
				v = value.Bool(value.Sign(v) != 0)
			}
			facts = append(facts, formula.Implies(formula.Eq(taken, formula.Int(int64(n))), equals(choice.Symbol, v)))
		}
		taken = formula.Named("taken", formula.Add(taken, formula.Ite(choice.Path.Reached(), formula.One, formula.Zero)))
	}
	used := formula.Symbols(slices.Concat(about, facts)...) // an unused array would only bring in its axioms
	for _, b := range proof.Start.State.Since(nil) {
		v := value.Zero(b.Value.Sort)
		if i := slices.Index(e.Subject.Inputs, b.Location.Var); i >= 0 {
			v = c.Inputs[i]
		} else if b.Location == e.Theory.Program.Inputs {
			v = value.Array(c.Stdin...)
		}
		if slices.Contains(used, b.Value) {
			facts = append(facts, equals(b.Value, v))
		}
	}
	return facts
}

// outcomes returns a formula for the run's outcome, and one for all others.
func (e Encoding) outcomes(proof *vcgen.Proof, run *Run, printed value.Value) (own, others *formula.Term) {
	fails := func(conditions []*vcgen.Condition) *formula.Term { return formula.And(vcgen.Failure(conditions)...) }
	if run.Violation != nil {
		broken := func(c *vcgen.Condition) bool { return c.Obligation == run.Violation.Obligation }
		earlier := proof.Conditions[:max(slices.IndexFunc(proof.Conditions, broken), 0)]
		return fails(slices.DeleteFunc(slices.Clone(proof.Conditions), func(c *vcgen.Condition) bool { return !broken(c) })), fails(e.checked(run, earlier))
	}
	program := e.Theory.Program
	same, different := []*formula.Term{}, []*formula.Term{fails(e.checked(run, proof.Conditions))}
	for _, exit := range Exits(proof) {
		matches := formula.False
		if (exit.Exception == nil) == (run.Exception == nil) && (run.Exception == nil || exit.Exception.Name == run.Exception.Name) {
			parts := []*formula.Term{
				equals(exit.State.Get(program.Consumed), value.Int(int64(run.Consumed))), equals(exit.State.Get(program.Outputs), printed),
			}
			for _, b := range run.State {
				if t := e.final(exit.State, b); t != nil {
					parts = append(parts, equals(t, b.Value))
				}
			}
			if run.Exception != nil {
				for i, t := range exit.Payload() {
					parts = append(parts, equals(t, run.Exception.Values[i]))
				}
			}
			matches = formula.And(parts...)
		}
		path := formula.And(exit.Path.Formulas()...)
		same, different = append(same, formula.And(path, matches)), append(different, formula.And(path, formula.Not(matches)))
	}
	return formula.Or(same...), formula.Or(different...)
}

// final returns the formula for a variable, or for the result of a function.
func (e Encoding) final(state *vcgen.State, b interp.Binding) *formula.Term {
	if b.Var != nil {
		for _, l := range slices.Concat(e.Routine.Locals, e.Theory.Program.Globals) {
			if l.Var != nil && l.Var.Name == b.Name && l.Var.Kind == b.Var.Kind {
				return state.Get(l)
			}
		}
		return nil
	}
	var args []*formula.Term
	for _, l := range e.Routine.Params {
		args = append(args, state.Get(l))
	}
	return formula.Apply(e.Theory.Func(e.Routine.Function), args...)
}

// checked returns the conditions that the run is known to have met. Those inside
// a quantifier are about its whole range, while a run stops at the first value
// that decides it.
func (e Encoding) checked(run *Run, conditions []*vcgen.Condition) []*vcgen.Condition {
	if slices.ContainsFunc(run.Diagnostics, func(d lang.Diagnostic) bool { return d.Code == "skipped-check" }) {
		return nil
	}
	var bodies []lang.Span
	note := func(n lang.Node) bool {
		if q, quantifies := n.(*lang.Quantifier); quantifies {
			bodies = append(bodies, q.Body.Where())
		}
		return true
	}
	for _, r := range e.Theory.Program.Routines {
		lang.Inspect(core.DeclOf(r), note)
	}
	return slices.DeleteFunc(slices.Clone(conditions), func(c *vcgen.Condition) bool {
		return slices.ContainsFunc(bodies, func(body lang.Span) bool { return runner.Encloses(body, c.At) })
	})
}

// Exits returns the ways out of a proof's routine. A normal one has no Exception.
func Exits(proof *vcgen.Proof) (exits []vcgen.Exit) {
	end := &proof.Start
	for _, step := range proof.Steps {
		if step.Depth > 0 {
			continue
		}
		end = step.After
		for _, exit := range step.Raised {
			if exit.Exception.Decl == nil { // a return
				exit.Exception = nil
			}
			exits = append(exits, exit)
		}
	}
	if end != nil {
		exits = append(exits, vcgen.Exit{Point: *end})
	}
	return exits
}

// satisfiable decides each of two formulas under the given facts: by Z3 on the
// exact encoding and, where that has no answer, by the prover and its lemmas.
func (e Encoding) satisfiable(ctx context.Context, given []*formula.Term, first, second *formula.Term) (answers [2]z3.Status, err error) {
	questions := [2]*formula.Term{first, second}
	turn, cancel := context.WithTimeout(ctx, e.Timeout/exactShare)
	defer cancel()
	facts := evidence.NewFacts(given...)
	err = e.Solver.With(turn, facts.Imply(formula.False), smtlib.Exact, func(s *evidence.Session) (err error) {
		limits := z3.Limits{Resources: mostResources}
		if s.Declare(first, second); s.Quantified() {
			if limits.Tactic = quantifiedTactic; e.Quick {
				return nil
			}
		}
		for i := 0; i < len(questions) && err == nil; i++ {
			answers[i], err = s.Probe(questions[i], limits)
		}
		return err
	})
	if turn.Err() != nil {
		err = ctx.Err()
	}
	for i, question := range questions {
		if err != nil || answers[i] != z3.Unknown {
			continue
		}
		var valid evidence.Valid
		var model formula.Model
		excluded := facts.Imply(formula.Not(question))
		if valid, model, err = e.Prover(ctx, e.Solver, excluded); valid.Shows(excluded) {
			answers[i] = z3.Unsat
		} else if model != nil {
			if v, unevaluable := formula.Eval(formula.And(formula.And(given...), question), model); unevaluable == nil && v.Bool() {
				answers[i] = z3.Sat
			}
		}
	}
	return answers, err
}
