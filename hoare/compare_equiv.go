package hoare

// This file runs both sides of an equiv, and holds them against its verdict.

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"math/rand"
	"slices"

	"github.com/impexc/impexc/hoare/internal/runs/crosscheck"
	"github.com/impexc/impexc/hoare/internal/runs/inputgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// instances is how many choices of commands share the runs of an equiv that has
// cmd parameters.
const instances = 20

type equivTrial struct {
	*comparison
	*RoutineRuns
	index int
	decl  *lang.Equiv
	made  map[string]bool
	spent int64
}

// An instance is an equiv with a command for each cmd parameter.
type instance struct {
	*crosscheck.Sides
	commands []Command
	domain   domain
}

// planEquivs returns a trial for each equiv that takes the given inputs, and
// why the last of the others does not.
func (f *comparison) planEquivs() (trials []*equivTrial, refusal error) {
	if f.asked.Proc != "" || f.narrowed() && f.hasMain() {
		return nil, nil
	}
	for i, decl := range f.theory.Program.Syntax.Equivs {
		t := &equivTrial{comparison: f, RoutineRuns: &RoutineRuns{Name: decl.Name, Verdict: Unchecked}, index: i, decl: decl, made: map[string]bool{}}
		if _, err := t.instance(t.commands(func() string { return "skip" })); err != nil {
			refusal = err
		} else {
			trials = append(trials, t)
		}
	}
	return trials, refusal
}

func (t *equivTrial) commands(next func() string) (commands []Command) {
	for _, v := range t.decl.Params {
		if v.Type.Base == lang.CmdType {
			commands = append(commands, Command{v.Name, next()})
		}
	}
	return commands
}

func (t *equivTrial) instance(commands []Command) (*instance, error) {
	texts := map[string]string{}
	for _, c := range commands {
		texts[c.Name] = c.Text
	}
	sides, err := crosscheck.NewSides(t.theory.Program.Syntax, t.index, texts)
	if err != nil {
		return nil, err
	}
	in := &instance{Sides: sides, commands: commands}
	return in, eachAxis(t.asked, func(name string, first value.Value, count *big.Int) error {
		i := slices.IndexFunc(sides.Both.Inputs, func(v *lang.Var) bool { return v.Name == name })
		if i < 0 {
			return badInput("%s has no variable %q", t.Name, name)
		}
		return in.domain.add(axis{sides.Both.Inputs[i], first, count})
	})
}

func (t *equivTrial) run(ctx context.Context) error {
	if t.Item = t.item(t.Name, EquivItem); t.Item == nil {
		return nil
	}
	defer t.sortOutcomes()
	if d := t.Item.Equiv.Difference; d != nil {
		if err := t.replay(ctx, d); err != nil {
			return err
		}
	}
	rng, wanted, shares := rand.New(rand.NewSource(t.asked.Seed)), cmp.Or(t.asked.Runs, defaultRuns), 1
	if slices.ContainsFunc(t.decl.Params, func(v *lang.Var) bool { return v.Type.Base == lang.CmdType }) {
		shares = instances
	}
	for share := 1; share <= shares; share++ {
		in, misfit := t.instance(t.commands(func() string { return crosscheck.SomeCommand(t.theory.Program.Syntax, t.decl, rng.Intn) }))
		if misfit != nil {
			continue // a bound name hides a variable that a command writes
		}
		sampler, size := inputgen.New(in.Both, rng.Int63()), in.domain.size()
		budget := t.spent + stepsPerRun*int64(max(wanted, defaultRuns)/shares)
		for n := 0; t.Runs < wanted*share/shares && n < triesPerRun*max(wanted, defaultRuns)/shares && t.spent < budget; n++ {
			given := in.domain.combination(n)
			if size.Cmp(big.NewInt(int64(wanted/shares))) > 0 {
				given = in.domain.random(rng)
			}
			if err := t.try(ctx, in, sampler.NextWith(given), cmp.Or(t.asked.MaxSteps, briefRun)); err != nil {
				return err
			}
		}
	}
	return nil
}

// replay repeats the difference that Verify found, if it fits the given inputs.
func (t *equivTrial) replay(ctx context.Context, d *Difference) error {
	in, misfit := t.instance(d.Commands)
	if misfit != nil {
		return nil //nolint:nilerr // its commands name an exception or a variable that text cannot reach
	}
	c := in.Start(d.Inputs, d.Stdin)
	if !in.domain.admits(in.Both.Inputs, c.Inputs) {
		return nil
	}
	err := t.try(ctx, in, c, cmp.Or(t.asked.MaxSteps, longRun))
	if t.Verdict == Agree {
		t.Verdict = Disagree
		t.Findings = append(t.Findings, &Finding{Verdict: Disagree, Difference: "the sides end alike from the start that verify says refutes " + t.Name, Sides: d})
	}
	return err
}

func (t *equivTrial) try(ctx context.Context, in *instance, c runner.Case, maxSteps int64) error {
	key := fmt.Sprint(in.commands, c.Inputs, c.Stdin)
	if t.made[key] {
		return ctx.Err()
	}
	t.made[key] = true
	runs, err := in.Run(ctx, c, maxSteps)
	if err != nil {
		return err
	}
	t.spent += runs[0].Steps + runs[1].Steps
	either := func(o interp.Outcome) bool { return runs[0].Outcome == o || runs[1].Outcome == o }
	switch left := runs[0]; {
	case left.Violation != nil && left.Violation.AtStart:
		t.Rejected++
	case either(interp.Limit):
		t.Limited++
	case either(interp.Blocked), either(interp.Violated):
		t.Blocked++
	case left.Unconfirmed || runs[1].Unconfirmed:
		t.Unevaluable++
	default:
		t.tally(left.Outcome, left.Exception)
		t.judge(in, runs[0], runs[1])
	}
	return ctx.Err()
}

func (t *equivTrial) judge(in *instance, left, right *crosscheck.Run) {
	apart := crosscheck.Compare(left, right)
	d := &Difference{
		Inputs: in.Both.Bindings(left.Case), Stdin: left.Case.StdinText(), Commands: in.commands,
		Left: Ending{left.Exception, left.State, left.Consumed, left.Output}, Right: Ending{right.Exception, right.State, right.Consumed, right.Output},
		Exception: apart.Exception, Consumed: apart.Consumed, Output: apart.Output, Variables: apart.Variables,
	}
	verdict := Agree
	if apart.Any() {
		if verdict = Violation; t.Item.Verdict == Proved {
			verdict = Disagree
		}
		if len(t.Findings) == 0 {
			t.Findings = append(t.Findings, &Finding{Verdict: verdict, Sides: d})
		}
	}
	t.Verdict = t.Verdict.and(verdict)
}
