package alignment

// This file guesses invariants and measures.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/lang"
)

const (
	maxCrossed     = 12 // variables of a loop that are compared with those of other names
	maxComparisons = 6
	maxExpanded    = 200 // subterms of a polynomial
)

func (c *coupler) candidates(ctx context.Context, pair Pair) (candidates []*formula.Term) {
	a, b := pair.Left, pair.Right
	for _, v := range slices.Concat(a.Forgotten, b.Forgotten) {
		x, y := a.Head.State.Get(v.Location), b.Head.State.Get(v.Location)
		if x != nil && y != nil && (c.guessing || v.Location != c.equiv.Terms().Program.Outputs) { // the text is what is compared
			candidates = append(candidates, formula.Eq(x, y))
		}
	}
	if !c.guessing {
		return candidates
	}
	left, right := variablesOf(a), variablesOf(b)
	for _, x := range left {
		for _, y := range right {
			candidates = append(candidates, x.relations(y)...)
		}
	}
	candidates = slices.Concat(candidates, c.bounds(a, left), c.bounds(b, right))
	if c.Propose != nil {
		candidates = append(candidates, c.Propose(ctx, pair)...)
	}
	return candidates
}

func (c *coupler) ownCandidates(ctx context.Context, loop *vcgen.Loop) []*formula.Term {
	variables := variablesOf(loop)
	candidates := c.bounds(loop, variables)
	for i, x := range variables {
		for _, y := range variables[:i] {
			candidates = append(candidates, x.relations(y)...)
		}
	}
	if c.Propose != nil {
		candidates = append(candidates, c.Propose(ctx, Pair{Left: loop})...)
	}
	return candidates
}

// A variable is something that a loop writes.
type variable struct {
	now, first *formula.Term
	step       *formula.Term // what a round adds to it, if that is a constant
}

func variablesOf(loop *vcgen.Loop) (variables []variable) {
	for _, b := range loop.Forgotten {
		next := loop.Next.State.Get(b.Location)
		if b.Location.Var == nil || isUnknown(next) || len(variables) == maxCrossed {
			continue
		}
		v := variable{now: b.Value, first: loop.Before.State.Get(b.Location)}
		if next.Sort == formula.IntSort && !formula.Larger(maxExpanded, next) {
			ring := lemma.NewRing()
			if step, isConstant := ring.Poly(next).Sub(ring.Poly(v.now)).Constant(); isConstant {
				v.step = formula.Big(step)
			}
		}
		variables = append(variables, v)
	}
	return variables
}

// isUnknown reports whether t is the result of a function of which nothing is known.
func isUnknown(t *formula.Term) bool {
	t = t.Definition()
	return t.Op == formula.OpApply && t.Func.Body == nil
}

// relations guesses that x and y are equal, or change in proportion.
func (x variable) relations(y variable) []*formula.Term {
	dx, dy := formula.One, formula.One
	switch {
	case x.now.Sort != y.now.Sort:
		return nil
	case x.now.Sort != formula.IntSort:
		return []*formula.Term{formula.Eq(x.now, y.now)}
	case x.step != nil && y.step != nil && x.step != y.step:
		dx, dy = x.step, y.step
	case x.first == y.first:
		return []*formula.Term{formula.Eq(x.now, y.now)}
	}
	return []*formula.Term{formula.Eq(formula.Mul(dy, formula.Sub(x.now, x.first)), formula.Mul(dx, formula.Sub(y.now, y.first)))}
}

// bounds guesses facts about one loop: its variables move one way, stay within
// its guard, and keep meeting the precondition.
func (c *coupler) bounds(loop *vcgen.Loop, variables []variable) (guesses []*formula.Term) {
	for _, v := range variables {
		if v.now.Sort == formula.IntSort {
			guesses = append(guesses, formula.Le(v.first, v.now), formula.Le(v.now, v.first))
		}
	}
	for _, comparison := range comparisons(loop) {
		x, y := comparison.Args[0], comparison.Args[1]
		guesses = append(guesses, formula.Le(x, y), formula.Le(y, x))
	}
	current := map[*formula.Term]*formula.Term{}
	for _, b := range loop.Forgotten {
		if initial := c.start.State.Get(b.Location); initial != nil && initial.Op == formula.OpSymbol {
			current[initial] = b.Value
		}
	}
	for _, required := range c.start.Path.Formulas() {
		if still := formula.Substitute(required, current); still != required {
			guesses = append(guesses, still)
		}
	}
	return guesses
}

// comparisons returns the first tests of integers on the way through a round.
func comparisons(loop *vcgen.Loop) (found []*formula.Term) {
	var guards []*formula.Term
	for h := loop.Next.Path; h.Len() > loop.Before.Path.Len(); h = h.Earlier {
		if h.Guard {
			guards = append(guards, h.Formula)
		}
	}
	slices.Reverse(guards)
	formula.Walk(func(t *formula.Term) bool {
		compares := t.Op == formula.OpLt || t.Op == formula.OpLe || t.Op == formula.OpEq && t.Args[0].Sort == formula.IntSort
		if compares && t.Closed() && !isUnknown(t.Args[0]) && len(found) < maxComparisons {
			found = append(found, t)
		}
		return !compares
	}, guards...)
	return found
}

// measures returns the distances that a loop's tests keep from being negative.
func measures(loop *vcgen.Loop) (guesses []*formula.Term) {
	for _, comparison := range comparisons(loop) {
		x, y := comparison.Args[0], comparison.Args[1]
		if guesses = append(guesses, formula.Sub(y, x)); comparison.Op == formula.OpEq {
			guesses = append(guesses, formula.Sub(x, y))
		}
	}
	return guesses
}

// describe returns the equations that hold between each pair of loops in lockstep.
func describe(couplings []lockstep, source *lang.Source) (lines []string) {
	for _, l := range couplings {
		if l.invariant == nil {
			continue
		}
		names, places := map[*formula.Term]*formula.Term{}, ""
		for side, loop := range []*vcgen.Loop{l.pair.Left, l.pair.Right} {
			for _, b := range loop.Forgotten {
				names[b.Value] = formula.Symbol(sideNames[side]+"."+b.Location.Name, b.Value.Sort)
			}
			line, column := source.Position(loop.Term.Span.Start)
			places += fmt.Sprintf("%s%d:%d", [...]string{"", " and "}[side], line, column)
		}
		var equations []string
		for _, conjunct := range l.invariant {
			if conjunct.Op == formula.OpEq {
				equations = append(equations, formula.Substitute(conjunct, names).String())
			}
		}
		lines = append(lines, "the loops at "+places+" are in lockstep, with "+cmp.Or(strings.Join(equations, ", "), "no equation"))
		lines = append(lines, describe(l.inner, source)...)
	}
	return lines
}
