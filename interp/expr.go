package interp

import (
	"fmt"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// An operand is a compiled expression. A local variable has no closure, so
// reading it costs no call.
type operand struct {
	eval eval
	slot int
}

func (o *operand) get(r *run) Value {
	if o.eval != nil {
		return o.eval(r)
	}
	return r.frame[o.slot]
}

func (o *operand) asEval() eval {
	if o.eval != nil {
		return o.eval
	}
	return func(r *run) Value { return r.frame[o.slot] }
}

func computed(e eval) *operand { return &operand{eval: e} }

func constant(v Value) *operand { return computed(func(*run) Value { return v }) }

func (c compiler) exprs(list []lang.Expr) []*operand {
	operands := make([]*operand, len(list))
	for i, e := range list {
		operands[i] = c.expr(e)
	}
	return operands
}

// expr compiles an expression whose value may be kept.
func (c compiler) expr(e lang.Expr) *operand {
	c = c.nested()
	switch e := e.(type) {
	case *lang.IntLit:
		return constant(value.Big(e.Value))
	case *lang.BoolLit:
		return constant(value.Bool(e.Value))
	case *lang.ArrayLit:
		return c.arrayLiteral(e)
	case *lang.Choice:
		isBool := e.Of.Base == lang.BoolType
		return computed(func(r *run) Value { return r.choose(isBool) })
	case *lang.Ref:
		return c.variable(e, e.Of.Depth > 0)
	case *lang.Index:
		return c.index(e, e.Of.Depth > 0)
	case *lang.Conditional:
		cond, then, otherwise := c.test(e.Cond), c.expr(e.Then), c.expr(e.Else)
		return computed(func(r *run) Value {
			if cond(r) {
				return then.get(r)
			}
			return otherwise.get(r)
		})
	case *lang.Apply:
		return c.apply(e)
	case *lang.ApplyBuiltin:
		return c.builtin(e)
	case *lang.Old:
		c.old = !c.atEntry
		return c.expr(e.X)
	case *lang.Power:
		return c.power(e)
	case *lang.Unary:
		if e.Op == lang.Neg {
			return c.negation(e)
		}
	case *lang.Binary:
		if e.Op <= lang.Mod {
			return computed(c.arithmeticShortcut(e, c.arithmetic(e)))
		}
	case *lang.Compare, *lang.Congruence, *lang.Quantifier:
	default:
		panic(fmt.Sprintf("interp: unexpected expression %T", e))
	}
	holds := c.test(e)
	return computed(func(r *run) Value { return value.Bool(holds(r)) })
}

// borrow compiles an expression whose value is only looked at, which leaves an
// array's claim with the variable that holds it.
func (c compiler) borrow(e lang.Expr) *operand {
	switch e := e.(type) {
	case *lang.Ref:
		return c.variable(e, false)
	case *lang.Index:
		return c.nested().index(e, false)
	}
	return c.expr(e)
}

func (c compiler) variable(e *lang.Ref, share bool) *operand {
	v := e.Var
	p := placeOf(v)
	if c.old && v.Kind != lang.BoundVar && v.Kind != lang.ParamVar {
		now := p
		slot := c.routine.saveOnEntry(oldKey{v: v}, func(r *run) Value { return value.Share(now.in(r)) })
		p = place{v: v, slot: slot}
	}
	switch slot := p.slot; {
	case c.mayBeUnknown(v):
		if c.mentions != nil {
			*c.mentions = append(*c.mentions, p)
		}
		return computed(func(r *run) Value {
			held := p.in(r)
			switch {
			case value.IsUnknown(*held):
				r.fail(fault{at: e.Span, variable: v})
				return value.Zero(v.Type)
			case share:
				return value.Share(held)
			}
			return *held
		})
	case share:
		return computed(func(r *run) Value { return value.Share(p.in(r)) })
	case p.global:
		return computed(func(r *run) Value { return r.globals[slot] })
	}
	return &operand{slot: p.slot}
}

func (c compiler) index(e *lang.Index, share bool) *operand {
	array, index, op := c.borrow(e.Array), c.expr(e.At), c.partial(e)
	general := func(r *run, a, i Value) Value {
		if !value.InRange(a, i) {
			op.badIndex(r, i)
			return value.Zero(e.Of)
		}
		r.at = e.Span
		return r.ShareElem(a, i)
	}
	if share {
		return computed(func(r *run) Value { return general(r, array.get(r), index.get(r)) })
	}
	return computed(c.indexShortcut(e, func(r *run) Value {
		a, i := array.get(r), index.get(r)
		if elem, ok := value.Peek(a, i); ok {
			return elem
		}
		return general(r, a, i)
	}))
}

func (c compiler) arrayLiteral(e *lang.ArrayLit) *operand {
	elems := c.exprs(e.Elems)
	return computed(func(r *run) Value {
		r.spend(e.Span, int64(len(elems)))
		values := make([]Value, len(elems))
		for i, elem := range elems {
			values[i] = elem.get(r)
		}
		return value.Draft(values)
	})
}

// test compiles a Boolean expression.
func (c compiler) test(e lang.Expr) test {
	c = c.nested()
	switch e := e.(type) {
	case *lang.Unary:
		x := c.test(e.X)
		return func(r *run) bool { return !x(r) }
	case *lang.Binary:
		return connective(e.Op, c.test(e.X), c.test(e.Y))
	case *lang.Compare:
		if len(e.Ops) > 1 {
			return c.chain(e)
		}
		return c.comparisonShortcut(e, c.comparison(e))
	case *lang.Congruence:
		x, y, modulus := c.expr(e.X), c.expr(e.Y), c.expr(e.Modulus)
		return func(r *run) bool {
			difference := r.calculate(&e.Span, linear, value.Sub, x.get(r), y.get(r))
			return r.calculate(&e.Span, quadratic, divides, modulus.get(r), difference).Bool() != e.Negated
		}
	case *lang.Quantifier:
		return c.quantifier(e)
	}
	x := c.expr(e)
	return func(r *run) bool { return x.get(r).Bool() }
}

func connective(op lang.Op, x, y test) test {
	switch op {
	case lang.And:
		return func(r *run) bool { return x(r) && y(r) }
	case lang.Or:
		return func(r *run) bool { return x(r) || y(r) }
	case lang.Implies:
		return func(r *run) bool { return !x(r) || y(r) }
	default:
		return func(r *run) bool { return x(r) == y(r) }
	}
}
