package soak

// This file holds the verdict on an equiv against runs of its twin's sides.

import (
	"context"
	"slices"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/hoare/internal/runs/crosscheck"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// commandChoices is how many commands stand in turn for a cmd parameter.
const commandChoices = 4

func (p *probe) checkEquiv(ctx context.Context, item *hoare.Item) error {
	index := slices.IndexFunc(p.twin.syntax.Equivs, func(e *lang.Equiv) bool { return e.Name == item.Name })
	switch item.Verdict {
	case hoare.Refuted:
		return p.replayDifference(ctx, item, index)
	case hoare.Proved:
		return p.runSides(ctx, item, index)
	}
	return nil
}

func ended(run *crosscheck.Run) bool {
	return !run.Unconfirmed && (run.Outcome == interp.Normal || run.Outcome == interp.Uncaught)
}

func (p *probe) replayDifference(ctx context.Context, item *hoare.Item, index int) error {
	d, commands := item.Equiv.Difference, map[string]string{}
	for _, c := range d.Commands {
		commands[c.Name] = c.Text
	}
	sides, misfit := crosscheck.NewSides(p.twin.syntax, index, commands)
	if misfit != nil {
		return nil //nolint:nilerr // its commands name what text cannot reach
	}
	runs, err := sides.Run(ctx, sides.Start(d.Inputs, d.Stdin), 10*longRun)
	if err != nil {
		return err
	}
	if p.Replays++; !ended(runs[0]) || !ended(runs[1]) || !crosscheck.Compare(runs[0], runs[1]).Any() {
		p.fault("the difference in %s does not replay: from %v the sides end as %s and %s", item.Name, listed(d.Inputs), runs[0].Outcome, runs[1].Outcome)
	}
	return nil
}

func (p *probe) runSides(ctx context.Context, item *hoare.Item, index int) error {
	decl := p.twin.syntax.Equivs[index]
	for range commandChoices {
		commands := map[string]string{}
		for _, v := range decl.Params {
			if v.Type.Base == lang.CmdType {
				commands[v.Name] = crosscheck.SomeCommand(p.twin.syntax, decl, p.rng.IntN)
			}
		}
		sides, misfit := crosscheck.NewSides(p.twin.syntax, index, commands)
		if misfit != nil {
			continue // a bound name hides a variable that a command writes
		}
		sampler := p.sampler(sides.Both)
		for range provedRuns / commandChoices {
			runs, err := sides.Run(ctx, sampler.Next(), shortRun)
			if err != nil {
				return err
			}
			left, right := runs[0], runs[1]
			if ended(left) && ended(right) {
				p.Compared++
			}
			if ended(left) && ended(right) && crosscheck.Compare(left, right).Any() || ended(left) && right.Outcome == interp.Blocked || ended(right) && left.Outcome == interp.Blocked {
				p.fault("%s is proved, but its sides differ, and end as %s and %s: %v %v <<< %q",
					item.Name, left.Outcome, right.Outcome, commands, listed(sides.Both.Bindings(left.Case)), left.Case.StdinText())
				return nil
			}
		}
	}
	return nil
}
