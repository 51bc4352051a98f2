package conditions

// This file follows Annotations.v, on the trees that package statement prints.

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
)

var (
	node      = gallina.Node
	zero, one = gallina.Int(big.NewInt(0)), gallina.Int(big.NewInt(1))
)

func not(p term) term       { return node(formula.OpNot, p) }
func less(x, y term) term   { return node(formula.OpLt, x, y) }
func atMost(x, y term) term { return node(formula.OpLe, x, y) }
func length(a term) term    { return node(formula.OpLen, a) }

// A reader turns expressions into formulas.
type reader struct {
	*Program
	old   store
	bound []term // the variables in scope, whose names are taken
}

// inside returns the reader under a new quantifier, and its variable.
func (r reader) inside(v *lang.Var) (reader, term) {
	name := v.Name
	for slices.ContainsFunc(r.bound, func(t term) bool { return t.Simplified.Name == name }) {
		name += "'"
	}
	r.bound = append(slices.Clip(r.bound), gallina.Bound(name, v.Type))
	return r, r.bound[len(r.bound)-1]
}

// unchained writes a chain of comparisons as a conjunction.
func unchained(e lang.Expr) lang.Expr {
	chain, ok := e.(*lang.Compare)
	if !ok || len(chain.Ops) == 1 {
		return e
	}
	return &lang.Binary{
		Typed: chain.Typed, Op: lang.And,
		X: &lang.Compare{Typed: chain.Typed, Ops: chain.Ops[:1], Operands: chain.Operands[:2]},
		Y: &lang.Compare{Typed: chain.Typed, Ops: chain.Ops[1:], Operands: chain.Operands[1:]},
	}
}

var connectives = map[lang.Op]formula.Op{lang.And: formula.OpAnd, lang.Or: formula.OpOr, lang.Implies: formula.OpImplies}

// connective returns e if it is one that may leave out its right side.
func connective(e lang.Expr) *lang.Binary {
	if b, ok := unchained(e).(*lang.Binary); ok && connectives[b.Op] != 0 {
		return b
	}
	return nil
}

// operands lists what is always evaluated before e itself does anything.
func operands(e lang.Expr) []lang.Expr {
	if c := connective(e); c != nil {
		return []lang.Expr{c.X}
	}
	switch e := e.(type) {
	case *lang.ArrayLit:
		return e.Elems
	case *lang.Unary:
		return []lang.Expr{e.X}
	case *lang.Binary:
		return []lang.Expr{e.X, e.Y}
	case *lang.Compare:
		return e.Operands
	case *lang.Congruence:
		return []lang.Expr{e.X, e.Y, e.Modulus}
	case *lang.Power:
		return []lang.Expr{e.X}
	case *lang.Conditional:
		return []lang.Expr{e.Cond}
	case *lang.Index:
		return []lang.Expr{e.Array, e.At}
	case *lang.Apply:
		return e.Args
	case *lang.ApplyBuiltin:
		return e.Args
	case *lang.Quantifier:
		if e.Lo != nil {
			return []lang.Expr{e.Lo, e.Hi}
		}
	}
	return nil
}

func (r reader) values(exprs []lang.Expr, s store) []term {
	return lists.Map(exprs, func(e lang.Expr) term { return r.value(e, s) })
}

func (r reader) value(e lang.Expr, s store) term {
	args := r.values(operands(e), s)
	if c := connective(e); c != nil {
		return node(connectives[c.Op], args[0], r.value(c.Y, s))
	}
	switch e := e.(type) {
	case *lang.IntLit:
		return gallina.Int(e.Value)
	case *lang.BoolLit:
		return map[bool]term{true: gallina.True, false: gallina.False}[e.Value]
	case *lang.Ref:
		return s.get(e.Var)
	case *lang.ArrayLit:
		return gallina.Array(e.Type(), args...)
	case *lang.Unary:
		return operate(e.Op, args...)
	case *lang.Binary:
		return operate(e.Op, args...)
	case *lang.Compare:
		return operate(e.Ops[0], args...)
	case *lang.Congruence:
		congruent := node(formula.OpDivides, args[2], node(formula.OpSub, args[0], args[1]))
		if e.Negated {
			return not(congruent)
		}
		return congruent
	case *lang.Power:
		return squaring(args[0], e.Exponent)
	case *lang.Conditional:
		return node(formula.OpIte, args[0], r.value(e.Then, s), r.value(e.Else, s))
	case *lang.Index:
		return node(formula.OpGet, args...)
	case *lang.Apply:
		return gallina.Apply(r.Functions[e.Function], args...)
	case *lang.ApplyBuiltin:
		return builtin(e.Builtin, args, s)
	case *lang.Old:
		return r.value(e.X, mix(isBound, s, r.old))
	case *lang.Quantifier:
		inner, v := r.inside(e.Var)
		op := map[bool]formula.Op{false: formula.OpForall, true: formula.OpExists}[e.Exists]
		return node(op, append([]term{v, inner.value(e.Body, s.update(e.Var, v))}, args...)...)
	}
	panic(fmt.Sprintf("conditions: no value of %T", e))
}

var operators = map[lang.Op]formula.Op{
	lang.Neg: formula.OpNeg, lang.Not: formula.OpNot, lang.Add: formula.OpAdd, lang.Sub: formula.OpSub, lang.Mul: formula.OpMul,
	lang.Div: formula.OpDiv, lang.Mod: formula.OpMod, lang.Iff: formula.OpEq, lang.Eq: formula.OpEq, lang.Lt: formula.OpLt, lang.Le: formula.OpLe,
}

func operate(op lang.Op, args ...term) term {
	switch op {
	case lang.Ne:
		return not(node(formula.OpEq, args...))
	case lang.Gt:
		return less(args[1], args[0])
	case lang.Ge:
		return atMost(args[1], args[0])
	}
	return node(operators[op], args...)
}

var builtins = map[lang.Builtin]formula.Op{
	lang.Gcd: formula.OpGcd, lang.Divides: formula.OpDivides, lang.Len: formula.OpLen, lang.Array: formula.OpFill, lang.Append: formula.OpAppend,
}

func builtin(b lang.Builtin, args []term, s store) term {
	switch b {
	case lang.Abs:
		return node(formula.OpIte, less(args[0], zero), node(formula.OpNeg, args[0]), args[0])
	case lang.Min:
		return node(formula.OpIte, atMost(args[0], args[1]), args[0], args[1])
	case lang.Max:
		return node(formula.OpIte, atMost(args[0], args[1]), args[1], args[0])
	case lang.Inputs, lang.Consumed, lang.Outputs:
		return s.get([...]*lang.Var{inputs, consumed, outputs}[b-lang.Inputs])
	}
	return node(builtins[b], args...)
}

func squaring(x term, n int) term {
	if n <= 1 {
		return [...]term{one, x}[n]
	}
	root := squaring(x, n/2)
	if n%2 == 0 {
		return node(formula.OpMul, root, root)
	}
	return node(formula.OpMul, node(formula.OpMul, root, root), x)
}

// A guard says where a partial operator has a value, and what it throws elsewhere.
type guard func(p *lang.Program, args []term) (needed term, thrown exit)

func nonZero(p *lang.Program, args []term) (term, exit) {
	return not(node(formula.OpEq, args[1], zero)), exit{label: p.Exceptions[lang.DivByZero]}
}

func inRange(p *lang.Program, args []term) (term, exit) {
	return node(formula.OpAnd, atMost(zero, args[1]), less(args[1], length(args[0]))), exit{p.Exceptions[lang.IndexOutOfRange], args[1:]}
}

func notNegative(p *lang.Program, args []term) (term, exit) {
	return atMost(zero, args[0]), exit{p.Exceptions[lang.IndexOutOfRange], args[:1]}
}

// guardOf returns nil unless e applies a partial operator.
func guardOf(e lang.Node) guard {
	switch e := e.(type) {
	case *lang.Binary:
		if e.Op == lang.Div || e.Op == lang.Mod {
			return nonZero
		}
	case *lang.Index:
		return inRange
	case *lang.ApplyBuiltin:
		if e.Builtin == lang.Array {
			return notNegative
		}
	}
	return nil
}

func mayThrow(e lang.Expr) (may bool) {
	lang.Inspect(e, func(n lang.Node) bool {
		may = may || guardOf(n) != nil
		q, quantifies := n.(*lang.Quantifier)
		return !may && (!quantifies || q.Lo != nil)
	})
	return may
}

// An alternative is a part of an expression that is evaluated only where a formula holds.
type alternative struct {
	expr  lang.Expr
	taken func() term
}

func (r reader) alternatives(e lang.Expr, s store) []alternative {
	where := func(p lang.Expr, truth bool) func() term {
		if truth {
			return func() term { return r.value(p, s) }
		}
		return func() term { return not(r.value(p, s)) }
	}
	if c := connective(e); c != nil {
		return []alternative{{c.Y, where(c.X, c.Op != lang.Or)}}
	}
	if c, ok := e.(*lang.Conditional); ok {
		return []alternative{{c.Then, where(c.Cond, true)}, {c.Else, where(c.Cond, false)}}
	}
	return nil
}

// reaches says that no value before i settles the quantifier.
func (r reader) reaches(q *lang.Quantifier, s store, i term) term {
	inner, j := r.inside(q.Var)
	usual := inner.value(q.Body, s.update(q.Var, j))
	if q.Exists {
		usual = not(usual)
	}
	return node(formula.OpForall, j, usual, r.value(q.Lo, s), i)
}

// passed returns what is known once each of exprs has given a value.
func (r reader) passed(s store, exprs ...lang.Expr) (facts []term) {
	for _, e := range exprs {
		facts = append(facts, r.passed(s, operands(e)...)...)
		if guard := guardOf(e); guard != nil {
			needed, _ := guard(r.Syntax, r.values(operands(e), s))
			facts = append(facts, needed)
		}
		for _, a := range r.alternatives(e, s) {
			if within := r.passed(s, a.expr); len(within) > 0 {
				facts = append(facts, node(formula.OpImplies, a.taken(), all(within)))
			}
		}
		switch e := e.(type) {
		case *lang.Old:
			facts = append(facts, r.passed(mix(isBound, s, r.old), e.X)...)
		case *lang.Quantifier:
			if e.Lo != nil && mayThrow(e.Body) {
				inner, i := r.inside(e.Var)
				known := node(formula.OpImplies, inner.reaches(e, s, i), all(inner.passed(s.update(e.Var, i), e.Body)))
				facts = append(facts, node(formula.OpForall, i, known, r.value(e.Lo, s), r.value(e.Hi, s)))
			}
		}
	}
	return facts
}

// conjuncts splits chains too, unlike lang.Conjuncts.
func conjuncts(clauses ...lang.Expr) (parts []lang.Expr) {
	for _, e := range lang.Conjuncts(clauses...) {
		if c := connective(e); c != nil && c.Op == lang.And {
			parts = append(parts, conjuncts(c.X, c.Y)...)
		} else {
			parts = append(parts, e)
		}
	}
	return parts
}

func (r reader) truths(clauses []lang.Expr, s store) []term {
	return r.values(conjuncts(clauses...), s)
}

func (r reader) measure(m *lang.Measure, s store) []term {
	if m == nil {
		return nil
	}
	return r.values(m.Parts, s)
}

func decreasing(before, after []term) term {
	if len(before) == 0 || len(after) == 0 {
		return gallina.False
	}
	b, a := before[0], after[0]
	return node(formula.OpOr,
		node(formula.OpAnd, less(a, b), atMost(zero, b)),
		node(formula.OpAnd, node(formula.OpEq, a, b), decreasing(before[1:], after[1:])))
}
