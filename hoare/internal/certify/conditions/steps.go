package conditions

// This file follows Steps.v. A tuple is the list of its parts.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
)

// A label is an exception, or one of the jumps.
type label = *lang.Exception

var breaking, continuing, returning = new(lang.Exception), new(lang.Exception), new(lang.Exception)

// An exit is a label with its values. At a normal end it has only values.
type exit struct {
	label  label
	values []term
}

type point struct {
	facts   []term
	now     store
	written Footprint
	exit
}

type flow struct{ normal, early []point }

type (
	step   func(known []term, s store) flow
	sequel func(known []term, start store, points []point) flow
)

func endingIn(facts []term, s store, w Footprint, values ...term) flow {
	return flow{normal: []point{{facts, s, w, exit{values: values}}}}
}

func stop([]term, store) flow { return flow{} }

func (g *generator) impossible(known []term, _ store) flow {
	g.need(known, gallina.False, g.at)
	return flow{}
}

func give(values ...term) step {
	return func(_ []term, s store) flow { return endingIn(nil, s, nil, values...) }
}

func (g *generator) chooseAny(vars ...*lang.Var) step {
	return func(_ []term, s store) flow {
		return endingIn(nil, s, nil, lists.Map(vars, func(v *lang.Var) term { return g.arbitrary(v.Name, v.Type) })...)
	}
}

func (g *generator) abbreviate(name string, values []term) step {
	return func(_ []term, s store) flow { return endingIn(nil, s, nil, g.nameEach(name, values)...) }
}

func (g *generator) suppose(facts ...term) step {
	return func(_ []term, s store) flow { return endingIn(g.nameEach("fact", facts), s, nil) }
}

func (g *generator) require(goal term, at lang.Span) step {
	return func(known []term, s store) flow {
		named := g.named("goal", goal)
		g.need(known, named, at)
		return endingIn([]term{named}, s, nil)
	}
}

func (g *generator) write(w Footprint, next store) step {
	return func(_ []term, s store) flow {
		return endingIn(nil, w.renew(s, func(v *lang.Var) term { return g.named(v.Name, next.get(v)) }), w)
	}
}

func (g *generator) forget(w Footprint) step {
	return func(_ []term, s store) flow {
		g.spend(len(w) * len(w) / 16) // Coq compares each two
		next := w.renew(s, func(v *lang.Var) term { return g.arbitrary(v.Name, v.Type) })
		return endingIn(g.nameEach("frame", w.shapes(s, next)), next, w)
	}
}

func looking(at func(store) step) step {
	return func(known []term, s store) flow { return at(s)(known, s) }
}

func together(f, g flow) flow {
	return flow{slices.Concat(f.normal, g.normal), slices.Concat(f.early, g.early)}
}

func orElse(steps ...step) step {
	return func(known []term, s store) (all flow) {
		for _, one := range steps {
			all = together(all, one(known, s))
		}
		return all
	}
}

func (g *generator) resume(known []term, next func(exit) step, p point) flow {
	f := next(p.exit)(g.extend(known, p.facts), p.now)
	prefixed := func(q point) point {
		g.spend(1 + (len(q.facts)+len(q.written))/16)
		return point{slices.Concat(p.facts, q.facts), q.now, slices.Concat(p.written, q.written), q.exit}
	}
	return flow{lists.Map(f.normal, prefixed), lists.Map(f.early, prefixed)}
}

func (g *generator) join(start store, points []point) point {
	p := points[0]
	if len(points) == 1 {
		return p
	}
	q := g.join(start, points[1:])
	first := g.arbitrary("first", formula.BoolSort)
	either := func(name string, x, y term) term { return g.named(name, node(formula.OpIte, first, x, y)) }
	joined := point{written: slices.Concat(p.written, q.written)}
	joined.now = joined.written.renew(start, func(v *lang.Var) term { return either(v.Name, p.now.get(v), q.now.get(v)) })
	for i, v := range p.values {
		joined.values = append(joined.values, either("value", v, q.values[i]))
	}
	joined.facts = []term{either("reached", all(p.facts), all(q.facts))}
	return joined
}

func (g *generator) separately(next func(exit) step) sequel {
	return func(known []term, _ store, points []point) (all flow) {
		for _, p := range points {
			all = together(all, g.resume(known, next, p))
		}
		return all
	}
}

func (g *generator) jointly(next func(values []term) step) sequel {
	return func(known []term, start store, points []point) flow {
		if len(points) == 0 {
			return flow{}
		}
		return g.resume(known, func(x exit) step { return next(x.values) }, g.join(start, points))
	}
}

func ending(_ []term, _ store, points []point) flow   { return flow{normal: points} }
func escaping(_ []term, _ store, points []point) flow { return flow{early: points} }

func catching(l label, handler, others sequel) sequel {
	return func(known []term, start store, points []point) flow {
		var caught, passed []point
		for _, p := range points {
			if p.label == l {
				p.label = nil
				caught = append(caught, p)
			} else {
				passed = append(passed, p)
			}
		}
		return together(handler(known, start, caught), others(known, start, passed))
	}
}

func byCases(first step, normally, otherwise sequel) step {
	return func(known []term, s store) flow {
		f := first(known, s)
		return together(normally(known, s, f.normal), otherwise(known, s, f.early))
	}
}

// let is `let* values := first in next`.
func (g *generator) let(first step, next func(values []term) step) step {
	return byCases(first, g.jointly(next), escaping)
}

// inTurn is `let* _ := … in let* _ := … in last`.
func (g *generator) inTurn(first step, rest ...step) step {
	if len(rest) == 0 {
		return first
	}
	return g.let(first, func([]term) step { return g.inTurn(rest[0], rest[1:]...) })
}

func (g *generator) requireEach(goals []term) step {
	steps := append(lists.Map(goals, func(goal term) step { return g.require(goal, g.at) }), give())
	return g.inTurn(steps[0], steps[1:]...)
}

func (g *generator) branch(b term, yes, no step) step {
	return orElse(g.inTurn(g.suppose(b), yes), g.inTurn(g.suppose(not(b)), no))
}

func (c scope) raise(x exit) step {
	if !c.wanted(x.label) {
		return c.impossible
	}
	return func(_ []term, s store) flow { return flow{early: []point{{now: s, exit: x}}} }
}

// take faces each hazard, and then goes on with what was read.
func (c scope) take(r reading, values ...term) step {
	return func(known []term, s store) flow {
		var early []point
		for _, h := range r.risks {
			if h.thrown.label != nil && c.wanted(h.thrown.label) {
				early = append(early, point{facts: append(slices.Clone(h.before), not(h.needed)), now: s, exit: h.thrown})
			} else {
				c.need(slices.Concat(known, h.before), h.needed, h.at)
			}
		}
		return together(endingIn(c.nameEach("fact", r.facts), s, nil, values...), flow{early: early})
	}
}

func footprintOf(points []point) (w Footprint) {
	for _, p := range points {
		w = append(w, p.written...)
	}
	return w
}
