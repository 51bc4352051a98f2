package interp

import (
	"slices"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A callSite is what calls of procedures and of functions share.
type callSite struct {
	at     lang.Span
	callee *routine
	args   []*argument
	// compared is how many parts of the caller's measure are passed, to be
	// compared with the callee's.
	compared int
}

type argument struct {
	operand
	quick   shifted
	isQuick bool
	into    int
}

func (c compiler) callSite(at lang.Span, callee *routine, args []lang.Expr) *callSite {
	c.maxNesting = max(c.maxNesting, c.nesting)
	site := &callSite{at: at, callee: callee}
	for i, arg := range args {
		quick, isQuick := c.shifted(arg)
		site.args = append(site.args, &argument{*c.expr(arg), quick, isQuick, i})
	}
	caller := c.routine
	recursive := caller.cycle != 0 && caller.cycle == callee.cycle && (caller.proc == nil) == (callee.proc == nil)
	if recursive && caller.measure != nil && callee.measure != nil {
		site.compared = min(len(caller.measure.Parts), len(callee.measure.Parts))
		for i := range site.compared {
			site.args = append(site.args, &argument{operand: operand{slot: caller.measure.latest + i}, into: callee.measure.earlier + i})
		}
	}
	return site
}

// pushFrame returns the callee's frame with the arguments in it. The caller
// gives it back by decrementing r.top.
func (site *callSite) pushFrame(r *run) []Value {
	callee := site.callee
	if r.top == len(r.frames) || len(r.frames[r.top]) < len(callee.initial) {
		r.growFrame(site)
	}
	frame := r.frames[r.top]
	r.top++
	initial := callee.initial
	frame = frame[:len(initial)]
	for i := callee.params; i < len(initial); i++ {
		frame[i] = initial[i]
	}
	for _, arg := range site.args {
		if arg.isQuick {
			if n, ok := arg.quick.get(r); ok {
				frame[arg.into] = value.Int(n)
				continue
			}
		}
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
	if r.top == len(r.frames) {
		if r.top == cap(r.frames) { // append alone grows a long slice by only a quarter
			r.frames = slices.Grow(r.frames, r.top)
		}
		r.frames = append(r.frames, nil)
	}
	if size > len(r.spare) { // the deeper the calls, the more frames are allocated together
		r.spare = make([]Value, size+min(size*r.top, large*large))
	}
	r.frames[r.top], r.spare = r.spare[:size:size], r.spare[size:]
}

// checkEntry checks the callee's requires and measure, in its frame. It returns
// the value to which r.callUnchecked goes back when the call ends.
func (site *callSite) checkEntry(r *run) (callers bool) {
	callee, callers := site.callee, r.callUnchecked
	r.callUnchecked = false // a contract must be well defined whoever calls
	broken, skipped := callee.requires.firstFalse(r)
	if r.callUnchecked = callers; broken != nil {
		obligation := lang.Obligation{Kind: lang.Precondition, At: site.at, Clause: broken.expr.Where()}
		r.violate(broken.violation(r, obligation, "the precondition of "+callee.name+" is false"))
	}
	if m := callee.measure; m != nil {
		r.callUnchecked = skipped
		m.take(r, m.latest)
		if r.callUnchecked = callers; site.compared > 0 {
			m.demandDecrease(r, site.at, site.compared)
		}
	}
	r.callUnchecked = skipped
	return callers
}

func (c compiler) apply(e *lang.Apply) *operand {
	site := c.callSite(e.Span, c.functionRoutine(e.Function, c.checked), e.Args)
	body := &site.callee.result // it may not be compiled yet
	if c.checked && (len(e.Function.Requires) > 0 || site.callee.measure != nil) {
		var checked eval = func(r *run) Value {
			callers := site.checkEntry(r)
			result := site.callee.result(r)
			r.callUnchecked = callers
			return result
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
	site, raise := c.callSite(cmd.Span, c.procRoutine(cmd.Proc), cmd.Args), c.raiser()
	body := &site.callee.body // it may not be compiled yet
	if c.trace || c.check && !cmd.Proc.Transparent() {
		watched := c.watchedBody(cmd, site)
		body = &watched
	}
	out := &delivery{call: cmd, first: len(cmd.Proc.Params)}
	for _, t := range cmd.Targets {
		out.variables = append(out.variables, placeOf(t.Var))
	}
	if slices.ContainsFunc(cmd.Targets, func(t *lang.Target) bool { return c.trace || len(t.Indices) > 0 }) {
		out.stores = c.stores(cmd.Targets, AssignEvent, cmd)
	}
	return func(r *run) signal {
		r.tick(&site.at)
		if out.stores != nil {
			out.stores.evalIndices(r)
		}
		frame := site.pushFrame(r)
		if r.failed {
			r.top--
			return raise(r)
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
		switch {
		case s == threw:
			return threw
		case out.stores != nil:
			return out.store(r, frame)
		case len(out.variables) == 1:
			*out.variables[0].in(r) = frame[out.first]
			return next
		}
		for i := range out.variables {
			*out.variables[i].in(r) = frame[out.first+i]
		}
		return next
	}
}

// A delivery moves a call's results, claims included, out of the frame that has ended.
type delivery struct {
	call      *lang.Call
	first     int     // the slot of the first result
	variables []place // of the targets
	stores    *stores // nil if it is enough to set the variables
}

func (d *delivery) store(r *run, ended []Value) signal {
	for i := range d.stores.targets {
		t, result := &d.stores.targets[i], ended[d.first+i]
		if value.IsUnknown(result) && t.to > t.from { // an element cannot be unknown alone
			r.fail(fault{at: d.call.Span, variable: d.call.Proc.Results[i]})
			return r.abort()
		}
		r.frame[t.fresh] = result
	}
	return d.stores.commit(r)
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
		callers := r.callUnchecked
		if contract {
			site.checkEntry(r)
		}
		s := callee.body(r)
		if contract {
			callee.checkExit(r, s)
			if r.callUnchecked = callers; s == threw {
				r.thrown.at = cmd.Span
			}
		}
		r.emit(leave)
		return s
	}
}
