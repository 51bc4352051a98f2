package formula

import (
	"errors"
	"maps"

	"github.com/impexc/impexc/internal/value"
)

// A Model gives values to symbols. One that it lacks is zero, false or [].
type Model map[*Term]value.Value

// ErrUnevaluable is the error for a term that has an unbounded quantifier or
// a function with no definition there, or that takes too much work.
var ErrUnevaluable = errors.New("the formula cannot be evaluated")

const maxEvalSteps = 1 << 20

// An Evaluator computes terms in one Model, and remembers the closed ones.
type Evaluator struct {
	// MaxSteps bounds the work of each later call of Eval.
	MaxSteps int
	// Strict makes a symbol that the model lacks unevaluable, instead of zero.
	Strict bool

	known Model
	steps int
}

// NewEvaluator returns an Evaluator for m. Any closed term may be a key of m.
func NewEvaluator(m Model) *Evaluator {
	known := Model{}
	maps.Copy(known, m)
	return &Evaluator{MaxSteps: maxEvalSteps, known: known}
}

// Eval returns the value of the closed term t in m.
func Eval(t *Term, m Model) (value.Value, error) { return NewEvaluator(m).Eval(t) }

// Eval returns the value of the closed term t.
func (e *Evaluator) Eval(t *Term) (result value.Value, err error) {
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case unevaluable, value.LimitError:
			err = ErrUnevaluable
		default:
			panic(failure)
		}
	}()
	e.steps = 0
	return e.eval(t, nil), nil
}

type unevaluable struct{}

// Constant returns the term that denotes v.
func Constant(v value.Value, sort Sort) *Term {
	switch sort {
	case IntSort:
		return Big(v.Big())
	case BoolSort:
		return Bool(v.Bool())
	}
	elems := make([]*Term, v.Len())
	for i := range elems {
		elems[i] = Constant(v.At(i), sort.Elem())
	}
	return Array(sort, elems...)
}

func (e *Evaluator) spend(steps int) {
	if e.steps += steps; e.steps > e.MaxSteps {
		panic(unevaluable{})
	}
}

func (e *Evaluator) eval(t *Term, bound Model) value.Value {
	if t.Op == OpBound {
		return bound[t]
	}
	result, ok := e.known[t]
	if !ok {
		e.spend(1)
		result = e.compute(t, bound)
		if t.Closed() {
			e.known[t] = result
		}
	}
	return result
}

// compute evaluates the forms that may leave an argument unevaluated.
func (e *Evaluator) compute(t *Term, bound Model) value.Value {
	holds := func(p *Term) bool { return e.eval(p, bound).Bool() }
	switch t.Op {
	case OpAnd, OpOr:
		for _, part := range t.Args {
			if holds(part) == (t.Op == OpOr) {
				return value.Bool(t.Op == OpOr)
			}
		}
		return value.Bool(t.Op == OpAnd)
	case OpImplies:
		return value.Bool(!holds(t.Args[0]) || holds(t.Args[1]))
	case OpIte:
		if holds(t.Args[0]) {
			return e.eval(t.Args[1], bound)
		}
		return e.eval(t.Args[2], bound)
	case OpForall, OpExists:
		return value.Bool(e.quantifier(t, bound))
	}
	args := make([]value.Value, len(t.Args))
	for i, arg := range t.Args {
		args[i] = e.eval(arg, bound)
	}
	return e.strict(t, args)
}

func (e *Evaluator) quantifier(t *Term, outer Model) bool {
	from, to, ok := t.Bounds()
	if !ok {
		panic(unevaluable{})
	}
	bound := Model{}
	maps.Copy(bound, outer)
	hi := e.eval(to, outer)
	for i := e.eval(from, outer); value.Cmp(i, hi) < 0; i = value.Add(i, value.Int(1)) {
		e.spend(1)
		bound[t.Args[0]] = i
		if e.eval(t.Args[1], bound).Bool() == (t.Op == OpExists) {
			return t.Op == OpExists
		}
	}
	return t.Op == OpForall
}

func (e *Evaluator) strict(t *Term, args []value.Value) value.Value {
	switch t.Op {
	case OpInt:
		return value.Big(t.Value)
	case OpTrue, OpFalse:
		return value.Bool(t == True)
	case OpSymbol:
		if e.Strict {
			panic(unevaluable{})
		}
		return value.Zero(t.Sort)
	case OpNamed:
		return args[0]
	case OpNot:
		return value.Bool(!args[0].Bool())
	case OpEq:
		return value.Bool(value.Equal(args[0], args[1]))
	case OpLt:
		return value.Bool(value.Cmp(args[0], args[1]) < 0)
	case OpLe:
		return value.Bool(value.Cmp(args[0], args[1]) <= 0)
	case OpNeg:
		return value.Neg(args[0])
	case OpAdd:
		return value.Add(args[0], args[1])
	case OpSub:
		return value.Sub(args[0], args[1])
	case OpMul:
		return value.Mul(args[0], args[1])
	case OpDiv:
		if value.Sign(args[1]) == 0 {
			return args[1]
		}
		return value.Div(args[0], args[1])
	case OpMod:
		if value.Sign(args[1]) == 0 {
			return args[0]
		}
		return value.Mod(args[0], args[1])
	case OpGcd:
		return value.Gcd(args[0], args[1])
	case OpDivides:
		return value.Bool(value.Divides(args[0], args[1]))
	case OpApply:
		return e.apply(t.Func, args)
	}
	return e.array(t, args)
}

func (e *Evaluator) apply(f *Func, args []value.Value) value.Value {
	e.spend(8) // a call takes much stack
	params := Model{}
	for i, param := range f.Params {
		params[param] = args[i]
	}
	if f.Body == nil || f.Domain != nil && !e.eval(f.Domain, params).Bool() {
		panic(unevaluable{})
	}
	return e.eval(f.Body, params)
}

func (e *Evaluator) array(t *Term, args []value.Value) value.Value {
	switch t.Op {
	case OpArray:
		return value.Array(args...)
	case OpLen:
		return value.Int(int64(args[0].Len()))
	case OpAppend:
		return value.Append(args[0], args[1])
	case OpFill:
		if value.Sign(args[0]) < 0 {
			return value.Array()
		}
		n, fits := args[0].Int64()
		if !fits || n > maxEvalSteps {
			panic(unevaluable{})
		}
		e.spend(int(n))
		return value.Fill(int(n), args[1])
	}
	i, fits := args[1].Int64()
	inRange := fits && 0 <= i && i < int64(args[0].Len())
	switch {
	case t.Op == OpGet && inRange:
		return args[0].At(int(i))
	case t.Op == OpGet:
		return value.Zero(t.Sort)
	case inRange:
		return value.With(args[0], int(i), args[2])
	}
	return args[0]
}
