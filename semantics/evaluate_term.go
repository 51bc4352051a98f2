package semantics

// This file evaluates a single term, as a theorem means it.

import (
	"context"
	"maps"

	"github.com/impexc/impexc/internal/value"
)

// A Point is a member of (X + E) × S: what a term is given, or what it gives.
type Point struct {
	Exception *Exception // nil for an ordinary value
	// Values are the leaves of the value or payload, from the left. unit has
	// none, and a type variable an integer. A sum has a Boolean, true for its
	// left case, then the leaves of both cases; those of the other are zero.
	Values []Value
	State  map[*Location]Value // a location left out is zero, false or []
	Output string              // what was printed; only in a result
	// Unconfirmed is set in a result if an assumption on the way could not be
	// evaluated. If that is false, the term has no result here.
	Unconfirmed bool
}

// EvaluateTerm applies t, a term of p, to a point, and returns Normal or Raised
// if it ends. Of the annotations only assume has an effect. unknown gives each
// Unknown term its meaning, and must keep to its type and decoration.
func EvaluateTerm(ctx context.Context, p *Program, t *Term, at Point, unknown func(*Term, Point) Point) (result Point, outcome Outcome) {
	const maxSteps = 1_000_000
	m := newMachine(ctx, p, EvalOptions{MaxSteps: maxSteps})
	maps.Copy(m.state, at.State)
	m.frame, m.unchecked = &frame{routine: p.Main, entry: m.snapshot()}, true
	m.unknown = func(u *Term, x datum) datum {
		y := unknown(u, m.point(u.From, x))
		maps.Copy(m.state, y.State)
		return y.datum(u.To)
	}
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case stop:
			outcome = failure.outcome
		case value.LimitError:
			outcome = Limit
		default:
			panic(failure)
		}
	}()
	result = m.point(t.To, m.eval(t, at.datum(t.From)))
	if result.Output, result.Unconfirmed = m.output.String(), m.result.Skipped; result.Exception != nil {
		return result, Raised
	}
	return result, Normal
}

func (m *machine) point(t *Type, x datum) Point {
	if x.raised != nil {
		t = x.raised.Payload
	}
	return Point{Exception: x.raised, Values: appendLeaves(nil, t, &x), State: m.snapshot()}
}

func (p Point) datum(t *Type) datum {
	if p.Exception != nil {
		t = p.Exception.Payload
	}
	x, _ := fromLeaves(t, p.Values)
	x.raised = p.Exception
	return x
}

// appendLeaves gives zeros for a nil x.
func appendLeaves(leaves []Value, t *Type, x *datum) []Value {
	var l, r *datum
	switch {
	case t.Kind == UnitType || t.Kind == VoidType:
		return leaves
	case t.Left == nil && x == nil:
		return append(leaves, value.Zero(t.Data))
	case t.Left == nil || t.IsBool() && x != nil:
		return append(leaves, x.value)
	case x != nil:
		l, r = x.left, x.right
	}
	if t.Kind == SumType {
		leaves = append(leaves, value.Bool(l != nil))
	}
	return appendLeaves(appendLeaves(leaves, t.Left, l), t.Right, r)
}

func fromLeaves(t *Type, leaves []Value) (x datum, rest []Value) {
	switch {
	case t.Kind == UnitType || t.Kind == VoidType:
		return datum{}, leaves
	case t.Left == nil:
		return scalar(leaves[0]), leaves[1:]
	case t.Kind == SumType:
		l, rest := fromLeaves(t.Left, leaves[1:])
		r, rest := fromLeaves(t.Right, rest)
		if leaves[0].Bool() {
			return inject(t, true, l), rest
		}
		return inject(t, false, r), rest
	}
	l, rest := fromLeaves(t.Left, leaves)
	r, rest := fromLeaves(t.Right, rest)
	return datum{left: &l, right: &r}, rest
}
