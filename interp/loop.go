package interp

import (
	"math"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A loopWatch is what checking and tracing add to a loop. It is nil if they add nothing.
type loopWatch struct {
	invariants         annotation
	measure            *measure
	guard, round, exit *site
}

func (c compiler) watch(loop lang.Cmd, invariants []lang.Expr, decreases *lang.Measure, state func(*run, bool) string) *loopWatch {
	if !c.trace && (!c.check || len(invariants) == 0 && decreases == nil) {
		return nil
	}
	w := &loopWatch{
		guard: c.site(GuardEvent, loop, fixed("loop head")),
		round: c.site(RoundEvent, loop, func(r *run) string { return state(r, true) }),
		exit:  c.site(ExitEvent, loop, func(r *run) string { return state(r, false) }),
	}
	if c.check {
		w.invariants = c.annotation(invariants...)
		if decreases != nil {
			w.measure = newMeasure(c.routine, decreases)
			w.measure.compile(c)
		}
	}
	return w
}

func (w *loopWatch) beforeGuard(r *run, first bool) {
	r.emit(w.guard)
	if first {
		w.invariants.demand(r, lang.InvariantOnEntry, "the invariant is false on entry")
		return
	}
	w.invariants.demand(r, lang.InvariantPreserved, "the invariant is false after a round")
	if m := w.measure; m != nil {
		m.take(r, m.latest)
		m.demandDecrease(r, m.Span, len(m.Parts))
	}
}

func (w *loopWatch) afterGuard(r *run, holds bool) {
	if !holds {
		r.emit(w.exit)
		return
	}
	r.emit(w.round)
	if m := w.measure; m != nil {
		m.take(r, m.earlier)
	}
}

// leaving returns how a loop ends whose body ended with s, which is not next or continued.
func leaving(s signal) signal {
	if s == broke {
		return next
	}
	return s
}

func (c compiler) while(cmd *lang.While) exec {
	c.repeats = true
	cond, body, raise := c.test(cmd.Cond), c.commands(cmd.Body), c.raiser()
	watch := c.watch(cmd, cmd.Invariants, cmd.Decreases, func(r *run, holds bool) string {
		return "while: " + r.code.excerpt(cmd.Cond) + " is " + value.Bool(holds).String()
	})
	quick := c.relation(cmd.Cond)
	return func(r *run) signal {
		for first := true; ; first = false {
			r.tick(&cmd.Span)
			if watch != nil {
				watch.beforeGuard(r, first)
			}
			var holds, decided bool
			if quick != nil {
				m, n, small := quick.sides(quick.x.in(r), quick.y.in(r))
				holds, decided = quick.accept.holds(m, n), small
			}
			if !decided {
				if holds = cond(r); r.failed {
					return raise(r)
				}
			}
			if watch != nil {
				watch.afterGuard(r, holds)
			}
			if !holds {
				return next
			}
			for _, step := range body {
				if s := step(r); s == continued {
					break
				} else if s != next {
					return leaving(s)
				}
			}
		}
	}
}

func (c compiler) forLoop(cmd *lang.For) exec {
	from, to, raise, slot := c.expr(cmd.Lo), c.expr(cmd.Hi), c.raiser(), cmd.Var.Slot
	c = c.binding(cmd.Var)
	c.repeats = true
	body := c.commands(cmd.Body)
	watch := c.watch(cmd, cmd.Invariants, nil, func(r *run, holds bool) string {
		if !holds {
			return "for: done"
		}
		return "for: " + cmd.Var.Name + " = " + value.Abridge(r.frame[slot])
	})
	return func(r *run) signal {
		i, hi := from.get(r), to.get(r)
		if r.failed {
			return raise(r)
		}
		quickEnd, small := hi.Int64()
		if !small {
			quickEnd = math.MinInt64
		}
		for first := true; ; first = false {
			r.tick(&cmd.Span)
			r.frame[slot] = i
			holds := true
			if n, small := i.Int64(); small && n < quickEnd {
				i = value.Int(n + 1)
			} else if holds = value.Cmp(i, hi) < 0; holds {
				i = r.successor(&cmd.Span, i)
			}
			if watch != nil {
				watch.beforeGuard(r, first)
				watch.afterGuard(r, holds)
			}
			if !holds {
				return next
			}
			for _, step := range body {
				if s := step(r); s == continued {
					break
				} else if s != next {
					return leaving(s)
				}
			}
		}
	}
}
