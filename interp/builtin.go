package interp

import (
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

func (c compiler) builtin(e *lang.ApplyBuiltin) *operand {
	switch e.Builtin {
	case lang.Abs:
		x := c.expr(e.Args[0])
		return computed(func(r *run) Value { return r.calculate(&e.Span, linear, abs, x.get(r), Value{}) })
	case lang.Min:
		return c.binaryBuiltin(e, linear, minimum)
	case lang.Max:
		return c.binaryBuiltin(e, linear, maximum)
	case lang.Gcd:
		return c.binaryBuiltin(e, quadratic, value.Gcd)
	case lang.Divides:
		return c.binaryBuiltin(e, quadratic, divides)
	case lang.Len:
		array := c.borrow(e.Args[0])
		return computed(func(r *run) Value { return value.Int(int64(array.get(r).Len())) })
	case lang.Array:
		return c.fill(e)
	case lang.Append:
		array, last := c.expr(e.Args[0]), c.expr(e.Args[1])
		return computed(func(r *run) Value {
			a, v := array.get(r), last.get(r)
			if !r.failed {
				r.at = e.Span
				r.Push(&a, v)
			}
			return a
		})
	case lang.Inputs:
		c.keepsInputs = true
		return computed(func(r *run) Value { return r.allInputs(e.Span) })
	case lang.Consumed:
		return c.changing(e.Builtin, func(r *run) Value { return value.Int(int64(r.result.Consumed)) })
	default:
		c.keepsOutputs = true
		return c.changing(e.Builtin, func(r *run) Value { return value.Share(orEmpty(&r.outputs)) })
	}
}

// changing compiles a built-in function that reads the state, as a variable does.
func (c compiler) changing(builtin lang.Builtin, current eval) *operand {
	if c.old {
		return &operand{slot: c.routine.saveOnEntry(oldKey{builtin: builtin}, current)}
	}
	return computed(current)
}

func (c compiler) binaryBuiltin(e *lang.ApplyBuiltin, growth cost, f func(a, b Value) Value) *operand {
	x, y := c.expr(e.Args[0]), c.expr(e.Args[1])
	return computed(func(r *run) Value { return r.calculate(&e.Span, growth, f, x.get(r), y.get(r)) })
}

func (c compiler) fill(e *lang.ApplyBuiltin) *operand {
	length, elem, op := c.expr(e.Args[0]), c.expr(e.Args[1]), c.partial(e)
	return computed(func(r *run) Value {
		n, v := length.get(r), elem.get(r)
		if value.Sign(n) < 0 {
			op.negativeLength(r, n)
		}
		if r.failed {
			return value.Zero(e.Of)
		}
		r.at = e.Span
		count, _ := minimum(n, value.Int(value.MaxLen+1)).Int64()
		return r.Fill(int(count), v)
	})
}

func abs(a, _ Value) Value { return value.Abs(a) }

func divides(d, n Value) Value { return value.Bool(value.Divides(d, n)) }

func minimum(a, b Value) Value {
	if value.Cmp(a, b) <= 0 {
		return a
	}
	return b
}

func maximum(a, b Value) Value {
	if value.Cmp(a, b) >= 0 {
		return a
	}
	return b
}
