package core

// This file proves facts about the loops of an equiv, by induction on their rounds.
//
// Two loops are in lockstep under an invariant if it holds when both are
// entered, makes one go on exactly when the other does, and is kept by a round
// of each. Then both run for ever or both have the same last round, so the
// invariant holds between the states that their symbols stand for. A loop on its
// own is the same rule with one side left out.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
)

// A Scope is a list of loops on each side, with what has been shown of them.
type Scope struct {
	product *vcgen.Product
	loops   [2][]*vcgen.Loop
	given   []*formula.Term // of what comes before them
	shown   []loopFact
}

// Places pick a loop from each list of a Scope, or None.
type Places [2]int

// None is the place of a side that takes no part.
const None = -1

// A loopFact is true of the last rounds of some loops, and of the loops inside them.
type loopFact struct {
	at   Places
	fact *formula.Term
}

// Count returns the number of loops on each side.
func (s *Scope) Count() (left, right int) { return len(s.loops[0]), len(s.loops[1]) }

func (s *Scope) facts() (all []*formula.Term) {
	for _, l := range s.shown {
		all = append(all, l.fact)
	}
	return all
}

// A Coupling is one loop, or one of each side, on the way to an invariant.
type Coupling struct {
	scope   *Scope
	at      Places
	loops   []*vcgen.Loop
	inner   [2][]*vcgen.Loop
	given   []*formula.Term
	entry   Checkpoint
	settled map[any]bool // the symbols and functions that a round starts with
}

// Couple begins an induction. It returns nil if a loop never has a second round.
func (s *Scope) Couple(at Places) *Coupling {
	c := &Coupling{scope: s, at: at, given: slices.Clone(s.given), settled: map[any]bool{}}
	// An induction over every round cannot use what is true only of the last,
	// nor of any loop that comes after it.
	for _, l := range s.shown {
		if (l.at[0] == None || l.at[0] < at[0]) && (l.at[1] == None || l.at[1] < at[1]) {
			c.given = append(c.given, l.fact)
		}
	}
	var settled []*formula.Term
	bindings := s.product.Start.State.Since(nil)
	for side, place := range at {
		if place == None {
			continue
		}
		loop := s.loops[side][place]
		if loop.Next == nil {
			return nil
		}
		c.loops, c.inner[side] = append(c.loops, loop), loop.Inner
		settled, bindings = append(settled, loop.Before.Path.Formulas()...), slices.Concat(bindings, loop.Forgotten, loop.Before.State.Since(nil))
	}
	for _, b := range bindings {
		settled = append(settled, b.Value)
	}
	formula.Walk(func(t *formula.Term) bool {
		c.settled[t], c.settled[t.Func] = true, true
		return true
	}, settled...)
	c.entry = c.checkpoint(c.given, entered)
	return c
}

// Loops returns the one or two that take part.
func (c *Coupling) Loops() []*vcgen.Loop { return slices.Clone(c.loops) }

// Admits reports whether t is determined where a round starts. A symbol that is
// made inside or after a round has no one value throughout the induction.
func (c *Coupling) Admits(t *formula.Term) bool {
	admitted := t.Closed()
	formula.Walk(func(u *formula.Term) bool {
		admitted = admitted && (u.Op != formula.OpSymbol || c.settled[u]) &&
			(u.Op != formula.OpApply || c.settled[u.Func] || c.scope.product.Functions[u.Func])
		return admitted
	}, t)
	return admitted
}

// A Checkpoint is a point of each loop at which an invariant must hold.
type Checkpoint struct {
	known  *evidence.Facts
	values map[*formula.Term]*formula.Term // of the symbols of a round
}

func entered(l *vcgen.Loop) vcgen.Point    { return l.Before }
func goingOn(l *vcgen.Loop) vcgen.Point    { return *l.Next }
func afterRound(l *vcgen.Loop) vcgen.Point { return vcgen.Point{Path: l.Round} }

func (c *Coupling) checkpoint(assumed []*formula.Term, at func(*vcgen.Loop) vcgen.Point) Checkpoint {
	values := map[*formula.Term]*formula.Term{}
	for _, loop := range c.loops {
		for _, b := range loop.Forgotten {
			values[b.Value] = at(loop).State.Get(b.Location)
		}
	}
	first, last := c.loops[0], c.loops[len(c.loops)-1]
	return Checkpoint{evidence.NewFacts(slices.Concat(assumed, vcgen.Together(at(first).Path, at(last).Path))...), values}
}

// Value returns what t, which speaks of the start of a round, is at p.
func (p Checkpoint) Value(t *formula.Term) *formula.Term { return formula.Substitute(t, p.values) }

// Holds returns the problem whether claims hold at p.
func (p Checkpoint) Holds(claims ...*formula.Term) evidence.Problem {
	goals := make([]*formula.Term, len(claims))
	for i, claim := range claims {
		goals[i] = p.Value(claim)
	}
	return p.known.Imply(goals...)
}

// Entry is where the loops are entered.
func (c *Coupling) Entry() Checkpoint { return c.entry }

// reached says that every loop gets to a point.
func (c *Coupling) reached(at func(*vcgen.Loop) vcgen.Point) (each []*formula.Term) {
	for _, loop := range c.loops {
		each = append(each, at(loop).Path.Reached())
	}
	return each
}

// A Round is the step of an induction: one round of each loop, from a state that
// meets an invariant. Each of its problems knows what had been shown of the
// Inner loops when it was first asked for.
type Round struct {
	*Coupling
	invariant []*formula.Term
	inside    *Scope
	next      Checkpoint
	lockstep  evidence.Problem
}

// Assume begins the step for an invariant, given by its conjuncts.
func (c *Coupling) Assume(invariant []*formula.Term) *Round {
	inner := &Scope{product: c.scope.product, loops: c.inner, given: slices.Concat(c.given, invariant)}
	return &Round{Coupling: c, invariant: slices.Clone(invariant), inside: inner}
}

// Inner returns the loops directly inside the round.
func (r *Round) Inner() *Scope { return r.inside }

func (r *Round) assumed() []*formula.Term { return slices.Concat(r.inside.given, r.inside.facts()) }

// Next is where another round of each loop starts.
func (r *Round) Next() Checkpoint {
	if r.next.known == nil {
		r.next = r.checkpoint(r.assumed(), goingOn)
	}
	return r.next
}

// Lockstep returns the problem whether one loop goes on just if the other does.
func (r *Round) Lockstep() evidence.Problem {
	if r.lockstep.Facts() == nil {
		goOn := r.reached(goingOn)
		r.lockstep = r.checkpoint(r.assumed(), afterRound).known.Imply(formula.Eq(goOn[0], goOn[len(goOn)-1]))
	}
	return r.lockstep
}

// Decreases returns the problem whether an integer that is not negative falls in each round.
func (r *Round) Decreases(measure *formula.Term) evidence.Problem {
	next := r.Next()
	return next.known.Imply(formula.And(formula.Le(formula.Zero, measure), formula.Lt(next.Value(measure), measure)))
}

// Conclude reports whether the induction is complete, and if so adds its fact to
// the Scope. With a measure that Decreases, the loops also have a last round.
func (r *Round) Conclude(shown *evidence.Ledger, measure *formula.Term) bool {
	if slices.ContainsFunc(r.invariant, func(t *formula.Term) bool { return !r.Admits(t) }) ||
		!shown.Shows(r.entry.Holds(r.invariant...)) || !shown.Shows(r.Next().Holds(r.invariant...)) ||
		len(r.loops) > 1 && !shown.Shows(r.Lockstep()) {
		return false
	}
	facts := slices.Concat(r.invariant, r.inside.facts())
	if measure != nil && r.Admits(measure) && shown.Shows(r.Decreases(measure)) {
		facts = append(facts, formula.Not(formula.And(r.reached(goingOn)...)))
	}
	r.scope.shown = append(r.scope.shown, loopFact{r.at, formula.Implies(formula.And(r.reached(entered)...), formula.And(facts...))})
	return true
}
