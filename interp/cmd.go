package interp

import (
	"fmt"
	"slices"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// commands compiles a sequence, without the ghost code that this mode skips.
func (c compiler) commands(cmds []lang.Cmd) []exec {
	c = c.nested()
	var list []exec
	for _, cmd := range cmds {
		switch enters := entersGhost(cmd); {
		case !enters && !c.ghost:
			list = append(list, c.command(cmd))
		case c.ghosts:
			ghost := c.nested()
			ghost.ghost, ghost.total = true, true
			list = append(list, c.lenient(cmd.Where(), []lang.Cmd{cmd}, ghost.command(cmd), !c.ghost))
		case c.mayAssume(cmd):
			list = append(list, passedOver(cmd.Where()))
		}
	}
	return list
}

func (c compiler) block(cmds []lang.Cmd) exec {
	list := c.commands(cmds)
	switch len(list) {
	case 1:
		return list[0]
	case 2:
		first, second := list[0], list[1]
		return func(r *run) signal {
			if s := first(r); s != next {
				return s
			}
			return second(r)
		}
	case 3:
		first, second, third := list[0], list[1], list[2]
		return func(r *run) signal {
			if s := first(r); s != next {
				return s
			}
			if s := second(r); s != next {
				return s
			}
			return third(r)
		}
	}
	return func(r *run) signal {
		for _, cmd := range list {
			if s := cmd(r); s != next {
				return s
			}
		}
		return next
	}
}

func (c compiler) command(cmd lang.Cmd) exec {
	c = c.nested()
	switch cmd := cmd.(type) {
	case *lang.Skip:
		return jump(&cmd.Span, next)
	case *lang.Break:
		return c.announced(JumpEvent, cmd, fixed("break"), jump(&cmd.Span, broke))
	case *lang.Continue:
		return c.announced(JumpEvent, cmd, fixed("continue"), jump(&cmd.Span, continued))
	case *lang.Return:
		return c.announced(JumpEvent, cmd, fixed("return"), jump(&cmd.Span, returned))
	case *lang.Assign:
		return c.assignShortcut(cmd, c.assign(cmd))
	case *lang.Call:
		return c.call(cmd)
	case *lang.If:
		return c.conditional(cmd)
	case *lang.While:
		return c.while(cmd)
	case *lang.For:
		return c.forLoop(cmd)
	case *lang.Throw:
		return c.throw(cmd)
	case *lang.Try:
		return c.try(cmd)
	case *lang.Assert:
		return c.assert(cmd)
	case *lang.Assume:
		return c.assume(cmd)
	case *lang.Read:
		return c.read(cmd)
	case *lang.Print:
		return c.print(cmd)
	case *lang.Ghost:
		return c.command(cmd.Cmd)
	}
	panic(fmt.Sprintf("interp: unexpected command %T", cmd))
}

//go:noinline
func jump(at *lang.Span, s signal) exec {
	return func(r *run) signal {
		r.tick(at)
		return s
	}
}

func (c compiler) conditional(cmd *lang.If) exec {
	c.nesting += len(cmd.Arms)
	var otherwise exec
	if len(cmd.Else) > 0 || c.trace {
		text := func(r *run) string { return r.code.excerpt(cmd.Arms[len(cmd.Arms)-1].Cond) + " is false" }
		otherwise = c.announced(BranchEvent, cmd, text, c.block(cmd.Else))
	}
	for _, a := range slices.Backward(cmd.Arms) {
		text := func(r *run) string { return r.code.excerpt(a.Cond) + " is true" }
		otherwise = c.branch(&cmd.Span, a.Cond, c.announced(BranchEvent, a, text, c.block(a.Body)), otherwise)
	}
	return otherwise
}

// branch compiles one arm of an if. All that follows it is otherwise, which may be nil.
//
//go:noinline
func (c compiler) branch(at *lang.Span, e lang.Expr, then, otherwise exec) exec {
	cond, raise := c.test(e), c.raiser()
	return c.branchShortcut(e, then, otherwise, func(r *run) signal {
		r.tick(at)
		switch holds := cond(r); {
		case r.failed:
			return raise(r)
		case holds:
			return then(r)
		case otherwise != nil:
			return otherwise(r)
		}
		return next
	})
}

func (c compiler) throw(cmd *lang.Throw) exec {
	args, raise, event := c.exprs(cmd.Args), c.raiser(), c.throwSite()
	return func(r *run) signal {
		r.tick(&cmd.Span)
		r.thrown.payload = r.thrown.payload[:0]
		for _, arg := range args {
			v := arg.get(r)
			r.thrown.payload = append(r.thrown.payload, value.Share(&v))
		}
		if r.failed {
			return raise(r)
		}
		r.thrown.exception, r.thrown.at = cmd.Exception, cmd.Span
		r.emit(event)
		return threw
	}
}

func (c compiler) try(cmd *lang.Try) exec {
	type handler struct {
		*lang.Handler
		body  exec
		event *site
	}
	body := c.block(cmd.Body)
	handlers := make([]handler, len(cmd.Handlers))
	for i, h := range cmd.Handlers {
		inside := c.binding(h.Binds...)
		text := func(r *run) string { return "catch " + r.thrown.String() }
		handlers[i] = handler{h, inside.block(h.Body), inside.site(CatchEvent, h, text)}
	}
	catching := func(r *run) signal {
		r.tick(&cmd.Span)
		s := body(r)
		if s != threw {
			return s
		}
		for i := range handlers {
			if h := &handlers[i]; h.Exception == r.thrown.exception {
				r.bindPayload(h.Binds)
				r.emit(h.event)
				r.thrown.exception = nil
				return h.body(r)
			}
		}
		return threw
	}
	if len(cmd.Finally) == 0 {
		return catching
	}
	return c.finally(cmd, catching)
}

func (r *run) bindPayload(binds []*lang.Var) {
	for i, v := range binds {
		r.frame[v.Slot] = r.thrown.payload[i]
	}
}

func (c compiler) finally(cmd *lang.Try, body exec) exec {
	cleanup := c.announced(FinallyEvent, cmd, fixed("finally"), c.block(cmd.Finally))
	kept := c.routine.hide(c.maxPayload)
	return func(r *run) signal {
		pending := body(r)
		if pending == undecided {
			return undecided
		}
		exception, at, waiting := r.thrown.exception, r.thrown.at, r.waiting
		if pending == threw {
			if r.code.trace {
				r.waiting = r.exception(newExporter())
			}
			copy(r.frame[kept:], r.thrown.payload)
			r.thrown.exception = nil
		}
		s := cleanup(r)
		if r.waiting = waiting; s != next {
			return s
		}
		if pending == threw {
			payload := r.frame[kept:][:len(exception.Payload)]
			r.thrown = thrown{exception, append(r.thrown.payload[:0], payload...), at}
		}
		return pending
	}
}
