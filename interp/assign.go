package interp

import (
	"slices"
	"strings"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// stores are the targets of an assignment, a call or a read. Their indices and
// values wait in scratch slots until all are known.
type stores struct {
	targets []target
	indices []*operand
	first   int // the slot of the first index
	raise   exec
	event   *site
}

type target struct {
	place
	*partial
	from, to     int // the slots of its indices
	fresh, old   int // the slots of the value to store, and of the one it replaces
	mayBeUnknown bool
}

func (c compiler) stores(targets []*lang.Target, kind EventKind, node lang.Node) *stores {
	s := &stores{raise: c.raiser()}
	for _, t := range targets {
		s.indices = append(s.indices, c.exprs(t.Indices)...)
	}
	s.first = c.routine.borrowScratch(len(s.indices) + 2*len(targets))
	index, spare := s.first, s.first+len(s.indices)
	for _, t := range targets {
		s.targets = append(s.targets, target{
			place: placeOf(t.Var), partial: c.partial(t), mayBeUnknown: c.mayBeUnknown(t.Var),
			from: index, to: index + len(t.Indices), fresh: spare, old: spare + 1,
		})
		index, spare = index+len(t.Indices), spare+2
	}
	s.event = c.site(kind, node, s.describe)
	return s
}

func (s *stores) evalIndices(r *run) {
	for i, index := range s.indices {
		v := index.get(r)
		r.frame[s.first+i] = v
	}
}

// commit stores left to right. If one store fails, it undoes those before.
func (s *stores) commit(r *run) signal {
	frame := r.frame
	for i := range s.targets {
		t := &s.targets[i]
		badIndex, ok := t.store(r, frame)
		if ok {
			continue
		}
		for _, done := range slices.Backward(s.targets[:i]) {
			r.Store(done.in(r), frame[done.from:done.to], frame[done.old])
		}
		if !r.failed { // only now, since in ghost code this ends the run
			t.badIndex(r, badIndex)
		}
		return s.raise(r)
	}
	r.emit(s.event)
	return next
}

// store fails with a fault if the variable is unknown, and else returns the bad index.
func (t *target) store(r *run, frame []Value) (badIndex Value, ok bool) {
	variable, path, fresh := t.in(r), frame[t.from:t.to], frame[t.fresh]
	if len(path) == 0 {
		frame[t.old], *variable = *variable, fresh
		return Value{}, true
	}
	if t.mayBeUnknown && value.IsUnknown(*variable) {
		r.fail(fault{at: t.at, variable: t.v})
		return Value{}, false
	}
	if len(path) == 1 && t.v.Type.Depth == 1 {
		if old, _ := value.Peek(*variable, path[0]); value.Poke(*variable, path[0], fresh) {
			frame[t.old] = old
			return Value{}, true
		}
	}
	r.at = t.at
	frame[t.old], ok = r.Store(variable, path, fresh)
	return frame[t.old], ok
}

func (s *stores) describe(r *run) string {
	names, values := make([]string, len(s.targets)), make([]Value, len(s.targets))
	for i, t := range s.targets {
		names[i], values[i] = t.v.Name, r.frame[t.fresh]
		for _, index := range r.frame[t.from:t.to] {
			names[i] += "[" + value.Abridge(index) + "]"
		}
	}
	return strings.Join(names, ", ") + " := " + abridgeAll(values)
}

func (c compiler) assign(cmd *lang.Assign) exec {
	if len(cmd.Targets) == 1 && !c.trace {
		t := cmd.Targets[0]
		switch last := appended(t.Var, cmd.Values[0]); {
		case len(t.Indices) > 0:
		case last != nil && !c.mayBeUnknown(t.Var):
			return c.appendInPlace(cmd, last)
		default:
			return c.assignVariable(cmd)
		}
	}
	s, values := c.stores(cmd.Targets, AssignEvent, cmd), c.exprs(cmd.Values)
	if len(values) == 2 && len(s.indices) == 0 && !c.trace {
		return assignPair(&cmd.Span, s.targets[0].place, s.targets[1].place, values[0], values[1])
	}
	if t := &s.targets[0]; len(values) == 1 && !c.trace && !t.mayBeUnknown && len(s.indices) == t.v.Type.Depth {
		return assignElement(&cmd.Span, s, values[0])
	}
	return func(r *run) signal {
		r.tick(&cmd.Span)
		s.evalIndices(r)
		for i, rhs := range values {
			v := rhs.get(r)
			r.frame[s.targets[i].fresh] = v
		}
		if r.failed {
			return s.raise(r)
		}
		return s.commit(r)
	}
}

// The rest are quicker forms of the commonest assignments, for untraced runs.

//go:noinline
func (c compiler) assignVariable(cmd *lang.Assign) exec {
	p, rhs := placeOf(cmd.Targets[0].Var), c.expr(cmd.Values[0])
	return func(r *run) signal {
		r.tick(&cmd.Span)
		v := rhs.get(r)
		if r.failed {
			return r.abort()
		}
		*p.in(r) = v
		return next
	}
}

// assignPair compiles p, q := x, y.
//
//go:noinline
func assignPair(at *lang.Span, p, q place, x, y *operand) exec {
	return func(r *run) signal {
		r.tick(at)
		v, w := x.get(r), y.get(r)
		if r.failed {
			return r.abort()
		}
		*p.in(r), *q.in(r) = v, w
		return next
	}
}

// appended returns x if e is append(v, x).
func appended(v *lang.Var, e lang.Expr) lang.Expr {
	if call, ok := e.(*lang.ApplyBuiltin); ok && call.Builtin == lang.Append {
		if array, ok := call.Args[0].(*lang.Ref); ok && array.Var == v {
			return call.Args[1]
		}
	}
	return nil
}

func (c compiler) appendInPlace(cmd *lang.Assign, last lang.Expr) exec {
	p, elem, at := placeOf(cmd.Targets[0].Var), c.expr(last), cmd.Values[0].Where()
	return func(r *run) signal {
		r.tick(&cmd.Span)
		v := elem.get(r)
		if r.failed {
			return r.abort()
		}
		r.at = at
		r.Push(p.in(r), v)
		return next
	}
}

// assignElement compiles a[i]...[k] := e, where e is not an array.
//
//go:noinline
func assignElement(at *lang.Span, s *stores, rhs *operand) exec {
	t := &s.targets[0]
	rows, last := s.indices[:len(s.indices)-1], s.indices[len(s.indices)-1]
	return func(r *run) signal {
		r.tick(at)
		for i, row := range rows {
			v := row.get(r)
			r.frame[t.from+i] = v
		}
		i, v := last.get(r), rhs.get(r)
		if r.failed {
			return r.abort()
		}
		array, ok := *t.in(r), true
		for depth := 0; ok && depth < len(rows); depth++ {
			array, ok = value.Row(array, r.frame[t.from+depth])
		}
		if ok && value.Poke(array, i, v) {
			return next
		}
		if r.at = t.at; ok && r.Write(array, i, v) {
			return next
		}
		r.frame[t.to-1], r.frame[t.fresh] = i, v
		return s.commit(r)
	}
}
