package semantics

import (
	"fmt"
	"slices"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

var operatorNames = map[lang.Op]string{
	lang.Neg: "neg", lang.Not: "not", lang.Add: "add", lang.Sub: "sub", lang.Mul: "mul", lang.Div: "div", lang.Mod: "mod",
	lang.Iff: "eq", lang.Eq: "eq", lang.Ne: "ne", lang.Lt: "lt", lang.Le: "le", lang.Gt: "gt", lang.Ge: "ge",
}

// applied is the total operator name on the results of operands.
func applied(name string, to *Type, operands ...*Term) *Term {
	args := tuple(unitType, operands)
	return then(args, operator(name, args.To, to))
}

func attempt(name string, from, to *Type) *Term {
	t := pureTerm(Attempt, from, to)
	t.Name = name
	return t
}

// partial applies an operator that may be undefined. In code it throws the
// built-in exception failure; elsewhere, that it is defined is an obligation.
func (s *scope) partial(name string, args *Term, to *Type, failure int, at lang.Span) *Term {
	if s.logical {
		op := operator(name, args.To, to)
		op.Span = at
		return then(args, op)
	}
	e := s.exceptions[failure]
	return then(args, derived(name, branch(attempt(name, args.To, sum(to, e.Payload)), identity(to), throw(e, to, at))))
}

func (s *scope) exprs(exprs []lang.Expr) []*Term {
	terms := make([]*Term, len(exprs))
	for i, e := range exprs {
		terms[i] = s.expr(e)
	}
	return terms
}

func (s *scope) arguments(exprs []lang.Expr) *Term { return tuple(unitType, s.exprs(exprs)) }

// expr returns a term from unit to the type of e. It is never a modifier.
func (s *scope) expr(e lang.Expr) *Term {
	to := typeOf(e.Type())
	switch e := e.(type) {
	case *lang.IntLit:
		return constant(value.Big(e.Value))
	case *lang.BoolLit:
		return constant(value.Bool(e.Value))
	case *lang.ArrayLit:
		return applied("list", to, s.exprs(e.Elems)...)
	case *lang.Choice:
		return &Term{Kind: Choose, From: unitType, To: to, Span: e.Span, Effects: &Effects{Marks: NonDeterministic}}
	case *lang.Ref:
		return s.lookup(s.location(e.Var))
	case *lang.Unary:
		return applied(operatorNames[e.Op], to, s.expr(e.X))
	case *lang.Binary:
		return s.operators(e)
	case *lang.Compare:
		return s.chain(e)
	case *lang.Congruence:
		t := applied("congruent", to, s.expr(e.X), s.expr(e.Y), s.expr(e.Modulus))
		if e.Negated {
			return applied("not", to, t)
		}
		return t
	case *lang.Power:
		return applied("pow", to, s.expr(e.X), constant(value.Int(int64(e.Exponent))))
	case *lang.Conditional:
		return branch(s.expr(e.Cond), s.expr(e.Then), s.expr(e.Else))
	case *lang.Index:
		return s.partial("index", pair(s.expr(e.Array), s.expr(e.At)), to, lang.IndexOutOfRange, e.Span)
	case *lang.Apply:
		args := s.arguments(e.Args)
		return then(args, &Term{Kind: Apply, From: args.To, To: to, Routine: s.function(e.Function), Span: e.Span, Effects: pure})
	case *lang.ApplyBuiltin:
		return s.builtin(e, to)
	case *lang.Old:
		defer func(outer bool) { s.old = outer }(s.old)
		s.old = true
		return s.expr(e.X)
	case *lang.Quantifier:
		return s.quantifier(e)
	}
	panic(fmt.Sprintf("semantics: no translation of %T", e))
}

func (s *scope) lookup(l *Location) *Term {
	t := lookup(l)
	if s.old && (l.Var == nil || l.Var.Kind != lang.BoundVar) {
		t.Kind = Initial
	}
	return t
}

// longChain is the most operators in a chain whose parts all get their least decoration.
const longChain = 1000

// operators translates a chain that nests to the left. In a long one, the first
// operand is said to read what the whole does. That is still an upper bound,
// and lets all the beginnings of the chain share one set.
func (s *scope) operators(last *lang.Binary) *Term {
	var chain []*lang.Binary
	for e, more := last, true; more; e, more = e.X.(*lang.Binary) {
		chain = append(chain, e)
	}
	slices.Reverse(chain)
	t, operands := s.expr(chain[0].X), make([]*Term, len(chain))
	for i, e := range chain {
		operands[i] = s.expr(e.Y)
	}
	if len(chain) > longChain {
		rest, widened := join(effectsOf(operands)...), *t
		widened.Effects = join(t.Effects, &Effects{State: rest.State, Reads: rest.Reads})
		t = &widened
	}
	for i, e := range chain {
		t = s.binary(e, t, operands[i])
	}
	return t
}

func (s *scope) binary(e *lang.Binary, x, y *Term) *Term {
	to := typeOf(e.Type())
	switch e.Op {
	case lang.And:
		return derived("and", branch(x, y, constant(value.Bool(false))), x, y)
	case lang.Or:
		return derived("or", branch(x, constant(value.Bool(true)), y), x, y)
	case lang.Implies:
		return derived("implies", branch(x, y, constant(value.Bool(true))), x, y)
	case lang.Div, lang.Mod:
		// Division by a literal other than zero cannot fail, so it is no thrower.
		if y.Kind != Constant || value.Sign(y.Value) == 0 {
			return s.partial(operatorNames[e.Op], pair(x, y), to, lang.DivByZero, e.Span)
		}
	}
	return applied(operatorNames[e.Op], to, x, y)
}

// chain evaluates each operand once, and only if the comparisons before it hold.
func (s *scope) chain(e *lang.Compare) *Term {
	operands := s.exprs(e.Operands)
	last := len(e.Ops) - 1
	if last == 0 {
		return applied(operatorNames[e.Ops[0]], boolType, operands...)
	}
	kept := operands[0].To
	var rest *Term // from the left operand of Ops[i] to the truth of all from there on
	for i := last; i >= 0; i-- {
		name, both := operatorNames[e.Ops[i]], pair(identity(kept), closed(kept, operands[i+1]))
		if i == last {
			rest = then(both, operator(name, both.To, boolType))
		} else {
			rest = branch(then(both, attempt(name, both.To, sum(kept, unitType))), rest, constant(value.Bool(false)))
		}
	}
	shown := []*Term{operands[0]}
	for i, op := range e.Ops {
		shown = append(shown, operator(operatorNames[op], product(kept, kept), boolType), operands[i+1])
	}
	return derived("chain", then(operands[0], rest), shown...)
}

func (s *scope) builtin(e *lang.ApplyBuiltin, to *Type) *Term {
	switch e.Builtin {
	case lang.Inputs:
		return s.lookup(s.program.Inputs)
	case lang.Consumed:
		return s.lookup(s.program.Consumed)
	case lang.Outputs:
		return s.lookup(s.program.Outputs)
	case lang.Array:
		return s.partial("array", s.arguments(e.Args), to, lang.IndexOutOfRange, e.Span)
	}
	return applied(e.Builtin.String(), to, s.exprs(e.Args)...)
}

func (s *scope) quantifier(e *lang.Quantifier) *Term {
	bounds := identity(unitType)
	if e.Lo != nil {
		bounds = pair(s.expr(e.Lo), s.expr(e.Hi))
	}
	bound, body := s.location(e.Var), s.expr(e.Body)
	effects := body.Effects.hiding(func(l *Location) bool { return l == bound })
	t := &Term{Kind: Forall, From: bounds.To, To: boolType, Location: bound, Parts: []*Term{body}, Span: e.Span, Effects: effects}
	if e.Exists {
		t.Kind = Exists
	}
	return then(bounds, t)
}
