package replay

// This file evaluates a term whose arguments are constants, step by step. Coq
// cannot do that by itself, as a recursive function is opaque to it.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

func computed(t *f.Term, constants []*f.Term) []claim {
	result, err := f.Eval(t.With(constants), nil)
	if err != nil {
		return nil
	}
	value := f.Constant(result, t.Sort)
	return one(equating(t.Args, constants, equal(plain(t), plain(value)), func(w *writer, args []*term) string {
		return w.equalToValue(w.finish(apply(t, lists.Map(args, func(arg *term) *term {
			return arg.then(w.evaluate(nil, arg.value), evidently)
		})...)))
	}))
}

func isConstant(t *f.Term) bool {
	return isLiteral(t) || t.Op == f.OpArray && !slices.ContainsFunc(t.Args, func(elem *f.Term) bool { return !isConstant(elem) })
}

// evaluate returns the text of t under a binding to constants, with a constant
// for its value. It goes where formula.Eval goes, and so it ends if that does.
func (w *writer) evaluate(b binding, t *f.Term) *term {
	switch {
	case b[t] != nil:
		return b[t]
	case isConstant(t) || w.fault != "":
		return plain(t)
	case t.Op == f.OpNamed:
		return plain(t).then(w.evaluate(nil, t.Args[0]), func(w *writer) string { return w.definition(t) })
	case t.IsQuantifier():
		return w.evaluateQuantifier(b.in(t))
	case len(t.Args) == 0 && t.Op != f.OpApply:
		w.fail("Coq is not told how to compute %v", t)
		return plain(t)
	}
	var args []*term
	for _, arg := range t.Args {
		if needsNext(t.Op, values(args)) {
			args = append(args, w.evaluate(b, arg))
		} else {
			args = append(args, b.in(arg))
		}
	}
	return w.finish(apply(t, args...))
}

// needsNext reports whether an operator looks at the argument that follows these.
func needsNext(op f.Op, earlier []*f.Term) bool {
	switch op {
	case f.OpAnd, f.OpImplies:
		return !slices.Contains(earlier, f.False)
	case f.OpOr:
		return !slices.Contains(earlier, f.True)
	case f.OpIte:
		return len(earlier) == 0 || earlier[0] == f.Bool(len(earlier) == 1)
	}
	return true
}

// maxComputedBits bounds the numerals of an evaluation, which Coq is slow to read.
const maxComputedBits = 2048

// finish evaluates an operator that its constructor left on constant arguments.
func (w *writer) finish(t *term) *term {
	switch left := t.value; {
	case left.Op == f.OpInt && left.Value.BitLen() > maxComputedBits:
		w.fail("it computes numbers of more than %d bits", maxComputedBits)
	case isConstant(left) || w.fault != "":
	case left.Op == f.OpApply:
		value, proof := w.evaluateCall(left)
		return t.then(plain(value), func(*writer) string { return proof })
	default:
		if result, err := f.Eval(left, nil); err == nil {
			value := f.Constant(result, left.Sort)
			return t.then(plain(value), func(w *writer) string { return w.computed(left.Sort, w.formula(left), w.formula(value)) })
		}
		w.fail("Coq is not told how to compute %v", left)
	}
	return t
}

func (w *writer) evaluateCall(call *f.Term) (value *f.Term, proof string) {
	type key struct{ call *f.Term }
	proof = w.once(key{call}, func() string {
		domain, body := atCall(call, w.evaluate)
		w.results[call] = body.value
		defined := gallina.Call(w.unfolding(call), w.equation(domain))
		return transitive(call.Sort, w.formula(call), w.text(body), w.formula(body.value), defined, w.proof(body))
	})
	return w.results[call], proof
}

// evaluateQuantifier evaluates a term whose value is a closed quantifier, or what is left of one.
func (w *writer) evaluateQuantifier(t *term) *term {
	q := t.value
	switch {
	case !q.IsQuantifier() || w.fault != "":
		return t.then(w.evaluate(nil, q), evidently)
	case len(q.Args) == 2:
		if bounded := withRange(q); bounded != nil {
			return t.then(w.evaluateQuantifier(bounded), evidently)
		}
		w.fail("Coq is not told how to compute %v", q)
		return t
	}
	variable, body, lo, hi := plain(q.Args[0]), plain(q.Args[1]), w.evaluate(nil, q.Args[2]), w.evaluate(nil, q.Args[3])
	ranged := apply(q, variable, body, lo, hi)
	if q = ranged.value; q.IsQuantifier() && w.fault == "" {
		lo, hi = plain(lo.value), plain(hi.value)
		first := w.evaluate(binding{q.Args[0]: lo}, q.Args[1])
		rest := apply(q, variable, body, operate(f.OpAdd, lo, plain(f.One)), hi)
		if first.value == f.Bool(q.Op == f.OpForall) {
			rest = w.evaluateQuantifier(rest)
		}
		ranged = ranged.then(operate(map[f.Op]f.Op{f.OpForall: f.OpAnd, f.OpExists: f.OpOr}[q.Op], first, rest), func(w *writer) string {
			return w.aboutQuantifier(q, "first", w.equation(operate(f.OpLt, lo, hi)))
		})
	}
	return t.then(ranged, evidently)
}

// withRange gives a closed quantifier the range that its guard states with literals, or returns nil.
func withRange(q *f.Term) *term {
	v, body := q.Args[0], q.Args[1]
	var guard func(vs *variables, t *f.Term) *f.Term
	guard = func(vs *variables, t *f.Term) *f.Term {
		compares := (t.Op == f.OpLt || t.Op == f.OpLe) && slices.Contains(t.Args, v) && slices.ContainsFunc(t.Args, isLiteral)
		switch {
		case t == v || isLiteral(t):
			return t
		case compares || t.Op == f.OpAnd || t.Op == f.OpImplies || t.Op == f.OpNot:
			return t.MapArgs(func(arg *f.Term) *f.Term { return guard(vs, arg) })
		}
		return vs.variable(t)
	}
	lo, hi, ok := gallina.Shape(q.Op, q.Sort, nil, v, guard(new(variables), body)).Bounds()
	if !ok {
		return nil
	}
	return plain(q).then(apply(q, plain(v), plain(body), plain(lo), plain(hi)), func(w *writer) string {
		s := newSchema()
		idle := s.Formula(guard(&s.variables, body))
		if q.Op == f.OpExists {
			idle = gallina.Call("negation", idle)
		}
		at := s.Formula(v)
		s.binders, s.args = append(s.binders, typed(at, "Z")), append(s.args, w.formula(v))
		within := gallina.Call("both", gallina.Call("Z.leb", s.Formula(lo), at), gallina.Call("Z.ltb", at, s.Formula(hi)))
		proof := w.conclude(s, holds(gallina.Call("either", within, idle)), "intros; LemmasLogic.by_cases")
		return use(quantifierName(q)+"_bounded", w.formula(lo), w.formula(hi), lambda(w.formula(body), w.binder(v)), lambda(proof, w.binder(v)))
	})
}
