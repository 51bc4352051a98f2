package annotate

// This file writes formulas as expressions of the language.

import (
	"math/big"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/search/invariants"
	"github.com/impexc/impexc/lang"
)

// exprs returns the solution of u, whose parameters stand for args.
func exprs(program *lang.Program, u *invariants.Unknown, args []lang.Expr, at lang.Span) []lang.Expr {
	w := &writer{program: program, at: at, meaning: map[*f.Term]lang.Expr{}}
	for i, param := range u.Params {
		w.meaning[param], w.taken = args[i], append(w.taken, lang.ExprString(args[i]))
	}
	var all []lang.Expr
	for _, t := range u.Solution {
		all = append(all, w.expr(t))
	}
	return all
}

type writer struct {
	program *lang.Program
	at      lang.Span
	meaning map[*f.Term]lang.Expr // of parameters and bound variables
	taken   []string
}

var (
	binaries = map[f.Op]lang.Op{
		f.OpAnd: lang.And, f.OpOr: lang.Or, f.OpImplies: lang.Implies,
		f.OpAdd: lang.Add, f.OpSub: lang.Sub, f.OpMul: lang.Mul, f.OpDiv: lang.Div, f.OpMod: lang.Mod,
	}
	comparisons = map[f.Op]lang.Op{f.OpEq: lang.Eq, f.OpLt: lang.Lt, f.OpLe: lang.Le}
	builtins    = map[f.Op]lang.Builtin{f.OpGcd: lang.Gcd, f.OpDivides: lang.Divides, f.OpLen: lang.Len, f.OpFill: lang.Array, f.OpAppend: lang.Append}
)

func (w *writer) all(terms ...*f.Term) []lang.Expr {
	exprs := make([]lang.Expr, len(terms))
	for i, t := range terms {
		exprs[i] = w.expr(t)
	}
	return exprs
}

func (w *writer) expr(t *f.Term) lang.Expr {
	typed := lang.Typed{Span: w.at, Of: t.Sort}
	if idiom := w.idiom(t, typed); idiom != nil {
		return idiom
	}
	switch t.Op {
	case f.OpSymbol, f.OpBound:
		switch arg := w.meaning[t].(type) { // these two may be a whole conjunct, which is known by its span
		case *lang.Ref:
			return &lang.Ref{Typed: typed, Var: arg.Var}
		case *lang.Old:
			return &lang.Old{Typed: typed, X: arg.X}
		}
		return w.meaning[t]
	case f.OpInt:
		if t.Value.Sign() < 0 {
			return &lang.Unary{Typed: typed, Op: lang.Neg, X: &lang.IntLit{Typed: typed, Value: new(big.Int).Neg(t.Value)}}
		}
		return &lang.IntLit{Typed: typed, Value: t.Value}
	case f.OpTrue, f.OpFalse:
		return &lang.BoolLit{Typed: typed, Value: t == f.True}
	case f.OpNamed:
		return w.expr(t.Args[0])
	case f.OpForall, f.OpExists:
		return w.quantifier(t, typed)
	}
	args := w.all(t.Args...)
	switch t.Op {
	case f.OpNot:
		return &lang.Unary{Typed: typed, Op: lang.Not, X: args[0]}
	case f.OpNeg:
		return &lang.Unary{Typed: typed, Op: lang.Neg, X: args[0]}
	case f.OpIte:
		return &lang.Conditional{Typed: typed, Cond: args[0], Then: args[1], Else: args[2]}
	case f.OpEq, f.OpLt, f.OpLe:
		return &lang.Compare{Typed: typed, Ops: []lang.Op{comparisons[t.Op]}, Operands: args}
	case f.OpArray:
		return &lang.ArrayLit{Typed: typed, Elems: args}
	case f.OpGet:
		return &lang.Index{Typed: typed, Array: args[0], At: args[1]}
	case f.OpApply:
		place := slices.IndexFunc(w.program.Functions, func(fn *lang.Function) bool { return fn.Name == t.Name })
		return &lang.Apply{Typed: typed, Function: w.program.Functions[place], Args: args}
	}
	if builtin, ok := builtins[t.Op]; ok {
		return &lang.ApplyBuiltin{Typed: typed, Builtin: builtin, Args: args}
	}
	result := args[0]
	for _, arg := range args[1:] {
		result = &lang.Binary{Typed: typed, Op: binaries[t.Op], X: result, Y: arg}
	}
	return result
}

// idiom restores the forms that formulas spell out, or returns nil.
func (w *writer) idiom(t *f.Term, typed lang.Typed) lang.Expr {
	builtin := func(b lang.Builtin, args ...*f.Term) lang.Expr {
		if slices.ContainsFunc(w.program.Functions, func(fn *lang.Function) bool { return fn.Name == b.String() }) {
			return nil // the program's own function hides it
		}
		return &lang.ApplyBuiltin{Typed: typed, Builtin: b, Args: w.all(args...)}
	}
	switch args := t.Args; {
	case t.Op == f.OpNot && args[0].Op == f.OpEq:
		return &lang.Compare{Typed: typed, Ops: []lang.Op{lang.Ne}, Operands: w.all(args[0].Args...)}
	case (t.Op == f.OpLt || t.Op == f.OpLe) && args[0].Op == f.OpInt:
		flipped := map[f.Op]lang.Op{f.OpLt: lang.Gt, f.OpLe: lang.Ge}[t.Op]
		return &lang.Compare{Typed: typed, Ops: []lang.Op{flipped}, Operands: w.all(args[1], args[0])}
	case t.Op == f.OpDivides && args[1].Op == f.OpSub:
		return &lang.Congruence{Typed: typed, X: w.expr(args[1].Args[0]), Y: w.expr(args[1].Args[1]), Modulus: w.expr(args[0])}
	case t.Op == f.OpMul:
		return w.power(t, typed)
	case t.Op != f.OpIte || t.Sort != f.IntSort:
	case t == f.Abs(args[2]):
		return builtin(lang.Abs, args[2])
	case t == f.Min(args[1], args[2]):
		return builtin(lang.Min, args[1], args[2])
	case t == f.Max(args[2], args[1]):
		return builtin(lang.Max, args[2], args[1])
	}
	return nil
}

// power writes a product with an exponent on each repeated factor.
func (w *writer) power(t *f.Term, typed lang.Typed) (product lang.Expr) {
	var factors []*f.Term
	exponents := map[*f.Term]int{}
	var gather func(*f.Term)
	gather = func(t *f.Term) {
		if t.Op == f.OpMul {
			gather(t.Args[0])
			gather(t.Args[1])
		} else if exponents[t]++; exponents[t] == 1 {
			factors = append(factors, t)
		}
	}
	gather(t)
	for _, factor := range factors {
		next := w.expr(factor)
		if exponents[factor] > 1 {
			next = &lang.Power{Typed: typed, X: next, Exponent: exponents[factor]}
		}
		if product != nil {
			next = &lang.Binary{Typed: typed, Op: lang.Mul, X: product, Y: next}
		}
		product = next
	}
	return product
}

func (w *writer) quantifier(t *f.Term, typed lang.Typed) lang.Expr {
	bound := t.Args[0]
	q := &lang.Quantifier{Typed: typed, Exists: t.Op == f.OpExists, Var: &lang.Var{Span: w.at, Name: w.freeName(bound.Name), Type: bound.Sort, Kind: lang.BoundVar}}
	if len(t.Args) == 4 {
		q.Lo, q.Hi = w.expr(t.Args[2]), w.expr(t.Args[3])
	}
	outer := w.meaning[bound]
	w.meaning[bound], w.taken = &lang.Ref{Var: q.Var}, append(w.taken, q.Var.Name)
	q.Body = w.expr(t.Args[1])
	w.meaning[bound], w.taken = outer, w.taken[:len(w.taken)-1]
	return q
}

func (w *writer) freeName(wanted string) string {
	for _, name := range []string{wanted, "k", "j", "p", "q", "t"} {
		if !slices.Contains(w.taken, name) {
			return name
		}
	}
	return w.freeName(wanted + "'")
}
