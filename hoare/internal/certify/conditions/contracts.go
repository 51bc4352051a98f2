package conditions

// This file follows Contracts.v, and the demands of Functions.v.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
)

// A cycle is the procedures that are proved together, seen from one of them.
type cycle struct {
	members []*Contract
	total   bool
	bound   []term // the measure of that one
}

// Variables returns those whose values are arbitrary where a procedure starts.
func (p *Program) Variables(proc *lang.Proc) Footprint {
	return wholly(slices.Concat([]*lang.Var{inputs, consumed, outputs}, p.Syntax.Globals, proc.Vars)...).globalPart()
}

// Contracts works out what each procedure of a cycle writes.
func (p *Program) Contracts(basis Basis, procs []*lang.Proc) ([]*Contract, error) {
	members := lists.Map(procs, func(proc *lang.Proc) *Contract { return &Contract{Proc: proc, Streaming: p.streaming(proc)} })
	_, err := p.generate(basis, lang.Span{}, func(g *generator) {
		for grown := true; grown; {
			grown = false
			for _, c := range members {
				f := g.rehearse(func() flow {
					args := g.chooseAny(c.Proc.Params...)(nil, nil).normal[0].values
					return g.bodyOf(c.Proc, &cycle{members: members}).invoking(c.Proc, args)(nil, store{})
				})
				if w := footprintOf(slices.Concat(f.normal, f.early)); !w.within(c.Writes) {
					c.Writes, grown = slices.Concat(c.Writes, w).distinct(), c.Proc.Cycle != 0
				}
			}
		}
	})
	return members, err
}

// streaming reports whether anything in the program needs what is known of the
// streams where proc starts. Of the output, only the main program knows anything.
func (p *Program) streaming(proc *lang.Proc) bool {
	return p.usesInput || p.usesOutputs && proc == p.Syntax.Main
}

func (p *Program) findStreams() {
	for _, proc := range append(slices.Clip(p.Syntax.Procs), p.Syntax.Main) {
		lang.Inspect(proc, func(n lang.Node) bool {
			switch n := n.(type) {
			case *lang.Read:
				p.usesInput = true
			case *lang.ApplyBuiltin:
				p.usesInput = p.usesInput || n.Builtin == lang.Inputs || n.Builtin == lang.Consumed
				p.usesOutputs = p.usesOutputs || n.Builtin == lang.Outputs
			}
			return true
		})
	}
}

func entry(proc *lang.Proc, args []term, s store) store {
	return mix(isGlobal, s, nil).bind(proc.Params, args)
}

func (g *generator) precondition(c *Contract, args []term, s store) (facts []term) {
	switch read := s.get(consumed); {
	case !c.Streaming:
	case c.Proc.Kind == lang.MainProgram:
		facts = []term{node(formula.OpEq, read, zero), node(formula.OpEq, length(s.get(outputs)), zero)}
	default:
		facts = []term{atMost(zero, read), atMost(read, length(s.get(inputs)))}
	}
	start := entry(c.Proc, args, s)
	return append(facts, reader{Program: g.Program, old: start}.truths(c.Proc.Requires, start)...)
}

func (g *generator) measureOf(proc *lang.Proc, args []term, s store) []term {
	start := entry(proc, args, s)
	return reader{Program: g.Program, old: start}.measure(proc.Decreases, start)
}

func declared(proc *lang.Proc, l label) bool {
	return slices.ContainsFunc(proc.Throws, func(clause *lang.ThrowsClause) bool { return clause.Exception == l })
}

// promised returns the conjuncts that speak of an end.
func promised(proc *lang.Proc, args []term, x exit, after store) (all []claim) {
	view := entry(proc, args, after)
	if x.label == nil {
		return claims(view.bind(proc.Results, x.values), proc.Ensures...)
	}
	for _, clause := range proc.Throws {
		if clause.Exception == x.label && clause.Cond != nil {
			all = append(all, claims(view.bind(clause.Binds, x.values), clause.Cond)...)
		}
	}
	return all
}

func (c body) relying(callee *Contract, args []term, recursive bool) step {
	proc := callee.Proc
	return looking(func(s store) step {
		goals, r := c.precondition(callee, args, s), reader{Program: c.Program, old: entry(proc, args, s)}
		if recursive && c.total {
			goals = append(goals, decreasing(c.bound, c.measureOf(proc, args, s)))
		}
		return c.inTurn(c.requireEach(goals), c.forget(callee.Writes), looking(func(after store) step {
			knowing := func(x exit) step {
				facts := lists.Map(promised(proc, args, x, after), func(q claim) term { return r.value(q.expr, q.view) })
				return c.suppose(append(streams(callee.Writes, s, after), facts...)...)
			}
			ends := lists.Map(proc.Throws, func(clause *lang.ThrowsClause) step {
				e := clause.Exception
				payload := lists.Map(e.Payload, func(t lang.Type) *lang.Var { return &lang.Var{Name: e.Name, Type: t} })
				return c.let(c.chooseAny(payload...), func(v []term) step { return c.inTurn(knowing(exit{e, v}), c.raise(exit{e, v})) })
			})
			normally := c.let(c.chooseAny(proc.Results...), func(v []term) step { return c.inTurn(knowing(exit{values: v}), give(v...)) })
			return orElse(append(ends, normally)...)
		}))
	})
}

func (c body) invoking(proc *lang.Proc, args []term) step {
	return func(known []term, caller store) flow {
		c.old = entry(proc, args, caller)
		f := land(returning, c.block(proc.Body))(known, c.old)
		back := func(q point) point {
			if q.label == nil {
				q.values = lists.Map(proc.Results, q.now.get)
			}
			return point{q.facts, mix(isGlobal, q.now, caller), q.written.globalPart(), q.exit}
		}
		return flow{lists.Map(f.normal, back), lists.Map(f.early, back)}
	}
}

func (c body) calling(proc *lang.Proc, args []term) step {
	its := func(contract *Contract) bool { return contract.Proc == proc }
	return c.let(c.abbreviate("argument", args), func(args []term) step {
		call := step(c.impossible)
		if i := slices.IndexFunc(c.basis.Proved, its); i >= 0 {
			call = c.relying(c.basis.Proved[i], args, false)
		} else if i := slices.IndexFunc(c.members, its); i >= 0 {
			call = c.relying(c.members[i], args, true)
		} else if slices.Contains(c.basis.Inlined, proc) {
			call = c.invoking(proc, args)
		}
		return c.let(call, func(results []term) step { return give(results...) })
	})
}

// demanded returns what an application must meet. One within the cycle must lower the measure from bound.
func (g *generator) demanded(cycle []*lang.Function, bound []term) func(*lang.Function, []term) []term {
	return func(f *lang.Function, args []term) []term {
		s := store{}.bind(f.Params, args)
		r := reader{Program: g.Program, old: s}
		switch {
		case slices.Contains(g.basis.Defined, f):
			return r.truths(f.Requires, s)
		case slices.Contains(cycle, f):
			return append(r.truths(f.Requires, s), decreasing(bound, r.measure(f.Decreases, s)))
		}
		return []term{gallina.False}
	}
}

func (g *generator) bodyOf(proc *lang.Proc, in *cycle) body {
	wanted := func(l label) bool { return l == breaking || l == continuing || l == returning || declared(proc, l) }
	return body{scope{generator: g, ghost: proc.Kind == lang.Lemma, wanted: wanted, demanded: g.demanded(nil, nil)}, in}
}

// OfProcedure returns the conditions of one member of a cycle. Each of variables is arbitrary at its start.
func (p *Program) OfProcedure(basis Basis, members []*Contract, total bool, variables Footprint, own *Contract) (Conditions, error) {
	proc := own.Proc
	return p.generate(basis, proc.Span, func(g *generator) {
		g.inTurn(g.forget(variables), g.let(g.chooseAny(proc.Params...), func(args []term) step {
			return looking(func(s store) step {
				c := g.bodyOf(proc, &cycle{members, total, g.measureOf(proc, args, s)})
				c.old = entry(proc, args, s)
				meeting := func(x exit) step {
					if x.label != nil && !declared(proc, x.label) {
						return g.impossible
					}
					return looking(func(after store) step {
						return g.inTurn(g.requireEach(streams(own.Writes, s, after)), c.establish(promised(proc, args, x, after)))
					})
				}
				normally := g.jointly(func(results []term) step { return meeting(exit{values: results}) })
				return g.inTurn(g.suppose(g.precondition(own, args, s)...), byCases(c.invoking(proc, args), normally, g.separately(meeting)))
			})
		}))(nil, store{})
	})
}

// OfFunction returns the conditions of one member of a cycle of functions.
func (p *Program) OfFunction(basis Basis, cycle []*lang.Function, f *lang.Function) (Conditions, error) {
	return p.generate(basis, f.Span, func(g *generator) {
		g.let(g.chooseAny(f.Params...), func(args []term) step {
			s := store{}.bind(f.Params, args)
			r := reader{Program: p, old: s}
			c := scope{generator: g, old: s, ghost: true, demanded: g.demanded(cycle, r.measure(f.Decreases, s))}
			return g.inTurn(g.suppose(r.truths(f.Requires, s)...), c.evaluating(s, f.Body))
		})(nil, store{})
	})
}
