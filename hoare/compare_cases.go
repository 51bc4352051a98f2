package hoare

// This file chooses the runs of one routine: Verify's counterexamples, the
// given combinations, generated inputs, and the solver's where those fall short.

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"math/rand"
	"slices"
	"time"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/runs/inputgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/hoare/internal/search/counterexample"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

const (
	defaultRuns      = 1000
	besideMainRuns   = 200 // for a procedure, which the main program runs too
	mostCombinations = 100_000
	triesPerRun      = 20 // generated cases for each run that is wanted
	mostModels       = 100

	// Without CompareOptions.MaxSteps, a run gets shortRun steps, or longRun if
	// there are few. Huge generated inputs often pass any limit, so each that
	// does halves it, down to briefRun. Generation stops at an average of stepsPerRun.
	briefRun    = 5_000
	shortRun    = 100_000
	longRun     = 10_000_000
	stepsPerRun = 4_000
)

// A routineTrial makes and judges the runs of one routine.
type routineTrial struct {
	*comparison
	*RoutineRuns
	routine    *semantics.Routine
	subject    *runner.Subject
	domain     domain
	replayOnly bool

	made     map[fingerprint]bool
	maxSteps int64
	spent    int64 // steps, weighted by what they cost
	shortest int64 // the steps of the shortest judged run
	patient  bool  // a longer run has been tried

	unreached map[lang.Node]*site
	aimed     bool
	complete  bool // every input of the domain was run
	specimens []specimen
}

func (t *routineTrial) run(ctx context.Context) error {
	t.Item = t.item(t.Name, kindOf(core.DeclOf(t.routine)))
	defer t.sortOutcomes()
	if !t.replayOnly {
		t.findSites()
	}
	t.maxSteps = cmp.Or(t.asked.MaxSteps, longRun)
	for _, c := range t.counterexamples() {
		if err := t.try(ctx, c); err != nil {
			return err
		}
	}
	if t.replayOnly {
		t.Notes = append(t.Notes, "only the counterexamples of verify were run")
		return nil
	}
	if err := t.explore(ctx); err != nil {
		return err
	}
	if err := t.aim(ctx); err != nil {
		return err
	}
	return t.checkEncoding(ctx)
}

func (t *routineTrial) explore(ctx context.Context) error {
	sampler, size := inputgen.New(t.subject, t.asked.Seed), t.domain.size()
	open := len(t.domain) < len(t.subject.Inputs) || sampler.Reads() || sampler.Chooses()
	wanted := cmp.Or(t.asked.Runs, t.usualRuns())
	t.maxSteps = cmp.Or(t.asked.MaxSteps, shortRun)

	if size.Cmp(big.NewInt(int64(cmp.Or(t.asked.Runs, mostCombinations)))) > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("the ranges have %s combinations, so a sample was run; --runs sets its size", value.Abridge(value.Big(size))))
		rng := rand.New(rand.NewSource(t.asked.Seed))
		return t.generate(ctx, wanted, func(int) runner.Case { return sampler.NextWith(t.domain.random(rng)) })
	}
	combinations, tries := int(size.Int64()), triesPerRun
	if !open {
		t.maxSteps, tries = cmp.Or(t.asked.MaxSteps, min(longRun, max(shortRun, 10*longRun/size.Int64()))), 1
	}
	for n := range combinations {
		for before, left := t.Runs+t.Limited, tries; left > 0 && t.Runs+t.Limited == before && t.hasRoom(); left-- {
			if err := t.try(ctx, sampler.NextWith(t.domain.combination(n))); err != nil {
				return err
			}
		}
	}
	if !open {
		t.complete = t.Limited+t.Unevaluable == 0
		return nil
	}
	return t.generate(ctx, wanted, func(n int) runner.Case { return sampler.NextWith(t.domain.combination(n)) })
}

func (t *routineTrial) usualRuns() int {
	if t.asked.Proc == "" && t.routine != t.theory.Program.Main && t.hasMain() {
		return besideMainRuns
	}
	return defaultRuns
}

// hasRoom is false only once a number of runs that the user set is reached.
func (t *routineTrial) hasRoom() bool { return t.asked.Runs == 0 || t.Runs < t.asked.Runs }

// generate tries cases until enough are judged, and turns to the solver if the
// precondition rejects too many.
func (t *routineTrial) generate(ctx context.Context, wanted int, next func(int) runner.Case) error {
	budget := max(stepsPerRun, t.asked.MaxSteps/10)
	for n := 0; t.Runs < wanted && n/triesPerRun < max(wanted, t.usualRuns()); n++ {
		if t.spent/budget > int64(max(wanted, t.usualRuns())) {
			t.Notes = append(t.Notes, "the runs are long, so fewer were made; ranges of small inputs give more")
			return nil
		}
		if t.Runs+min(len(t.unreached), wanted/2) >= wanted { // the last runs are kept for this
			if err := t.aim(ctx); err != nil || t.Runs >= wanted {
				return err
			}
		}
		limited := t.Limited
		if err := t.try(ctx, next(n)); err != nil {
			return err
		}
		if t.Limited > limited && t.Runs > 0 && t.asked.MaxSteps == 0 {
			t.maxSteps = min(t.maxSteps, max(t.maxSteps/2, briefRun, 4*t.shortest))
		}
	}
	if t.Runs < wanted && t.Rejected > t.Runs {
		return t.solve(ctx, min(wanted-t.Runs, mostModels))
	}
	return nil
}

// counterexamples returns those of Verify that start at t's routine and in its domain.
func (t *routineTrial) counterexamples() []runner.Case {
	var cases []runner.Case
	for _, item := range t.report.Items {
		for _, condition := range item.Conditions {
			if x := condition.Counterexample; x != nil && x.Proc == t.subject.Name {
				if c := t.caseOf(x); t.admits(c) {
					cases = append(cases, c)
				}
			}
		}
	}
	return cases
}

func (t *routineTrial) caseOf(x *Counterexample) runner.Case {
	values := t.domain.combination(0) // for those that the routine never reads
	for _, b := range x.Inputs {
		values[b.Var] = b.Value
	}
	c := runner.Case{Choices: x.Choices, Stdin: runner.Integers(x.Stdin)}
	for _, v := range t.subject.Inputs {
		c.Inputs = append(c.Inputs, values[v])
	}
	return c
}

func (t *routineTrial) admits(c runner.Case) bool { return t.domain.admits(t.subject.Inputs, c.Inputs) }

// bounds says that the inputs of proof lie in the domain.
func (t *routineTrial) bounds(proof *vcgen.Proof) (facts []*formula.Term) {
	for _, a := range t.domain {
		x, first := proof.Start.State.Get(t.theory.Program.Location(a.variable)), formula.Constant(a.first, a.variable.Type)
		if a.first.Kind() == value.IntKind {
			facts = append(facts, formula.Le(first, x), formula.Le(x, formula.Constant(a.last(), a.variable.Type)))
		} else {
			facts = append(facts, formula.Eq(x, first))
		}
	}
	return facts
}

// solve runs different models of the precondition, for about the time of one condition.
func (t *routineTrial) solve(ctx context.Context, models int) error {
	proof, err := t.theory.Prove(t.routine, vcgen.Options{})
	if err != nil {
		return nil //nolint:nilerr // a routine that is too large keeps its generated runs
	}
	symbol := func(v *lang.Var) *formula.Term { return proof.Start.State.Get(t.theory.Program.Location(v)) }
	facts := append(proof.Start.Path.Formulas(), t.bounds(proof)...)

	before, deadline := t.Runs, time.Now().Add(t.options.Timeout/2)
	for n := 0; n < models && time.Now().Before(deadline); n++ {
		result, err := prover.Satisfy(ctx, t.solver, facts, prover.Options{Timeout: t.options.Timeout / 2, Seed: int(uint16(t.asked.Seed)) + n})
		if err != nil {
			return err
		}
		if result.Status == prover.Valid && n == 0 && t.Runs == 0 {
			t.Notes = append(t.Notes, "none of the possible inputs meets the precondition")
		}
		if result.Status == prover.Valid || result.Model == nil {
			break
		}
		c := counterexample.CaseOf(t.subject, t.theory, proof, result.Model)
		if c.Choices, c.Seed = nil, t.asked.Seed+int64(n); t.admits(c) {
			if err := t.try(ctx, c); err != nil {
				return err
			}
		}
		inputs := proof.Start.State.Get(t.theory.Program.Inputs)
		var same []*formula.Term
		if slices.Contains(t.routine.Effects.Reads, t.theory.Program.Inputs) {
			same = append(same, formula.Eq(inputs, formula.Constant(value.Array(c.Stdin...), inputs.Sort)))
		}
		for i, v := range t.subject.Inputs {
			same = append(same, formula.Eq(symbol(v), formula.Constant(c.Inputs[i], v.Type)))
		}
		facts = append(facts, formula.Not(formula.And(same...)))
	}
	if t.Runs > before {
		t.Notes = append(t.Notes, fmt.Sprintf("the precondition is narrow, so Z3 chose the inputs of %d of the runs", t.Runs-before))
	}
	return nil
}
