package semantics

import (
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

func (s *scope) block(cmds []lang.Cmd) *Term {
	terms := []*Term{identity(unitType)}
	for _, c := range cmds {
		terms = append(terms, located(c, s.command(c)))
	}
	return then(terms...)
}

func (s *scope) command(c lang.Cmd) *Term {
	switch c := c.(type) {
	case *lang.Skip:
		return identity(unitType)
	case *lang.Break:
		return throw(s.breaking, unitType, c.Span)
	case *lang.Continue:
		return throw(s.continuing, unitType, c.Span)
	case *lang.Return:
		return throw(s.returning, unitType, c.Span)
	case *lang.Assign:
		return s.assign(c.Targets, s.arguments(c.Values))
	case *lang.Call:
		if c.Proc.Kind == lang.Lemma {
			return s.logically(func() *Term { return s.call(c) })
		}
		return s.call(c)
	case *lang.RunParam:
		return s.runParam(c)
	case *lang.If:
		t := s.block(c.Else)
		for _, arm := range slices.Backward(c.Arms) {
			t = branch(s.expr(arm.Cond), s.block(arm.Body), t)
		}
		return t
	case *lang.While:
		spec := &LoopSpec{Cmd: c, Invariants: s.conjuncts(c.Invariants...), Measure: s.measure(c.Decreases)}
		return catching(loop(s.expr(c.Cond), catching(s.block(c.Body), s.continuing), spec), s.breaking)
	case *lang.For:
		return s.countedLoop(c)
	case *lang.Throw:
		return then(s.arguments(c.Args), throw(s.exceptions[c.Exception.Index], unitType, c.Span))
	case *lang.Try:
		return s.tryCommand(c)
	case *lang.Assert:
		return s.claim(Assert, c.Cond, c.Span, pure)
	case *lang.Assume:
		return s.claim(Assume, c.Cond, c.Span, &Effects{Marks: MayNotEnd})
	case *lang.Read:
		return s.assign([]*lang.Target{c.Target}, s.read(c.Span))
	case *lang.Print:
		return s.print(c)
	case *lang.Ghost:
		return s.logically(func() *Term { return s.command(c.Cmd) })
	}
	panic(fmt.Sprintf("semantics: no translation of %T", c))
}

func (s *scope) claim(kind Kind, cond lang.Expr, at lang.Span, own *Effects) *Term {
	parts := s.conjuncts(cond)
	return &Term{Kind: kind, From: unitType, To: unitType, Parts: parts, Span: at, Effects: join(append(effectsOf(parts), own)...)}
}

func (s *scope) call(c *lang.Call) *Term {
	callee, args := s.proc(c.Proc), s.arguments(c.Args)
	results := make([]lang.Type, len(callee.Results))
	for i, result := range callee.Results {
		results[i] = result.Type
	}
	t := then(args, &Term{Kind: Call, From: args.To, To: tupleType(results), Routine: callee, Span: c.Span, Effects: callee.Effects})
	if len(c.Targets) == 0 {
		return then(t, closed(t.To, identity(unitType)))
	}
	return s.assign(c.Targets, t)
}

func (s *scope) countedLoop(c *lang.For) *Term {
	counter, lo, hi := s.location(c.Var), s.privateInteger(c.Var.Name+".lo"), s.privateInteger(c.Var.Name+".hi")
	start := then(pair(s.expr(c.Lo), s.expr(c.Hi)), updateAll([]*Location{lo, hi}), lookup(lo), update(counter))
	guard := applied("lt", boolType, lookup(counter), lookup(hi))
	step := then(applied("add", intType, lookup(counter), constant(value.Int(1))), update(counter))
	spec := &LoopSpec{Cmd: c, Invariants: s.conjuncts(c.Invariants...), Counter: counter, Lo: lo, Hi: hi}
	body := then(catching(s.block(c.Body), s.continuing), step)
	return then(start, catching(loop(guard, body, spec), s.breaking))
}

func (s *scope) tryCommand(c *lang.Try) *Term {
	body := s.block(c.Body)
	var caught []*Exception
	var handlers []*Term
	for _, h := range c.Handlers {
		e := s.exceptions[h.Exception.Index]
		bind := closed(e.Payload, identity(unitType))
		if len(h.Binds) > 0 {
			bind = updateAll(s.locationsOf(h.Binds))
		}
		caught, handlers = append(caught, e), append(handlers, located(h, then(bind, s.block(h.Body))))
	}
	t := tryEach(body, caught, handlers)
	if len(c.Finally) > 0 {
		t = finally(t, s.block(c.Finally))
	}
	return t
}

func (s *scope) read(at lang.Span) *Term {
	p := s.program
	effects := &Effects{State: 2, Marks: InputOutput, Reads: []*Location{p.Inputs, p.Consumed}, Writes: []*Location{p.Consumed}}
	next := &Term{Kind: Input, From: unitType, To: sum(intType, unitType), Span: at, Effects: effects}
	return derived("read", branch(next, identity(intType), throw(s.exceptions[lang.EndOfInput], intType, at)))
}

func (s *scope) print(c *lang.Print) *Term {
	args := s.arguments(without(c.Args, func(e lang.Expr) bool { _, isText := e.(*lang.Text); return isText }))
	outputs := s.outputLocations()
	effects := &Effects{State: 2, Marks: InputOutput, Reads: outputs, Writes: outputs}
	return then(args, &Term{Kind: Output, From: args.To, To: unitType, Node: c, Span: c.Span, Effects: effects})
}

// assign evaluates the targets' indices, then values, and stores these.
func (s *scope) assign(targets []*lang.Target, values *Term) *Term {
	var indices []lang.Expr
	var names []string
	var roots []*Location
	for _, target := range targets {
		indices = append(indices, target.Indices...)
		names = append(names, target.Var.Name+strings.Repeat("[_]", len(target.Indices)))
		roots = append(roots, s.location(target.Var))
	}
	if len(indices) == 0 {
		return then(values, updateAll(roots))
	}
	operands := pair(s.arguments(indices), values)
	return then(operands, derived("update("+strings.Join(names, ", ")+")", s.storeElements(targets, operands.To, len(indices))))
}

// storeElements takes a pair of all indices and all values. It computes each
// variable's new value before it updates any, so a failure changes nothing.
func (s *scope) storeElements(targets []*lang.Target, operands *Type, indexCount int) *Term {
	// Each computed array is paired onto an environment. A finder takes a value
	// out of the environment as it was after so many of those pairings.
	type finder struct {
		term     *Term
		pairings int
	}
	steps, environment := []*Term{identity(operands)}, operands
	var unpair []*Term // each goes back over one pairing
	current := func(f finder) *Term {
		path := append([]*Term{f.term}, unpair[f.pairings:]...)
		slices.Reverse(path)
		return then(path...)
	}
	indices, values := components(first(operands), indexCount), components(second(operands), len(targets))
	var updates []*Term
	var latest []finder
	for i, target := range targets {
		l, depth := s.location(target.Var), len(target.Indices)
		slot := slices.IndexFunc(updates, func(u *Term) bool { return u.Location == l })
		if slot < 0 {
			slot, updates, latest = len(updates), append(updates, update(l)), append(latest, finder{closed(environment, lookup(l)), len(unpair)})
			updates[slot].Depth = depth
		}
		updates[slot].Depth = min(updates[slot].Depth, depth)
		if depth == 0 {
			latest[slot] = finder{values[i], 0}
			continue
		}
		parts := []*Term{current(latest[slot])}
		for _, operand := range slices.Concat(indices[:depth], values[i:i+1]) {
			parts = append(parts, current(finder{operand, 0}))
		}
		extend := pair(s.partial("store", tuple(environment, parts), typeOf(l.Type), lang.IndexOutOfRange, target.Span), identity(environment))
		steps, environment, indices = append(steps, extend), extend.To, indices[depth:]
		unpair = append(unpair, second(environment))
		latest[slot] = finder{first(environment), len(unpair)}
	}
	results := make([]*Term, len(latest))
	for slot, f := range latest {
		results[slot] = current(f)
	}
	return then(append(steps, tuple(environment, results), storeAll(updates))...)
}
