package conditions

// This file follows Conditions.v.

import (
	"fmt"
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
)

// A body is the scope of commands.
type body struct {
	scope
	*cycle
}

func (g *generator) setting(v *lang.Var, value func(store) term) step {
	return looking(func(s store) step { return g.write(wholly(v), s.update(v, value(s))) })
}

func land(l label, c step) step { return byCases(c, ending, catching(l, ending, escaping)) }

func streams(w Footprint, before, after store) (facts []term) {
	if read := after.get(consumed); w.touches(consumed) {
		facts = append(facts, atMost(before.get(consumed), read), atMost(read, length(after.get(inputs))))
	}
	if a, b := after.get(outputs), before.get(outputs); w.touches(outputs) {
		k := gallina.Bound("k", formula.IntSort)
		same := node(formula.OpEq, node(formula.OpGet, a, k), node(formula.OpGet, b, k))
		facts = append(facts, atMost(length(b), length(a)), node(formula.OpForall, k, same, zero, length(b)))
	}
	return facts
}

// repeat leaves out Coq's check of the frame, which a rehearsal cannot fail.
func (c body) repeat(invariants, measure func(store) []term, round step) step {
	return looking(func(start store) step {
		w := footprintOf(c.rehearse(func() flow { return round(nil, start) }).normal)
		kept := func(s store) []term { return append(streams(w, start, s), invariants(s)...) }
		return c.inTurn(c.requireEach(kept(start)), c.forget(w), looking(func(head store) step {
			return c.inTurn(c.suppose(kept(head)...), round, looking(func(next store) step {
				goals := kept(next)
				if c.total || c.ghost {
					goals = append(goals, decreasing(measure(head), measure(next)))
				}
				return c.inTurn(c.requireEach(goals), stop)
			}))
		}))
	})
}

func (c body) loop(invariants, measure func(store) []term, test step, cmds []lang.Cmd, last step) step {
	round := c.let(test, func(b []term) step {
		return c.branch(b[0], c.inTurn(land(continuing, c.block(cmds)), last), c.raise(exit{label: breaking}))
	})
	return land(breaking, c.repeat(invariants, measure, round))
}

// evaluating takes the value of a tuple in the store view.
func (c scope) evaluating(view store, exprs ...lang.Expr) step {
	return func(known []term, s store) flow {
		return c.take(reading{c.hazards(view, exprs...), c.learnt(view, exprs...)}, c.reader().values(exprs, view)...)(known, s)
	}
}

func (c scope) computing(exprs ...lang.Expr) step {
	return looking(func(s store) step { return c.evaluating(s, exprs...) })
}

// A claim is a conjunct with the store that it sees.
type claim struct {
	view store
	expr lang.Expr
}

func claims(view store, clauses ...lang.Expr) []claim {
	return lists.Map(conjuncts(clauses...), func(e lang.Expr) claim { return claim{view, e} })
}

func (c scope) establish(claims []claim) step {
	if len(claims) == 0 {
		return give()
	}
	c.ghost = true
	first := claims[0]
	return c.let(c.evaluating(first.view, first.expr), func(b []term) step {
		return c.inTurn(c.require(b[0], first.expr.Where()), c.establish(claims[1:]))
	})
}

func (c scope) indexingStep(before store, targets []*lang.Target) step {
	if len(targets) == 0 {
		return give()
	}
	first := give()
	for _, index := range targets[0].Indices {
		first = c.inTurn(first, c.evaluating(before, index), give())
	}
	if len(targets) == 1 {
		return first
	}
	return c.inTurn(first, c.indexingStep(before, targets[1:]))
}

// producing gives the right side of an assignment, or a condition.
func (c scope) producing(exprs ...lang.Expr) step {
	if len(exprs) > 1 {
		return c.let(c.producing(exprs[0]), func(first []term) step {
			return c.let(c.producing(exprs[1:]...), func(rest []term) step { return give(slices.Concat(first, rest)...) })
		})
	}
	if _, chooses := exprs[0].(*lang.Choice); chooses {
		return c.chooseAny(&lang.Var{Name: "choice", Type: exprs[0].Type()})
	}
	return c.computing(exprs[0])
}

func (c scope) reading(s store) step {
	all, next := s.get(inputs), s.get(consumed)
	advance := c.setting(consumed, func(store) term { return node(formula.OpAdd, next, one) })
	return c.branch(less(next, length(all)),
		c.inTurn(advance, give(node(formula.OpGet, all, next))), c.raise(exit{label: c.Syntax.Exceptions[lang.EndOfInput]}))
}

func (c scope) assign(targets []*lang.Target, source step) step {
	return looking(func(before store) step {
		return c.inTurn(c.indexingStep(before, targets), c.let(source, func(values []term) step {
			return looking(func(s store) step {
				var r reading
				var w Footprint
				for i, target := range targets {
					s = c.put(&r, target, c.reader().values(target.Indices, before), values[i], s)
					w = append(w, Touch{target.Var, len(target.Indices)})
				}
				return c.inTurn(c.take(r), c.write(w, s))
			})
		}))
	})
}

func (c body) block(cmds []lang.Cmd) step {
	if len(cmds) == 0 {
		return give()
	}
	// A command's step is made only when it is reached, at its place in the source.
	steps := lists.Map(cmds, func(cmd lang.Cmd) step {
		return func(known []term, s store) flow {
			defer func(outer lang.Span) { c.at = outer }(c.at)
			c.at = cmd.Where()
			return c.command(cmd)(known, s)
		}
	})
	return c.inTurn(steps[0], steps[1:]...)
}

func (c body) command(cmd lang.Cmd) step {
	r := c.reader()
	switch cmd := cmd.(type) {
	case *lang.Skip:
		return give()
	case *lang.Break:
		return c.raise(exit{label: breaking})
	case *lang.Continue:
		return c.raise(exit{label: continuing})
	case *lang.Return:
		return c.raise(exit{label: returning})
	case *lang.Assign:
		return c.assign(cmd.Targets, c.producing(cmd.Values...))
	case *lang.Call:
		c.ghost = c.ghost || cmd.Proc.Kind == lang.Lemma
		return c.assign(cmd.Targets, c.let(c.computing(cmd.Args...), func(args []term) step { return c.calling(cmd.Proc, args) }))
	case *lang.Read:
		return c.assign([]*lang.Target{cmd.Target}, looking(c.reading))
	case *lang.If:
		return c.conditional(cmd.Arms, cmd.Else)
	case *lang.While:
		return c.loop(func(s store) []term { return r.truths(cmd.Invariants, s) }, func(s store) []term { return r.measure(cmd.Decreases, s) },
			c.producing(cmd.Cond), cmd.Body, give())
	case *lang.For:
		return c.let(c.computing(cmd.Lo, cmd.Hi), func(bounds []term) step {
			return c.let(c.abbreviate("bound", bounds), func(bounds []term) step { return c.counting(cmd, bounds[0], bounds[1]) })
		})
	case *lang.Throw:
		return c.let(c.computing(cmd.Args...), func(values []term) step { return c.raise(exit{cmd.Exception, values}) })
	case *lang.Try:
		return c.try(cmd)
	case *lang.Assert:
		return looking(func(s store) step { return c.establish(claims(s, cmd.Cond)) })
	case *lang.Assume:
		c.ghost = true
		return c.let(c.computing(cmd.Cond), func(b []term) step { return c.suppose(b...) })
	case *lang.Print:
		return c.print(cmd.Args)
	case *lang.Ghost:
		c.ghost = true
		return c.command(cmd.Cmd)
	}
	panic(fmt.Sprintf("conditions: no step of %T", cmd))
}

func (c body) conditional(arms []*lang.Arm, otherwise []lang.Cmd) step {
	if len(arms) == 0 {
		return c.block(otherwise)
	}
	return c.let(c.producing(arms[0].Cond), func(b []term) step {
		return c.branch(b[0], c.block(arms[0].Body), c.conditional(arms[1:], otherwise))
	})
}

func (c body) counting(loop *lang.For, lo, hi term) step {
	invariants := func(s store) []term {
		i := s.get(loop.Var)
		inRange := []term{atMost(lo, i), node(formula.OpOr, atMost(i, hi), node(formula.OpEq, i, lo))}
		return append(inRange, c.reader().truths(loop.Invariants, s)...)
	}
	left := func(s store) []term { return []term{node(formula.OpSub, hi, s.get(loop.Var))} }
	test := looking(func(s store) step { return give(less(s.get(loop.Var), hi)) })
	advance := c.setting(loop.Var, func(s store) term { return node(formula.OpAdd, s.get(loop.Var), one) })
	return c.inTurn(c.setting(loop.Var, func(store) term { return lo }), c.loop(invariants, left, test, loop.Body, advance))
}

func (c body) try(cmd *lang.Try) step {
	handled := c
	if len(cmd.Finally) > 0 {
		handled.wanted = func(label) bool { return true }
	}
	tried, handling := handled, sequel(escaping)
	tried.wanted = func(l label) bool {
		return handled.wanted(l) || slices.ContainsFunc(cmd.Handlers, func(h *lang.Handler) bool { return h.Exception == l })
	}
	for _, h := range slices.Backward(cmd.Handlers) {
		handling = catching(h.Exception, c.jointly(func(values []term) step {
			bind := looking(func(s store) step { return c.write(wholly(h.Binds...), s.bind(h.Binds, values)) })
			return c.inTurn(bind, handled.block(h.Body))
		}), handling)
	}
	whole := byCases(tried.block(cmd.Body), ending, handling)
	if len(cmd.Finally) == 0 {
		return whole
	}
	last := c.block(cmd.Finally)
	return byCases(whole, c.jointly(func([]term) step { return last }), c.separately(func(x exit) step { return c.inTurn(last, c.raise(x)) }))
}

func (c scope) print(args []lang.Expr) step {
	args = slices.DeleteFunc(slices.Clone(args), func(e lang.Expr) bool { _, isText := e.(*lang.Text); return isText })
	return c.let(c.computing(args...), func(values []term) step {
		return c.setting(outputs, func(s store) term {
			printed := s.get(outputs)
			for _, v := range values {
				if v.Sort() == formula.IntSort {
					printed = node(formula.OpAppend, printed, v)
				}
			}
			return printed
		})
	})
}
