package alignment

// This file looks for the invariants under which loops run in lockstep, or on
// their own: the largest inductive subset of some candidates (Flanagan and
// Leino's Houdini).

import (
	"context"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/search/prover"
)

// A Pair is a loop of each side. A candidate for its invariant is a formula
// over the symbols in the Forgotten of both, and those made before the loops.
type Pair struct {
	Left, Right *vcgen.Loop // Right is nil for a loop on its own
}

// A lockstep is a pair with the invariant that the core accepted, and the same
// of the loops inside it.
type lockstep struct {
	pair      Pair
	invariant []*formula.Term
	inner     []lockstep
}

type coupler struct {
	*decision
	start    vcgen.Point
	guessing bool // try every pair of loops, and more than that all variables are equal
}

// relate shows what it can of the loops of a scope, and returns those in lockstep.
func (c *coupler) relate(ctx context.Context, scope *core.Scope) (found []lockstep) {
	left, right := scope.Count()
	if c.guessing && !c.NoInfer && left != right {
		c.eachAlone(ctx, scope)
	}
	for i := range left {
		for j := range right {
			if !c.goesOn() || !c.guessing && i != j {
				continue
			}
			if l, ok := c.inLockstep(ctx, scope.Couple(core.Places{i, j})); ok {
				found = append(found, l)
			}
		}
	}
	return found
}

func (c *coupler) inLockstep(ctx context.Context, loops *core.Coupling) (lockstep, bool) {
	if loops == nil {
		return lockstep{}, false
	}
	pair := Pair{loops.Loops()[0], loops.Loops()[1]}
	invariant := c.holding(ctx, loops.Entry(), admissible(loops, c.candidates(ctx, pair)))
	for c.goesOn() && (c.guessing || invariant != nil) {
		round := loops.Assume(invariant)
		inner := c.relate(ctx, round.Inner())
		if c.decide(ctx, c.effort, round.Lockstep()).Status != prover.Valid {
			break
		}
		kept := c.holding(ctx, round.Next(), invariant)
		if len(kept) == len(invariant) {
			return lockstep{pair, invariant, inner}, round.Conclude(c.shown, nil)
		}
		invariant = kept
	}
	return lockstep{}, false
}

func (c *coupler) eachAlone(ctx context.Context, scope *core.Scope) {
	left, right := scope.Count()
	for i := range left {
		c.alone(ctx, scope.Couple(core.Places{i, core.None}))
	}
	for j := range right {
		c.alone(ctx, scope.Couple(core.Places{core.None, j}))
	}
}

// alone shows what it can guess of a loop that may have no partner: an
// invariant, that it has a last round, and the same of the loops inside it.
func (c *coupler) alone(ctx context.Context, one *core.Coupling) {
	if one == nil {
		return
	}
	loop := one.Loops()[0]
	invariant := c.holding(ctx, one.Entry(), admissible(one, c.ownCandidates(ctx, loop)))
	var round *core.Round
	for before := -1; len(invariant) != before; {
		round = one.Assume(invariant)
		before, invariant = len(invariant), c.holding(ctx, round.Next(), invariant)
	}
	var measure *formula.Term
	if !loop.Ends {
		for _, guess := range admissible(one, measures(loop)) {
			if c.decide(ctx, prover.Quick, round.Decreases(guess)).Status == prover.Valid {
				measure = guess
				break
			}
		}
	}
	c.eachAlone(ctx, round.Inner())
	round.Conclude(c.shown, measure)
}

// admissible drops the candidates that say nothing new, or that the core would refuse.
func admissible(loops *core.Coupling, candidates []*formula.Term) []*formula.Term {
	seen := map[*formula.Term]bool{formula.True: true}
	return slices.DeleteFunc(candidates, func(t *formula.Term) bool {
		repeated := seen[t]
		seen[t] = true
		return repeated || !loops.Admits(t)
	})
}

// holding returns candidates that are shown to hold at a checkpoint.
func (c *coupler) holding(ctx context.Context, at core.Checkpoint, candidates []*formula.Term) []*formula.Term {
	if len(candidates) == 0 {
		return nil
	}
	effort := prover.Quick
	if len(candidates) == 1 {
		effort = c.effort
	}
	result := c.decide(ctx, effort, at.Holds(candidates...))
	switch {
	case result.Status == prover.Valid:
		return candidates
	case len(candidates) == 1 || !c.guessing || !c.goesOn():
		return nil
	case result.Status == prover.Invalid:
		evaluator := formula.NewEvaluator(result.Model)
		rest := slices.DeleteFunc(slices.Clone(candidates), func(candidate *formula.Term) bool {
			holds, err := evaluator.Eval(at.Value(candidate))
			return err == nil && !holds.Bool()
		})
		if len(rest) < len(candidates) {
			return c.holding(ctx, at, rest)
		}
	}
	half := len(candidates) / 2
	return slices.Concat(c.holding(ctx, at, candidates[:half]), c.holding(ctx, at, candidates[half:]))
}
