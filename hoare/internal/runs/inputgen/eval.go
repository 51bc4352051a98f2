package inputgen

import (
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// eval computes the simple expressions that repairs understand. It gives up
// on all else, which costs only a case that its caller rejects.
func (d *draft) eval(e lang.Expr) (v value.Value, ok bool) {
	if d.steps++; d.steps > repairSteps {
		return v, false
	}
	switch e := e.(type) {
	case *lang.IntLit:
		v, ok = value.Big(e.Value), true
	case *lang.BoolLit:
		v, ok = value.Bool(e.Value), true
	case *lang.ArrayLit:
		elems, known := d.evalAll(e.Elems...)
		v, ok = value.Array(elems...), known
	case *lang.Ref:
		v, ok = d.values[e.Var]
	case *lang.Index:
		if array, i, known := d.place(e); known {
			v, ok = array.At(i), true
		}
	case *lang.Unary:
		if v, ok = d.eval(e.X); ok && e.Op == lang.Not {
			v = value.Bool(!v.Bool())
		} else if ok {
			v = value.Neg(v)
		}
	case *lang.Binary:
		if xy, known := d.evalAll(e.X, e.Y); known {
			v, ok = operate(xy[0], e.Op, xy[1])
		}
	case *lang.Compare:
		operands, known := d.evalAll(e.Operands...)
		all := known
		for i, op := range e.Ops {
			all = all && holds(operands[i], op, operands[i+1])
		}
		v, ok = value.Bool(all), known
	case *lang.ApplyBuiltin:
		v, ok = d.builtin(e)
	}
	return v, ok && (v.Kind() != value.IntKind || value.BitLen(v) <= maxBits)
}

func (d *draft) evalAll(exprs ...lang.Expr) ([]value.Value, bool) {
	values := make([]value.Value, len(exprs))
	for i, e := range exprs {
		var ok bool
		if values[i], ok = d.eval(e); !ok {
			return nil, false
		}
	}
	return values, true
}

// is reports whether e is known to have a truth value.
func (d *draft) is(e lang.Expr, truth bool) bool {
	v, ok := d.eval(e)
	return ok && v.Bool() == truth
}

func (d *draft) place(e *lang.Index) (array value.Value, index int, ok bool) {
	parts, ok := d.evalAll(e.Array, e.At)
	if !ok {
		return array, 0, false
	}
	index, ok = asLength(parts[1], parts[0].Len()-1)
	return parts[0], index, ok
}

func (d *draft) builtin(e *lang.ApplyBuiltin) (value.Value, bool) {
	args, ok := d.evalAll(e.Args...)
	switch {
	case ok && e.Builtin == lang.Len:
		return value.Int(int64(args[0].Len())), true
	case ok && e.Builtin == lang.Abs:
		return value.Abs(args[0]), true
	case e.Builtin == lang.Inputs:
		return d.values[standardInput], true
	}
	return value.Value{}, false
}

func operate(x value.Value, op lang.Op, y value.Value) (value.Value, bool) {
	switch op {
	case lang.Add:
		return value.Add(x, y), true
	case lang.Sub:
		return value.Sub(x, y), true
	case lang.Mul:
		return value.Mul(x, y), true
	case lang.And:
		return value.Bool(x.Bool() && y.Bool()), true
	case lang.Or:
		return value.Bool(x.Bool() || y.Bool()), true
	case lang.Div:
		if value.Sign(y) != 0 {
			return value.Div(x, y), true
		}
	case lang.Mod:
		if value.Sign(y) != 0 {
			return value.Mod(x, y), true
		}
	}
	return value.Value{}, false
}

func holds(x value.Value, op lang.Op, y value.Value) bool {
	switch op {
	case lang.Eq:
		return value.Equal(x, y)
	case lang.Ne:
		return !value.Equal(x, y)
	case lang.Lt:
		return value.Cmp(x, y) < 0
	case lang.Le:
		return value.Cmp(x, y) <= 0
	case lang.Gt:
		return value.Cmp(x, y) > 0
	}
	return value.Cmp(x, y) >= 0
}
