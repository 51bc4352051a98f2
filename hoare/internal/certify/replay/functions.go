package replay

// This file unfolds calls, and evaluates those whose arguments are constants.

import (
	"cmp"
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// atCall returns the domain and the body of a function, at the arguments of a call.
func atCall(call *f.Term, at func(binding, *f.Term) *term) (domain, body *term) {
	b := bind(call.Func.Params, mapped(call.Args, plain))
	return at(b, cmp.Or(call.Func.Domain, f.True)), at(b, call.Func.Body)
}

// unfolding proves that a call equals the text of its body, if the text of its domain is true.
func (w *writer) unfolding(call *f.Term) string {
	function := w.file.function[call.Func]
	if function == nil || function.Body == nil {
		return w.fail("Coq has no definition of %s", call.Name)
	}
	general := w.once(function, func() string {
		params, sort := call.Func.Params, call.Sort
		left, body, within := w.formula(f.Apply(call.Func, params...)), w.imported(function.Body), w.Fresh("H")
		defined := typed(reflexive(sort, left), equation(sort, left, w.text(body)))
		if call.Func.Recursive {
			defined = gallina.Call(function.Unfolding, append(mapped(params, w.formula), w.back(w.imported(function.Domain), within))...)
		} else {
			w.unfolded = append(w.unfolded, function.Identifier)
		}
		binders := append(mapped(params, w.binder), typed(within, holds(w.formula(cmp.Or(call.Func.Domain, f.True)))))
		return lambda(transitive(sort, left, w.text(body), w.formula(body.value), defined, w.proof(body)), binders...)
	})
	return gallina.Call(general, mapped(call.Args, w.formula)...)
}

func unfolded(call *f.Term) claim {
	domain, body := atCall(call, binding.in)
	return given([]*term{domain}, equal(plain(call), body), func(w *writer, within []string) string {
		return use("equal_intro", gallina.Code(call.Sort), w.formula(call), w.text(body), gallina.Call(w.unfolding(call), within...))
	})
}

func computed(t *f.Term, constants []*f.Term) []claim {
	result, err := f.Eval(t.With(constants), nil)
	if err != nil {
		return nil
	}
	value := f.Constant(result, t.Sort)
	return one(equating(t.Args, constants, equal(plain(t), plain(value)), func(w *writer, args []*term) string {
		return w.equalToValue(w.finish(apply(t, mapped(args, func(arg *term) *term {
			return arg.then(w.evaluate(nil, arg.value), func(*writer) string { return "" })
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
	case t.IsQuantifier() && len(t.Args) == 4:
		return w.evaluateRange(b.in(t))
	case t.IsQuantifier() || len(t.Args) == 0 && t.Op != f.OpApply:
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

// evaluateRange evaluates a term whose value is a closed quantifier with a range, or what is left of one.
func (w *writer) evaluateRange(t *term) *term {
	q, same := t.value, func(*writer) string { return "" }
	if !q.IsQuantifier() || w.fault != "" {
		return t.then(w.evaluate(nil, q), same)
	}
	variable, body, lo, hi := plain(q.Args[0]), plain(q.Args[1]), w.evaluate(nil, q.Args[2]), w.evaluate(nil, q.Args[3])
	ranged := apply(q, variable, body, lo, hi)
	if q = ranged.value; q.IsQuantifier() && w.fault == "" {
		lo, hi = plain(lo.value), plain(hi.value)
		first := w.evaluate(binding{q.Args[0]: lo}, q.Args[1])
		rest := apply(q, variable, body, operate(f.OpAdd, lo, plain(f.One)), hi)
		if first.value == f.Bool(q.Op == f.OpForall) {
			rest = w.evaluateRange(rest)
		}
		ranged = ranged.then(operate(map[f.Op]f.Op{f.OpForall: f.OpAnd, f.OpExists: f.OpOr}[q.Op], first, rest), func(w *writer) string {
			return w.aboutQuantifier(q, "first", w.equation(operate(f.OpLt, lo, hi)))
		})
	}
	return t.then(ranged, same)
}
