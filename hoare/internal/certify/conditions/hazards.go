package conditions

// This file follows Hazards.v.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
)

// A hazard says that where the facts before hold, so must needed, or else code throws.
type hazard struct {
	before []term
	needed term
	thrown exit // with no label, it is an error
	at     lang.Span
}

// after works out the facts only if there is a hazard to put them before.
func after(facts func() []term, hazards []hazard) []hazard {
	if len(hazards) > 0 {
		known := facts()
		for i := range hazards {
			hazards[i].before = slices.Concat(known, hazards[i].before)
		}
	}
	return hazards
}

// A scope is where expressions and commands stand.
type scope struct {
	*generator
	old      store
	ghost    bool
	wanted   func(label) bool
	demanded func(f *lang.Function, args []term) []term
}

func (c scope) reader() reader { return reader{Program: c.Program, old: c.old} }

func (c scope) learnt(s store, exprs ...lang.Expr) []term {
	if c.ghost {
		return nil
	}
	return c.reader().passed(s, exprs...)
}

func (c scope) operatorHazard(guard guard, args []term, at lang.Span) hazard {
	needed, thrown := guard(c.Syntax, args)
	if c.ghost {
		thrown = exit{}
	}
	return hazard{needed: needed, thrown: thrown, at: at}
}

// hazards lists those of a tuple.
func (c scope) hazards(s store, exprs ...lang.Expr) (found []hazard) {
	for i, e := range exprs {
		c.spend(1)
		own := c.hazards(s, operands(e)...)
		own = append(own, after(func() []term { return c.learnt(s, operands(e)...) }, c.lastHazards(e, s))...)
		found = append(found, after(func() []term { return c.learnt(s, exprs[:i]...) }, own)...)
	}
	return found
}

// lastHazards lists those of e that come after its operands.
func (c scope) lastHazards(e lang.Expr, s store) (found []hazard) {
	r := c.reader()
	if guard := guardOf(e); guard != nil {
		return []hazard{c.operatorHazard(guard, r.values(operands(e), s), e.Where())}
	}
	for _, a := range r.alternatives(e, s) {
		found = append(found, after(func() []term { return []term{a.taken()} }, c.hazards(s, a.expr))...)
	}
	switch e := e.(type) {
	case *lang.Apply:
		return lists.Map(c.demanded(e.Function, r.values(e.Args, s)), func(goal term) hazard { return hazard{needed: goal, at: e.Span} })
	case *lang.Old:
		return c.hazards(mix(isBound, s, c.old), e.X)
	case *lang.Quantifier:
		i := c.arbitrary(e.Var.Name, e.Var.Type)
		found = c.hazards(s.update(e.Var, i), e.Body)
		if e.Lo == nil {
			return lists.Map(found, func(h hazard) hazard { h.thrown = exit{}; return h })
		}
		return after(func() []term {
			facts := []term{atMost(r.value(e.Lo, s), i), less(i, r.value(e.Hi, s))}
			if !c.ghost {
				facts = append(facts, r.reaches(e, s, i))
			}
			return facts
		}, found)
	}
	return found
}

// A reading gathers the hazards and the facts of a computation, in its order.
type reading struct {
	risks []hazard
	facts []term
}

func (c scope) indexing(r *reading, array, index term, at lang.Span) term {
	h := c.operatorHazard(inRange, []term{array, index}, at)
	h.before = slices.Clone(r.facts)
	r.risks, r.facts = append(r.risks, h), append(r.facts, h.needed)
	return node(formula.OpGet, array, index)
}

// put stores v at the given indices of a target's variable.
func (c scope) put(r *reading, target *lang.Target, indices []term, v term, s store) store {
	if len(indices) == 0 {
		return s.update(target.Var, v)
	}
	array, last := s.get(target.Var), len(indices)-1
	for _, index := range indices[:last] {
		array = c.indexing(r, array, index, target.Span)
	}
	c.indexing(r, array, indices[last], target.Span)
	return c.put(r, target, indices[:last], node(formula.OpSet, array, indices[last], v), s)
}
