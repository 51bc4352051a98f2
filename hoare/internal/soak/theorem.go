package soak

// This file holds the verdict on a theorem against evaluations of its twin, and
// the kernel against the model.

import (
	"context"
	"slices"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/search/theorems"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

func (r *reading) conjecture(name string) *semantics.Conjecture {
	all := r.theory.Program.Conjectures
	return all[slices.IndexFunc(all, func(c *semantics.Conjecture) bool { return c.Syntax.Name == name })]
}

func (p *probe) checkTheorem(ctx context.Context, item *hoare.Item) error {
	result, twin := item.Theorem, newUniverse(p.twin.theory.Program, p.twin.conjecture(item.Name))
	claimed := slices.Clone(result.Weaker)
	if item.Verdict == hoare.Proved || result.TrueInModel {
		claimed = append(claimed, result.Relation)
	}
	for _, r := range claimed {
		p.evaluateAtRandom(ctx, twin, r)
	}
	if result.Countermodel != nil {
		p.replayCountermodel(ctx, twin, result.Countermodel)
	}
	if result.Derivation == nil {
		return nil
	}
	file, err := core.Open(p.text.syntax, item.Name)
	if err != nil {
		return err
	}
	upToItem := file.Theorems()
	decided, err := theorems.Decide(ctx, p.solver, upToItem[len(upToItem)-1], theorems.Options{Timeout: p.timeout})
	if decided.Countermodel != nil {
		p.fault("%s is derived, but has the countermodel %+v", item.Name, decided.Countermodel)
	}
	return err
}

func (p *probe) evaluateAtRandom(ctx context.Context, u *universe, r lang.Relation) {
	for range provedRuns {
		in := interpretation{u, p.rng.Uint64()}
		start, exists := in.start(r, p.rng)
		if !exists {
			return
		}
		switch left, right := in.ends(ctx, start, r); {
		case left == tooLong || right == tooLong:
			return // and so may the next be
		case left == notKnown || right == notKnown:
		case left != right:
			p.fault("%s is proved with %v, but from %s the sides give %s and %s", u.Syntax.Name, r, in.describe(start, u.all()), left, right)
			return
		case left != blocked:
			p.Compared++
		}
	}
}

// replayCountermodel evaluates one that has no binders and starts from (). Any
// other is given only as text, so it must just show a difference.
func (p *probe) replayCountermodel(ctx context.Context, u *universe, c *hoare.Countermodel) {
	sameValues := slices.EqualFunc(c.Left.State, c.Right.State, func(a, b interp.Binding) bool { return value.Equal(a.Value, b.Value) })
	sameState := sameValues && c.Left.Output == c.Right.Output && c.Left.Consumed == c.Right.Consumed
	if c.Left.Value == c.Right.Value && (sameState || !comparesState(u.Claim.Relation)) {
		p.fault("the sides of %s agree in its countermodel %+v", u.Syntax.Name, c)
	}
	if len(u.Binders) > 0 || c.Start.Value != "()" {
		return
	}
	start := semantics.Point{State: map[*semantics.Location]value.Value{u.program.Inputs: value.Array(c.Input...)}}
	for _, b := range c.Start.State {
		for _, l := range u.all() {
			if l.Name == b.Name {
				start.State[l] = b.Value
			}
		}
	}
	p.Replays++
	if left, right := (interpretation{universe: u}).ends(ctx, start, u.Claim.Relation); left == right || !left.isResult() || !right.isResult() {
		p.fault("the countermodel of %s does not replay: from %v the sides give %s and %s", u.Syntax.Name, listed(c.Start.State), left, right)
	}
}
