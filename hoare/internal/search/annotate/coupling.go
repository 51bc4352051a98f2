package annotate

// This file proposes how the loops on the two sides of an equiv are related.

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/search/alignment"
	"github.com/impexc/impexc/hoare/internal/search/invariants"
	"github.com/impexc/impexc/internal/value"
)

const (
	productRuns, productRounds = 60, 14
	productDegree              = 4
)

// Coupling returns the polynomial equations that hold while one loop, or two in
// lockstep, run from random starts. It runs the formulas of their rounds, and
// ignores the guards, which seldom matter to such equations.
func Coupling(ctx context.Context, pair alignment.Pair) []*formula.Term {
	var written, first, next []*formula.Term
	for _, loop := range [...]*vcgen.Loop{pair.Left, pair.Right} {
		if loop == nil || loop.Next == nil {
			continue
		}
		for _, b := range loop.Forgotten {
			if b.Location.Var != nil && b.Value.Sort == formula.IntSort {
				written = append(written, b.Value)
				first, next = append(first, loop.Before.State.Get(b.Location)), append(next, loop.Next.State.Get(b.Location))
			}
		}
	}
	steady := slices.DeleteFunc(formula.Symbols(slices.Concat(first, next)...), func(s *formula.Term) bool {
		return s.Sort != formula.IntSort || slices.Contains(written, s)
	})
	rng := rand.New(rand.NewPCG(1, 1))
	var states [][]value.Value
	for run := 0; run < productRuns && ctx.Err() == nil; run++ {
		model := formula.Model{}
		for _, s := range steady {
			model[s] = value.Int(rng.Int64N(80) - 20)
		}
		for round, updates := 0, first; round < productRounds && advance(model, written, updates); round, updates = round+1, next {
			var state []value.Value
			for _, s := range slices.Concat(steady, written) {
				state = append(state, model[s])
			}
			states = append(states, state)
		}
	}
	return invariants.Equations(steady, written, states, productDegree)
}

// advance assigns updates to symbols all at once, unless they cannot be
// evaluated or have grown huge.
func advance(model formula.Model, symbols, updates []*formula.Term) bool {
	evaluator := formula.NewEvaluator(model)
	for i, update := range updates {
		v, err := evaluator.Eval(update)
		if err != nil || sizeOf(v) > maxStateSize {
			return false
		}
		model[symbols[i]] = v
	}
	return true
}
