package interp

// Shortcuts do the commonest shapes of code in one closure instead of several.
// They add no meaning: each handles only small integers and good indices, and
// otherwise falls back on the general closure before it has changed anything.
// Traced runs have none, which lets tests hold the two against each other.

import (
	"math"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A shifted is a local integer variable plus a constant, such as i or j - 1.
type shifted struct {
	slot   int
	offset int64
}

func (s shifted) get(frame []Value) (int64, bool) {
	n, small := frame[s.slot].Int64()
	// Staying clear of the word's ends is a cheaper test than one for overflow.
	return n + s.offset, small && n+1<<62 >= 0
}

// local returns the slot of e, if e is a variable that is in the frame and known.
func (c compiler) local(e lang.Expr) (int, bool) {
	ref, ok := e.(*lang.Ref)
	if !ok || c.trace || c.old || ref.Var.Kind == lang.GlobalVar || c.mayBeUnknown(ref.Var) {
		return 0, false
	}
	return ref.Var.Slot, true
}

func (c compiler) shifted(e lang.Expr) (shifted, bool) {
	var offset int64
	if sum, ok := e.(*lang.Binary); ok && (sum.Op == lang.Add || sum.Op == lang.Sub) {
		if offset, ok = literal(sum.Y); !ok || offset > math.MaxInt32 {
			return shifted{}, false
		}
		if e = sum.X; sum.Op == lang.Sub {
			offset = -offset
		}
	}
	slot, ok := c.local(e)
	return shifted{slot, offset}, ok && e.Type() == lang.Type{}
}

// shiftShortcut is for n - 1.
func (c compiler) shiftShortcut(e lang.Expr, general eval) eval {
	x, ok := c.shifted(e)
	if !ok {
		return general
	}
	return func(r *run) Value {
		if n, ok := x.get(r.frame); ok {
			return value.Int(n)
		}
		return general(r)
	}
}

// An element is a[i], for a local array and a shifted index.
type element struct {
	array int
	index shifted
}

func (c compiler) element(array, index lang.Expr) (element, bool) {
	slot, isLocal := c.local(array)
	at, isShifted := c.shifted(index)
	return element{slot, at}, isLocal && isShifted
}

// indexShortcut is for a[i] and a[i][j], where the result is not kept as an array.
func (c compiler) indexShortcut(e *lang.Index, general eval) eval {
	if elem, ok := c.element(e.Array, e.At); ok {
		return func(r *run) Value {
			if i, ok := elem.index.get(r.frame); ok {
				if v, ok := value.Peek(r.frame[elem.array], value.Int(i)); ok {
					return v
				}
			}
			return general(r)
		}
	}
	outer, ok := e.Array.(*lang.Index)
	if !ok {
		return general
	}
	row, rowOK := c.element(outer.Array, outer.At)
	column, columnOK := c.shifted(e.At)
	if !rowOK || !columnOK {
		return general
	}
	return func(r *run) Value {
		i, smallI := row.index.get(r.frame)
		if j, smallJ := column.get(r.frame); smallI && smallJ {
			if v, ok := value.Peek(r.frame[row.array], value.Int(i)); ok {
				if v, ok := value.Peek(v, value.Int(j)); ok {
					return v
				}
			}
		}
		return general(r)
	}
}

// comparisonShortcut is for i < 10, i <= j + 1 and n % 2 == 0.
func (c compiler) comparisonShortcut(e *lang.Compare, general test) test {
	left, accept := e.Operands[0], accepted(e.Ops[0])
	n, isLiteral := literal(e.Operands[1])
	mask := int64(-1)
	if rest, ok := left.(*lang.Binary); ok && rest.Op == lang.Mod && isLiteral {
		if m, ok := literal(rest.Y); ok && m > 0 && m&(m-1) == 0 {
			left, mask = rest.X, m-1
		}
	}
	x, xOK := c.shifted(left)
	y, yOK := c.shifted(e.Operands[1])
	switch {
	case xOK && isLiteral:
		return func(r *run) bool {
			if m, ok := x.get(r.frame); ok {
				return orderWords(m&mask, n)&accept != 0
			}
			return general(r)
		}
	case xOK && yOK:
		return func(r *run) bool {
			m, smallM := x.get(r.frame)
			if n, smallN := y.get(r.frame); smallM && smallN {
				return orderWords(m, n)&accept != 0
			}
			return general(r)
		}
	}
	return general
}

// assignShortcut is for x := y + 1, and for the exchange of two elements.
func (c compiler) assignShortcut(cmd *lang.Assign, general exec) exec {
	if len(cmd.Targets) == 2 {
		return c.swapShortcut(cmd, general)
	}
	t := cmd.Targets[0]
	slot, isLocal := c.local(&lang.Ref{Var: t.Var})
	source, isShifted := c.shifted(cmd.Values[0])
	if len(cmd.Targets) > 1 || len(t.Indices) > 0 || !isLocal || !isShifted {
		return general
	}
	return func(r *run) signal {
		if n, ok := source.get(r.frame); ok && r.Fuel > 0 {
			r.Fuel--
			r.frame[slot] = value.Int(n)
			return next
		}
		return general(r)
	}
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
		array := r.frame[places[0].array]
		i, smallI := places[0].index.get(r.frame)
		j, smallJ := places[1].index.get(r.frame)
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
