package interp

import (
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A callSite is what calls of procedures and of functions share.
type callSite struct {
	at     lang.Span
	callee *routine
	args   []argument
	// compared is how many parts of the caller's measure are passed, to be
	// compared with the callee's.
	compared int
}

type argument struct {
	operand
	into int
}

func (c compiler) callSite(at lang.Span, callee *routine, args []lang.Expr) *callSite {
	c.maxNesting = max(c.maxNesting, c.nesting)
	site := &callSite{at: at, callee: callee}
	for i, arg := range args {
		site.args = append(site.args, argument{*c.expr(arg), i})
	}
	caller := c.routine
	recursive := caller.cycle != 0 && caller.cycle == callee.cycle && (caller.proc == nil) == (callee.proc == nil)
	if recursive && caller.measure != nil && callee.measure != nil {
		site.compared = min(len(caller.measure.Parts), len(callee.measure.Parts))
		for i := range site.compared {
			site.args = append(site.args, argument{operand{slot: caller.measure.latest + i}, callee.measure.earlier + i})
		}
	}
	return site
}

// pushFrame returns the callee's frame with the arguments in it. The caller
// gives it back by decrementing r.top.
func (site *callSite) pushFrame(r *run) []Value {
	initial := site.callee.initial
	if r.top == len(r.frames) {
		r.frames = append(r.frames, nil)
	}
	frame := r.frames[r.top]
	if len(frame) < len(initial) {
		r.growFrame(site)
		frame = r.frames[r.top]
	}
	r.top++
	for i := site.callee.params; i < len(initial); i++ {
		frame[i] = initial[i]
	}
	for i := range site.args {
		arg := &site.args[i]
		frame[arg.into] = arg.get(r)
	}
	return frame
}

func (r *run) growFrame(site *callSite) {
	// Frames are reused, so counting their size as steps would make the count
	// depend on history. Large ones are checked against the memory limit instead.
	const large = 256
	size := len(site.callee.initial)
	if size > large {
		r.at = site.at
		r.checkMemory()
	}
	r.frames[r.top] = make([]Value, size)
}

// checkEntry checks the callee's requires and measure, in its frame.
func (site *callSite) checkEntry(r *run) {
	callee := site.callee
	if broken, _ := callee.requires.firstFalse(r); broken != nil {
		obligation := lang.Obligation{Kind: lang.Precondition, At: site.at, Clause: broken.expr.Where()}
		r.violate(broken.violation(r, obligation, "the precondition of "+callee.name+" is false"))
	}
	if m := callee.measure; m != nil {
		m.take(r, m.latest)
		if site.compared > 0 {
			m.demandDecrease(r, site.at, site.compared)
		}
	}
}

func (c compiler) apply(e *lang.Apply) *operand {
	site := c.callSite(e.Span, c.functions[functionKey{e.Function, c.checked}], e.Args)
	body := &site.callee.result // it may not be compiled yet
	if c.checked && (len(e.Function.Requires) > 0 || site.callee.measure != nil) {
		var checked eval = func(r *run) Value {
			site.checkEntry(r)
			return site.callee.result(r)
		}
		body = &checked
	}
	return computed(func(r *run) Value {
		r.tick(&site.at)
		frame := site.pushFrame(r)
		if r.failed {
			r.top--
			return value.Zero(e.Of)
		}
		caller := r.frame
		r.frame = frame
		var result Value
		if r.depth++; r.depth&r.code.stackMask != 0 {
			result = (*body)(r)
		} else {
			result = onNewStack(r, &site.at, *body)
		}
		r.frame, r.depth, r.top = caller, r.depth-1, r.top-1
		return result
	})
}

func (c compiler) call(cmd *lang.Call) exec {
	targets := c.stores(cmd.Targets, AssignEvent, cmd)
	site := c.callSite(cmd.Span, c.procs[cmd.Proc], cmd.Args)
	body := &site.callee.body // it may not be compiled yet
	if c.trace || c.check && !cmd.Proc.Transparent() {
		watched := c.watchedBody(cmd, site)
		body = &watched
	}
	deliver := c.delivery(cmd, targets)
	return func(r *run) signal {
		r.tick(&site.at)
		if len(targets.indices) > 0 {
			targets.evalIndices(r)
		}
		frame := site.pushFrame(r)
		if r.failed {
			r.top--
			return targets.raise(r)
		}
		caller := r.frame
		r.frame = frame
		var s signal
		if r.depth++; r.depth&r.code.stackMask != 0 {
			s = (*body)(r)
		} else {
			s = onNewStack(r, &site.at, *body)
		}
		r.frame, r.depth, r.top = caller, r.depth-1, r.top-1
		if s >= threw {
			return s
		}
		return deliver(r, frame)
	}
}

// delivery compiles the move of a call's results from the frame that just ended.
func (c compiler) delivery(cmd *lang.Call, s *stores) func(*run, []Value) signal {
	results := cmd.Proc.Results
	if len(s.targets) == 1 && len(s.indices) == 0 && !c.trace {
		p, slot := s.targets[0].place, results[0].Slot
		return func(r *run, ended []Value) signal {
			*p.in(r) = ended[slot]
			return next
		}
	}
	return func(r *run, ended []Value) signal {
		for i := range s.targets {
			t, result := &s.targets[i], ended[results[i].Slot]
			if value.IsUnknown(result) && t.to > t.from { // an element cannot be unknown alone
				r.fail(fault{at: cmd.Span, variable: results[i]})
				return s.raise(r)
			}
			r.frame[t.fresh] = result
		}
		return s.commit(r)
	}
}

// watchedBody wraps the callee's body in its contract and its events.
func (c compiler) watchedBody(cmd *lang.Call, site *callSite) exec {
	callee, contract := site.callee, c.check && !cmd.Proc.Transparent()
	c.routine, c.bound = callee, nil
	enter := c.site(CallEvent, cmd, func(r *run) string {
		return "call " + callee.name + "(" + abridgeAll(r.frame[:callee.params]) + ")"
	})
	leave := c.site(ReturnEvent, cmd, func(r *run) string {
		switch results := r.frame[callee.params:][:len(cmd.Proc.Results)]; {
		case r.thrown.exception != nil:
			return callee.name + " throws " + r.thrown.String()
		case len(results) > 0:
			return callee.name + " returns " + abridgeAll(results)
		}
		return callee.name + " returns"
	})
	return func(r *run) signal {
		r.emit(enter)
		if contract {
			site.checkEntry(r)
		}
		s := callee.body(r)
		if contract {
			callee.checkExit(r, s)
			if s == threw {
				r.thrown.at = cmd.Span
			}
		}
		r.emit(leave)
		return s
	}
}
