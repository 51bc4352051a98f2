package interp

import (
	"math/big"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// quantifier compiles a search for an instance that decides e: a false one for
// forall, a true one for exists. It stays in the variable's slot, as a witness.
func (c compiler) quantifier(e *lang.Quantifier) test {
	c.repeats = true
	body, slot := c.test(e.Body), e.Var.Slot
	decides := func(r *run, instance Value) bool {
		r.tick(&e.Span)
		r.frame[slot] = instance
		return body(r) == e.Exists
	}
	if e.Var.Type == (lang.Type{Base: lang.BoolType}) {
		return func(r *run) bool {
			return r.failed || (decides(r, value.Bool(false)) || decides(r, value.Bool(true))) == e.Exists
		}
	}
	limits := c.quantifierRange(e)
	return func(r *run) bool {
		for i, hi := limits(r); !r.failed && value.Cmp(i, hi) < 0; i = r.successor(&e.Span, i) {
			if decides(r, i) {
				return e.Exists
			}
		}
		return !e.Exists
	}
}

func (r *run) successor(at *lang.Span, i Value) Value {
	return r.calculate(at, linear, value.Add, i, value.Int(1))
}

// quantifierRange compiles the range lo..hi that holds every deciding instance.
func (c compiler) quantifierRange(e *lang.Quantifier) func(*run) (lo, hi Value) {
	if e.Lo != nil {
		lo, hi := c.expr(e.Lo), c.expr(e.Hi)
		return func(r *run) (Value, Value) { return lo.get(r), hi.get(r) }
	}
	g := guard{hidden: map[*lang.Var]bool{e.Var: true}}
	g.learn(e.Body, e.Exists)
	lower := c.exprs(g.bounds(e.Var, false, map[*lang.Var]bool{}))
	upper := c.exprs(g.bounds(e.Var, true, map[*lang.Var]bool{}))
	return func(r *run) (lo, hi Value) {
		if r.failed {
			return lo, hi
		}
		lo, hasLo := r.tightest(lower, maximum)
		last, hasLast := r.tightest(upper, minimum)
		if !hasLo || !hasLast {
			r.fail(fault{at: e.Span, variable: e.Var})
		}
		return lo, r.successor(&e.Span, last)
	}
}

// tightest picks among the bounds that are defined. One may not be, where the
// guard would not have come to evaluate it.
func (r *run) tightest(bounds []*operand, pick func(a, b Value) Value) (best Value, found bool) {
	for _, bound := range bounds {
		var v Value
		if r.attempt(func() { v = bound.get(r) }) {
			if !found {
				best, found = v, true
			}
			best = pick(best, v)
		}
	}
	return best, found
}

// A guard is what a quantifier's body says about the instances that decide it.
type guard struct {
	hidden map[*lang.Var]bool // its variable, and those of quantifiers inside it
	facts  []inequality
}

// An inequality is low + gap <= high.
type inequality struct {
	low, high lang.Expr
	gap       int64
}

// learn collects inequalities that hold whenever e has the given value.
func (g *guard) learn(e lang.Expr, holds bool) {
	switch e := e.(type) {
	case *lang.Unary:
		g.learn(e.X, !holds)
	case *lang.Binary:
		if e.Op == lang.And && holds || (e.Op == lang.Or || e.Op == lang.Implies) && !holds {
			g.learn(e.X, e.Op != lang.Or)
			g.learn(e.Y, holds)
		}
	case *lang.Quantifier:
		if e.Exists == holds {
			g.hidden[e.Var] = true
			if e.Lo != nil {
				v := &lang.Ref{Var: e.Var}
				g.facts = append(g.facts, inequality{e.Lo, v, 0}, inequality{v, e.Hi, 1})
			}
			g.learn(e.Body, holds)
		}
	case *lang.Compare:
		for i, op := range e.Ops {
			if holds {
				g.learnOrder(e.Operands[i], e.Operands[i+1], accepted(op))
			} else if len(e.Ops) == 1 {
				g.learnOrder(e.Operands[0], e.Operands[1], ^accepted(op))
			}
		}
	}
}

func (g *guard) learnOrder(x, y lang.Expr, possible ordering) {
	if x.Type() != (lang.Type{}) {
		return
	}
	var gap int64
	if possible&same == 0 {
		gap = 1
	}
	if possible&above == 0 {
		g.learnAtMost(x, y, gap)
	}
	if possible&below == 0 {
		g.learnAtMost(y, x, gap)
	}
}

func (g *guard) learnAtMost(low, high lang.Expr, gap int64) {
	g.facts = append(g.facts, inequality{low, high, gap})
	if v := dominated(low); v != nil {
		g.facts = append(g.facts, inequality{v, high, gap}, inequality{combine(lang.Sub, number(0), high), v, gap})
	}
}

// dominated returns x if e is abs(x), x^2 or x*x, none of which is below x or -x.
func dominated(e lang.Expr) lang.Expr {
	switch e := e.(type) {
	case *lang.ApplyBuiltin:
		if e.Builtin == lang.Abs {
			return e.Args[0]
		}
	case *lang.Power:
		if e.Exponent == 2 {
			return e.X
		}
	case *lang.Binary:
		x, xIsRef := e.X.(*lang.Ref)
		if y, yIsRef := e.Y.(*lang.Ref); e.Op == lang.Mul && xIsRef && yIsRef && x.Var == y.Var {
			return x
		}
	}
	return nil
}

// bounds returns expressions, free of hidden variables, that v does not pass
// upwards or downwards. It follows chains such as i < j < n.
func (g *guard) bounds(v *lang.Var, upwards bool, seen map[*lang.Var]bool) []lang.Expr {
	seen[v] = true
	var found []lang.Expr
	for _, fact := range g.facts {
		near, far, gap := fact.high, fact.low, fact.gap
		if upwards {
			near, far, gap = fact.low, fact.high, -fact.gap
		}
		subject, nearOffset := g.split(near)
		if subject != v {
			continue
		}
		shift := combine(lang.Sub, number(gap), nearOffset)
		if g.free(far) {
			found = append(found, combine(lang.Add, far, shift))
		} else if other, farOffset := g.split(far); other != nil && !seen[other] {
			for _, bound := range g.bounds(other, upwards, seen) {
				found = append(found, combine(lang.Add, bound, combine(lang.Add, farOffset, shift)))
			}
		}
	}
	return found
}

// split writes e as a hidden variable plus a free offset, if it can.
func (g *guard) split(e lang.Expr) (*lang.Var, lang.Expr) {
	switch e := e.(type) {
	case *lang.Ref:
		if g.hidden[e.Var] {
			return e.Var, number(0)
		}
	case *lang.Binary:
		inner, rest := e.X, e.Y
		if e.Op == lang.Add && !g.free(rest) {
			inner, rest = rest, inner
		}
		if (e.Op == lang.Add || e.Op == lang.Sub) && g.free(rest) {
			if v, offset := g.split(inner); v != nil {
				return v, combine(e.Op, offset, rest)
			}
		}
	}
	return nil, nil
}

func (g *guard) free(e lang.Expr) bool {
	free := true
	lang.Inspect(e, func(n lang.Node) bool {
		if ref, ok := n.(*lang.Ref); ok && g.hidden[ref.Var] {
			free = false
		}
		return free
	})
	return free
}

func number(n int64) lang.Expr { return &lang.IntLit{Value: big.NewInt(n)} }

func combine(op lang.Op, x, y lang.Expr) lang.Expr {
	return &lang.Binary{Typed: lang.Typed{Span: x.Where()}, Op: op, X: x, Y: y}
}
