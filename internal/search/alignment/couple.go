package alignment

// This file proves facts about loops by induction on their rounds. It is trusted.
//
// Two loops are in lockstep under an invariant if it holds when both are
// entered, makes one go on exactly when the other does, and is kept by a round
// of each. Then both run for ever or both have the same last round, so the
// invariant holds between the states that their symbols stand for. The
// invariant is the largest inductive subset of some candidates (Houdini).

import (
	"context"
	"slices"

	"github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/internal/core/vcgen"
	"github.com/impexc/impexc/internal/search/prover"
)

// A Pair is a loop of each side. A candidate for its invariant is a formula
// over the symbols in the Forgotten of both, and those made before the loops.
type Pair struct {
	Left, Right *vcgen.Loop     // Right is nil for a loop on its own
	Known       []*formula.Term // when both are entered
}

// A lemma is a fact about the last rounds of the loops at some places of two
// lists, and about the loops inside them. A side that it ignores has place -1.
type lemma struct {
	places    [2]int
	fact      *formula.Term
	pair      Pair
	invariant []*formula.Term
	inner     []lemma
}

type coupler struct {
	*decision
	start    vcgen.Point
	guessing bool // try every pair of loops, and more than that all variables are equal
}

func factsOf(lemmas []lemma) (facts []*formula.Term) {
	for _, l := range lemmas {
		facts = append(facts, l.fact)
	}
	return facts
}

// relate returns lemmas on two lists of loops, given facts about what comes before them.
func (c *coupler) relate(ctx context.Context, loops [2][]*vcgen.Loop, given []*formula.Term) (lemmas []lemma) {
	for side, list := range loops {
		for i, loop := range list {
			if c.guessing && !c.NoInfer && len(loops[0]) != len(loops[1]) {
				l := lemma{places: [2]int{-1, -1}}
				earlier := slices.DeleteFunc(slices.Clone(lemmas), func(other lemma) bool { return other.places[side] < 0 })
				l.places[side], l.fact = i, c.alone(ctx, loop, slices.Concat(given, factsOf(earlier)))
				lemmas = append(lemmas, l)
			}
		}
	}
	for i, a := range loops[0] {
		for j, b := range loops[1] {
			if !c.goesOn() || !c.guessing && i != j {
				continue
			}
			// An induction over every round cannot use what is true only of
			// the last, nor of any loop that comes after it.
			earlier := slices.DeleteFunc(slices.Clone(lemmas), func(l lemma) bool { return l.places[0] >= i || l.places[1] >= j })
			if l, ok := c.lockstep(ctx, a, b, slices.Concat(given, factsOf(earlier))); ok {
				l.places = [2]int{i, j}
				lemmas = append(lemmas, l)
			}
		}
	}
	return lemmas
}

func (c *coupler) lockstep(ctx context.Context, a, b *vcgen.Loop, given []*formula.Term) (lemma, bool) {
	if a.Next == nil || b.Next == nil {
		return lemma{}, false
	}
	pair := Pair{a, b, slices.Concat(given, vcgen.Together(a.Before.Path, b.Before.Path))}
	invariant := c.holding(ctx, pair.Known, c.admissible(c.candidates(ctx, pair), a, b), valuesAt(pair, a.Before, b.Before))
	for c.goesOn() && (c.guessing || invariant != nil) {
		assumed := slices.Concat(given, invariant)
		inner := c.relate(ctx, [2][]*vcgen.Loop{a.Inner, b.Inner}, assumed)
		assumed = append(assumed, factsOf(inner)...)
		together := formula.Eq(a.Next.Path.Reached(), b.Next.Path.Reached())
		if c.decide(ctx, c.effort, slices.Concat(assumed, vcgen.Together(a.Round, b.Round)), together).Status != prover.Valid {
			break
		}
		kept := c.holding(ctx, slices.Concat(assumed, vcgen.Together(a.Next.Path, b.Next.Path)), invariant, valuesAt(pair, *a.Next, *b.Next))
		if len(kept) == len(invariant) {
			both := formula.And(a.Before.Path.Reached(), b.Before.Path.Reached())
			fact := formula.Implies(both, formula.And(slices.Concat(invariant, factsOf(inner))...))
			return lemma{fact: fact, pair: pair, invariant: invariant, inner: inner}, true
		}
		invariant = kept
	}
	return lemma{}, false
}

// valuesAt maps the symbols of a pair's rounds to their values at a point of each side.
func valuesAt(pair Pair, left, right vcgen.Point) map[*formula.Term]*formula.Term {
	values := map[*formula.Term]*formula.Term{}
	addValues(values, pair.Left, left)
	addValues(values, pair.Right, right)
	return values
}

func addValues(values map[*formula.Term]*formula.Term, loop *vcgen.Loop, at vcgen.Point) {
	for _, b := range loop.Forgotten {
		values[b.Value] = at.State.Get(b.Location)
	}
}

// admissible drops the candidates that mention a symbol made inside or after a
// round, which has no one value throughout the induction.
func (c *coupler) admissible(candidates []*formula.Term, loops ...*vcgen.Loop) []*formula.Term {
	within := c.vocabulary(loops...)
	seen := map[*formula.Term]bool{formula.True: true}
	return slices.DeleteFunc(candidates, func(t *formula.Term) bool {
		repeated := seen[t]
		seen[t] = true
		return repeated || !within(t)
	})
}

// vocabulary returns a test for formulas that are determined where a round of each loop starts.
func (c *coupler) vocabulary(loops ...*vcgen.Loop) func(*formula.Term) bool {
	var terms []*formula.Term
	bindings := c.start.State.Since(nil)
	for _, loop := range loops {
		terms = append(terms, loop.Before.Path.Formulas()...)
		bindings = slices.Concat(bindings, loop.Forgotten, loop.Before.State.Since(nil))
	}
	for _, b := range bindings {
		terms = append(terms, b.Value)
	}
	allowed := map[*formula.Term]bool{}
	for _, symbol := range formula.Symbols(terms...) {
		allowed[symbol] = true
	}
	return func(t *formula.Term) bool {
		return t.Closed() && !slices.ContainsFunc(formula.Symbols(t), func(symbol *formula.Term) bool { return !allowed[symbol] })
	}
}

// holding returns candidates that follow from known, with values for their symbols.
func (c *coupler) holding(ctx context.Context, known, candidates []*formula.Term, values map[*formula.Term]*formula.Term) []*formula.Term {
	if len(candidates) == 0 {
		return nil
	}
	goals := make([]*formula.Term, len(candidates))
	for i, candidate := range candidates {
		goals[i] = formula.Substitute(candidate, values)
	}
	effort := prover.Quick
	if len(goals) == 1 {
		effort = c.effort
	}
	result := c.decide(ctx, effort, known, formula.And(goals...))
	switch {
	case result.Status == prover.Valid:
		return candidates
	case len(goals) == 1 || !c.guessing || !c.goesOn():
		return nil
	case result.Status == prover.Invalid:
		var rest []*formula.Term
		evaluator := formula.NewEvaluator(result.Model)
		for i, goal := range goals {
			if holds, err := evaluator.Eval(goal); err != nil || holds.Bool() {
				rest = append(rest, candidates[i])
			}
		}
		if len(rest) < len(candidates) {
			return c.holding(ctx, known, rest, values)
		}
	}
	half := len(candidates) / 2
	return slices.Concat(c.holding(ctx, known, candidates[:half], values), c.holding(ctx, known, candidates[half:], values))
}

// alone returns what guesses show of a loop that may have no partner: an
// invariant, that it has a last round, and the same of the loops inside it.
func (c *coupler) alone(ctx context.Context, loop *vcgen.Loop, given []*formula.Term) *formula.Term {
	if loop.Next == nil {
		return formula.True
	}
	entry, next := map[*formula.Term]*formula.Term{}, map[*formula.Term]*formula.Term{}
	addValues(entry, loop, loop.Before)
	addValues(next, loop, *loop.Next)
	round := slices.Concat(given, loop.Next.Path.Formulas())
	facts := c.holding(ctx, slices.Concat(given, loop.Before.Path.Formulas()), c.admissible(c.ownCandidates(ctx, loop), loop), entry)
	for before := -1; len(facts) != before; {
		before, facts = len(facts), c.holding(ctx, slices.Concat(round, facts), facts, next)
	}
	if !loop.Ends {
		for _, measure := range c.admissible(measures(loop), loop) {
			smaller := formula.And(formula.Le(formula.Zero, measure), formula.Lt(formula.Substitute(measure, next), measure))
			if c.decide(ctx, prover.Quick, slices.Concat(round, facts), smaller).Status == prover.Valid {
				return c.withInner(ctx, loop, given, facts, formula.Not(loop.Next.Path.Reached()))
			}
		}
	}
	return c.withInner(ctx, loop, given, facts, formula.True)
}

// withInner puts together a loop's invariant, what follows for the loops inside it,
// and a fact that is true only of its last round.
func (c *coupler) withInner(ctx context.Context, loop *vcgen.Loop, given, invariant []*formula.Term, last *formula.Term) *formula.Term {
	facts := slices.Clone(invariant)
	for _, inner := range loop.Inner {
		facts = append(facts, c.alone(ctx, inner, slices.Concat(given, facts)))
	}
	return formula.Implies(loop.Before.Path.Reached(), formula.And(append(facts, last)...))
}
