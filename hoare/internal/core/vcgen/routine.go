package vcgen

// This file has the rules of contracts: for a routine's body, and for a call.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// routine proves r from any state that meets its precondition.
func (g *generator) routine(r *semantics.Routine) {
	p := g.arbitraryStart(r)
	g.frame.entry = p.State
	g.mustEnd = r.Function != nil || r.Proc.Kind == lang.Lemma
	p = *g.suppose("precondition", r.Requires, p)
	if r.Measure != nil {
		g.frame.measure = g.values(r.Measure.Parts, p)
	}
	g.proof.Start = p
	if r.Function != nil {
		g.value(r.Body, p)
		return
	}
	g.meetContract(r, g.rule(r.Body, p))
}

func (g *generator) arbitraryStart(r *semantics.Routine) Point {
	p := Point{value: unit}
	arbitrary := func(l *semantics.Location) *formula.Term {
		v := g.fresh(l.Name, l.Type)
		p.State = p.State.with(l, v)
		return v
	}
	for _, l := range slices.Concat(r.Locals, g.Program.Globals) {
		switch {
		case l.Var == nil || l.Var.Kind == lang.BoundVar:
		case l.Var.Kind == lang.ResultVar || l.Var.Kind == lang.LocalVar:
			p.State = p.State.with(l, formula.Default(l.Type))
		default:
			arbitrary(l)
		}
	}
	arbitrary(g.Program.Inputs)
	consumed, outputs := g.Program.Consumed, g.Program.Outputs
	if r == g.Program.Main || g.unrolling() {
		p.State = p.State.with(consumed, formula.Zero).with(outputs, formula.Default(outputs.Type))
		return p
	}
	arbitrary(outputs)
	if read := arbitrary(consumed); slices.Contains(r.Effects.Reads, consumed) || slices.Contains(r.Effects.Reads, g.Program.Inputs) {
		p.Path = p.Path.assuming("input", lang.Span{}, g.withinInput(formula.Zero, read, p))
	}
	return p
}

// meetContract holds each way out of r's body to its contract, and returns
// those that the contract allows.
func (g *generator) meetContract(r *semantics.Routine, out flow) flow {
	allowed := flow{normal: out.normal}
	for _, e := range declared(r) {
		var raising *Point
		if raising, out.raised = g.take(e, out.raised); raising != nil {
			allowed.raised = append(allowed.raised, Exit{e, *raising})
		}
	}
	for _, exit := range out.raised {
		g.forbid(r, exit)
	}
	if out.normal != nil {
		g.establish(r.Ensures, *out.normal, claim{lang.Postcondition, "consequence", r.Body})
	}
	for _, exit := range allowed.raised {
		eachClause(r, exit, func(conditions []*semantics.Term, p Point) *Point {
			return g.establish(conditions, p, claim{lang.ExceptionalPostcondition, "consequence", r.Body})
		})
	}
	return allowed
}

// declared returns the exceptions that have a throws clause, once each.
func declared(r *semantics.Routine) []*semantics.Exception {
	var exceptions []*semantics.Exception
	for _, clause := range r.Throws {
		if !slices.Contains(exceptions, clause.Exception) {
			exceptions = append(exceptions, clause.Exception)
		}
	}
	return exceptions
}

// eachClause passes an exit through use for each clause of its exception,
// with the clause's names bound to the payload.
func eachClause(r *semantics.Routine, exit Exit, use func([]*semantics.Term, Point) *Point) Point {
	p := exit.Point
	for _, clause := range r.Throws {
		if clause.Exception == exit.Exception {
			for i, l := range clause.Binds {
				p.State = p.State.with(l, exit.Payload()[i])
			}
			p = *use(clause.Conditions, p)
		}
	}
	return p
}

// forbid requires that an exit is never taken, at each place that raises it.
func (g *generator) forbid(r *semantics.Routine, exit Exit) {
	exit.value.eachSite(func(at lang.Span, there *formula.Term) {
		path := exit.Path
		if there == formula.True && path != nil && path.Guard {
			path, there = path.Earlier, path.Formula
		}
		g.require(lang.Obligation{Kind: lang.NoEscape, At: at}, "tag", r.Body, path, formula.Not(there))
	})
}

func (g *generator) call(t *semantics.Term, p Point) flow {
	r, caller, mustEnd := t.Routine, g.frame, g.mustEnd
	inside := g.enter(t, p)
	g.mustEnd = mustEnd || r.Proc.Kind == lang.Lemma
	var out flow
	switch {
	case g.frame.recursion > g.options.Unroll && g.unrolling():
		g.proof.Truncated = true
	case r.Proc.Transparent() || g.unrolling():
		out = g.inline(t, inside)
	default:
		out = g.byContract(t, inside)
	}
	g.frame, g.mustEnd = caller, mustEnd
	return returnTo(p, r, out)
}

// returnTo turns the ways out of r's body into those of its call at p.
func returnTo(p Point, r *semantics.Routine, out flow) flow {
	if out.normal != nil {
		results := make([]*formula.Term, len(r.Results))
		for i, l := range r.Results {
			results[i] = out.normal.State.Get(l)
		}
		out.normal = out.normal.giving(pack(results))
		out.normal.State = restore(r, out.normal.State, p.State)
	}
	for i := range out.raised {
		out.raised[i].State = restore(r, out.raised[i].State, p.State)
	}
	return out
}

// restore gives the caller its own values back, which recursion overwrites.
func restore(callee *semantics.Routine, after, before *State) *State {
	for _, l := range callee.Locals {
		if v := before.Get(l); v != after.Get(l) {
			after = after.with(l, v)
		}
	}
	return after
}

// bindArguments makes the callee's frame current, with the arguments that p gives.
func (g *generator) bindArguments(t *semantics.Term, p Point) Point {
	r, caller := t.Routine, g.frame
	for _, l := range r.Locals {
		if l.Var != nil && l.Var.Kind != lang.BoundVar {
			p.State = p.State.with(l, formula.Default(l.Type))
		}
	}
	for i, arg := range p.value.flatten(t.From) {
		if r.Function == nil {
			arg = g.named(r.Params[i].Name, arg)
		}
		p.State = p.State.with(r.Params[i], arg)
	}
	p.value = unit
	g.frame = &frame{routine: r, entry: p.State, recursion: caller.recursion}
	return p
}

// enter begins a call or an application: it binds the arguments, and requires
// the callee's precondition and its measure.
func (g *generator) enter(t *semantics.Term, p Point) Point {
	r, caller := t.Routine, g.frame
	p = g.bindArguments(t, p)

	var required []*formula.Term
	g.quietly(func() {
		required = g.values(r.Requires, p)
		if r.Measure != nil && r.Cycle() != 0 {
			g.frame.measure = g.values(r.Measure.Parts, p)
		}
	})
	for i, holds := range required {
		clause := r.Requires[i].Span
		g.require(lang.Obligation{Kind: lang.Precondition, At: t.Span, Clause: clause}, t.Kind.String(), t, p.Path, holds)
		p.Path = g.proved(p.Path, "precondition of "+r.Name, clause, holds)
	}
	if caller.routine.SameCycle(r) {
		g.frame.recursion++
		if caller.measure != nil && g.frame.measure != nil {
			smaller := decreasing(caller.measure, g.frame.measure)
			g.require(lang.Obligation{Kind: lang.Termination, At: t.Span}, t.Kind.String(), t, p.Path, smaller)
		} else {
			// A written measure must be proved, so its partner needs one too.
			required := g.mustEnd || caller.routine.Measure != nil || r.Measure != nil
			g.proof.Unmeasured = append(g.proof.Unmeasured, Unmeasured{t, required})
		}
	}
	return p
}

func (g *generator) inline(t *semantics.Term, p Point) flow {
	g.writtenOut++
	defer func() { g.writtenOut-- }()
	out := g.rule(t.Routine.Body, p)
	if t.Routine.Proc.Transparent() {
		return out
	}
	out = g.meetContract(t.Routine, out)
	for i, exit := range out.raised {
		out.raised[i].value = exit.value.raisedAt(t.Span)
	}
	return out
}

func (g *generator) byContract(t *semantics.Term, p Point) flow {
	r := t.Routine
	g.use(r)
	p, cut := g.forget(t, p)
	var out flow
	for _, e := range declared(r) {
		payload := make([]*formula.Term, len(e.Decl.Payload))
		for i, sort := range e.Decl.Payload {
			payload[i] = g.fresh(e.Name, sort)
		}
		throws := g.fresh("throws."+e.Name, formula.BoolSort)
		exit := Exit{e, *p.giving(pack(payload).raisedAt(t.Span)).where(throws)}
		exit.Point = eachClause(r, exit, func(conditions []*semantics.Term, p Point) *Point {
			return g.relyOn("contract of "+r.Name, conditions, p)
		})
		out.raised = append(out.raised, exit)
		p = *p.where(formula.Not(throws))
	}
	for _, l := range r.Results {
		result := g.fresh(l.Name, l.Type)
		p.State = p.State.with(l, result)
		cut.Forgotten = append(cut.Forgotten, Binding{l, result})
	}
	out.normal = g.relyOn("contract of "+r.Name, r.Ensures, p)
	return out
}

func (g *generator) use(r *semantics.Routine) {
	if !g.used[r] {
		g.used[r] = true
		g.proof.Uses = append(g.proof.Uses, r)
	}
}
