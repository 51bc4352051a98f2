package vcgen

import (
	"context"
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/runs/inputgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

var programs = flag.Int("programs", 300, "how many random programs to try")

// firstFailure follows the unrolled conditions along the run of c. It reports
// false if some formula on the way cannot be evaluated.
func firstFailure(th *Theory, proof *Proof, subject *runner.Subject, c runner.Case) (failed *Condition, known bool) {
	model := formula.Model{proof.Start.State.Get(th.Program.Inputs): value.Array(c.Stdin...)}
	for i, v := range subject.Inputs {
		model[proof.Start.State.Get(th.Program.Location(v))] = c.Inputs[i]
	}
	known = true
	evaluator := formula.NewEvaluator(model)
	holds := func(facts ...*formula.Term) bool {
		for _, fact := range facts {
			v, err := evaluator.Eval(fact)
			if known = known && err == nil; !known || !v.Bool() {
				return false
			}
		}
		return true
	}
	for _, choice := range proof.Choices {
		if len(c.Choices) > 0 && holds(choice.Path.Formulas()...) {
			if model[choice.Symbol] = c.Choices[0]; choice.Symbol.Sort == formula.BoolSort {
				model[choice.Symbol] = value.Bool(value.Sign(c.Choices[0]) != 0)
			}
			c.Choices, evaluator = c.Choices[1:], formula.NewEvaluator(model)
		}
	}
	for _, condition := range proof.Conditions {
		if holds(condition.Path.Formulas()...) && !holds(condition.Goal) {
			return condition, known
		}
	}
	return nil, known
}

// hasWitnesses reports whether the formulas have symbols that no input fixes.
func hasWitnesses(program *lang.Program) (found bool) {
	for _, p := range append([]*lang.Proc{program.Main}, program.Procs...) {
		lang.Inspect(p, func(n lang.Node) bool {
			_, quantifies := n.(*lang.Quantifier)
			found = found || quantifies
			return true
		})
	}
	return found
}

// Evaluated on a run's inputs, the unrolled conditions fail exactly where the
// interpreter sees a violation.
func TestUnrolledConditionsFollowRuns(t *testing.T) {
	const unroll = 3
	compared, violations := 0, 0
	for seed := range uint64(*programs) {
		source := progen.Program(rand.New(rand.NewPCG(seed, 2)), progen.Config{})
		th := theoryOf(t, source)
		syntax := th.Program.Syntax
		proof, err := th.Prove(th.Program.Main, Options{Unroll: unroll, MaxWork: 20_000})
		if err != nil || hasWitnesses(syntax) {
			continue
		}
		subject := runner.NewSubject(syntax, interp.Compile(syntax), syntax.Main)
		sampler := inputgen.New(subject, int64(seed))
		for range 8 {
			c, rounds, deepest := sampler.Next(), 0, 0
			options := subject.Options(c, 2000)
			options.Trace = func(e interp.Event) {
				if deepest = max(deepest, e.Depth); e.Kind == interp.RoundEvent {
					rounds++
				}
			}
			run, err := subject.Machine.Run(context.Background(), options)
			if err != nil {
				t.Fatal(err)
			}
			violation := runner.Fault(run)
			if max(rounds, deepest) > unroll || run.Outcome == interp.Limit || insideFunction(syntax, violation) {
				continue
			}
			c.Choices = run.Choices
			failed, known := firstFailure(th, proof, subject, c)
			if !known {
				continue
			}
			if compared++; violation != nil {
				violations++
			}
			if (failed == nil) != (violation == nil) || failed != nil && failed.Obligation != violation.Obligation {
				t.Fatalf("seed %d, %v: the conditions fail at %+v, the run at %+v\n%s", seed, subject.Replay(c), failed, violation, source)
			}
		}
	}
	if violations < *programs/20 || compared-violations < *programs/20 {
		t.Errorf("only %d runs were compared, %d of them with a violation", compared, violations)
	}
}

// A function's body has conditions of its own, which its callers do not repeat.
func insideFunction(program *lang.Program, v *interp.Violation) bool {
	for _, f := range program.Functions {
		if v != nil && f.Start <= v.At.Start && v.At.End <= f.End {
			return true
		}
	}
	return false
}
