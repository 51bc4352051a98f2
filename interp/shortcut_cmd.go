package interp

// A command's shortcut counts its own step, and leaves the step that needs a
// poll to the general closure.

import (
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// assignShortcut is for x := y + 1 and other affines, and for the exchange of two elements.
func (c compiler) assignShortcut(cmd *lang.Assign, general exec) exec {
	if !c.takesShortcuts() {
		return general
	}
	if len(cmd.Targets) == 2 {
		return c.swapShortcut(cmd, general)
	}
	t := cmd.Targets[0]
	to, isPlain := c.plainVariable(t.Var)
	if len(cmd.Targets) > 1 || len(t.Indices) > 0 || !isPlain {
		return general
	}
	if source, ok := c.shifted(cmd.Values[0]); ok {
		return func(r *run) signal {
			if n, ok := source.get(r); ok && r.Fuel > 0 && value.SetInt(to.in(r), n) {
				r.Fuel--
				return next
			}
			return general(r)
		}
	}
	if a, ok := c.affine(cmd.Values[0]); ok {
		return func(r *run) signal {
			if n, ok := a.of(a.x.in(r), a.y.in(r)); ok && r.Fuel > 0 && value.SetInt(to.in(r), n) {
				r.Fuel--
				return next
			}
			return general(r)
		}
	}
	return general
}

func (c compiler) swapShortcut(cmd *lang.Assign, general exec) exec {
	var places [2]element
	for k, t := range cmd.Targets {
		source, isIndex := cmd.Values[1-k].(*lang.Index)
		if !isIndex || len(t.Indices) != 1 || t.Var.Type.Depth != 1 || t.Var != cmd.Targets[0].Var {
			return general
		}
		to, toOK := c.element(&lang.Ref{Var: t.Var}, t.Indices[0])
		from, fromOK := c.element(source.Array, source.At)
		if !toOK || !fromOK || to != from {
			return general
		}
		places[k] = to
	}
	return func(r *run) signal {
		array := *places[0].array.in(r)
		i, smallI := places[0].index.get(r)
		j, smallJ := places[1].index.get(r)
		x, hasX := value.Peek(array, value.Int(i))
		y, hasY := value.Peek(array, value.Int(j))
		if smallI && smallJ && hasX && hasY && r.Fuel > 0 && value.Poke(array, value.Int(i), y) {
			r.Fuel--
			value.Poke(array, value.Int(j), x)
			return next
		}
		return general(r)
	}
}

// branchShortcut is for an arm whose condition is a relation.
//
//go:noinline
func (c compiler) branchShortcut(cond lang.Expr, then, otherwise, general exec) exec {
	q := c.relation(cond)
	if q == nil {
		return general
	}
	return func(r *run) signal {
		m, n, small := q.sides(q.x.in(r), q.y.in(r))
		if !small || r.Fuel <= 0 {
			return general(r)
		}
		switch r.Fuel--; {
		case q.accept.holds(m, n):
			return then(r)
		case otherwise != nil:
			return otherwise(r)
		}
		return next
	}
}
