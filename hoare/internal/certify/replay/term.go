package replay

// This file pairs each unsimplified text with the formula that it simplifies to.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// A term is a text of Coq that provably equals a formula. Few of the terms that
// are built are ever written, so the text and the proof wait until they are asked for.
type term struct {
	value *f.Term
	text  func(*writer) string // nil if it is the text of value
	proof func(*writer) string // of text = value; nil if Coq sees that by itself
}

func plain(value *f.Term) *term { return &term{value: value} }

func values(terms []*term) []*f.Term {
	return lists.Map(terms, func(t *term) *f.Term { return t.value })
}

// operate applies an operator whose arguments settle its sort.
func operate(op f.Op, args ...*term) *term { return apply(gallina.Shape(op, f.Sort{}, nil), args...) }

func not(p *term) *term        { return operate(f.OpNot, p) }
func implies(p, q *term) *term { return operate(f.OpImplies, p, q) }
func equal(x, y *term) *term   { return operate(f.OpEq, x, y) }

// construct applies the constructor of shape's operator.
func construct(shape *f.Term, args []*f.Term) *f.Term {
	switch shape.Op {
	case f.OpArray:
		return f.Array(shape.Sort, args...)
	case f.OpApply:
		return f.Apply(shape.Func, args...)
	case f.OpSet:
		return f.Set(args[0], args[1], args[2])
	case f.OpFill:
		return f.Fill(args[0], args[1])
	case f.OpAppend:
		return f.Append(args[0], args[1])
	}
	return gallina.Shape(shape.Op, shape.Sort, nil).With(args)
}

// apply puts the operator of shape on other arguments.
func apply(shape *f.Term, args ...*term) *term {
	parts := values(args)
	t := plain(construct(shape, parts))
	node := gallina.Shape(shape.Op, t.value.Sort, shape.Func, parts...)
	same := reads(t.value, node)
	if same && !slices.ContainsFunc(args, func(arg *term) bool { return arg.text != nil }) {
		return t
	}
	t.text = func(w *writer) string { return w.Applied(node, lists.Map(args, w.text)) }
	evident := same || isSmall(t.value) && !slices.ContainsFunc(parts, func(part *f.Term) bool { return !isSmall(part) })
	if !evident || slices.ContainsFunc(args, func(arg *term) bool { return arg.proof != nil }) {
		t.proof = func(w *writer) string { return w.step(node, args, t) }
	}
	return t
}

// reads reports whether result has the text of node, to which no constructor was applied.
func reads(result, node *f.Term) bool {
	args, last := node.Args, len(node.Args)-1
	if result.Op != node.Op || result.Func != node.Func {
		return false
	}
	if slices.Equal(result.Args, args) {
		return true
	}
	return (node.Op == f.OpAnd || node.Op == f.OpOr) && args[last].Op == node.Op &&
		slices.Equal(result.Args, slices.Concat(args[:last], args[last].Args))
}

func isLiteral(t *f.Term) bool { return t.Op == f.OpInt || t == f.True || t == f.False }

// isSmall reports whether t is a literal with which Coq computes quickly, even as it checks types.
func isSmall(t *f.Term) bool {
	const maxBits = 32
	return isLiteral(t) && (t.Value == nil || t.Value.BitLen() <= maxBits)
}

// then goes on from the value of t to next, by a proof that the one is the text of the other.
func (t *term) then(next *term, proof func(*writer) string) *term {
	return &term{next.value, func(w *writer) string { return w.text(t) }, func(w *writer) string {
		rest := transitive(t.value.Sort, w.formula(t.value), w.text(next), w.formula(next.value), proof(w), w.proof(next))
		return transitive(t.value.Sort, w.text(t), w.formula(t.value), w.formula(next.value), w.proof(t), rest)
	}}
}

// evidently is the proof of what Coq sees by itself.
func evidently(*writer) string { return "" }

// opened goes on from an abbreviation to its definition.
func (t *term) opened() *term {
	if t.value.Op != f.OpNamed {
		return t
	}
	return t.then(plain(t.value.Args[0]), func(w *writer) string { return w.definition(t.value) })
}

// A binding gives terms for variables or symbols. No quantifier may capture in them.
type binding map[*f.Term]*term

func bind(variables []*f.Term, terms []*term) binding {
	b := binding{}
	for i, v := range variables {
		b[v] = terms[i]
	}
	return b
}

// in returns the text of t with the binding's texts put in, as Coq puts them.
// Its value is that of formula.Substitute.
func (b binding) in(t *f.Term) *term {
	done, onlyBound := binding{}, true
	for key, replacement := range b {
		done[key], onlyBound = replacement, onlyBound && key.Op == f.OpBound
	}
	var replace func(*f.Term) *term
	replace = func(t *f.Term) *term {
		switch {
		case done[t] != nil:
		case len(t.Args) == 0 || t.Op == f.OpNamed || onlyBound && t.Closed():
			done[t] = plain(t)
		case t.IsQuantifier() && b[t.Args[0]] != nil:
			done[t] = apply(t, lists.Map(b.renamed(t), replace)...)
		default:
			done[t] = apply(t, lists.Map(t.Args, replace)...)
		}
		return done[t]
	}
	return replace(t)
}

// renamed returns the arguments of a quantifier, with a variable that b does not have.
func (b binding) renamed(q *f.Term) []*f.Term {
	v := q.Args[0]
	for b[v] != nil || slices.ContainsFunc(q.Args, func(arg *f.Term) bool { return slices.Contains(arg.Free(), v) }) {
		v = f.Bound(v.Name+"'", v.Sort)
	}
	return append([]*f.Term{v, f.Substitute(q.Args[1], map[*f.Term]*f.Term{q.Args[0]: v})}, q.Args[2:]...)
}

// imported returns a term of the telescope, or of a function's definition.
func (w *writer) imported(t *gallina.Term) *term {
	result := w.imports[t]
	switch {
	case result != nil:
		return result
	case t.Op == f.OpNamed && !f.Nameable(t.Args[0].Simplified):
		result = &term{t.Simplified, func(w *writer) string { return w.Term(t) }, func(w *writer) string { return w.abbreviation(t) }}
	case t.Op == f.OpNamed || len(t.Args) == 0:
		result = plain(t.Simplified)
	default:
		var function *f.Func
		if t.Op == f.OpApply {
			function = t.Simplified.Func
		}
		result = apply(gallina.Shape(t.Op, t.Sort(), function), lists.Map(t.Args, w.imported)...)
	}
	if w.variable[t] = t.Op == f.OpBound || slices.ContainsFunc(t.Args, func(arg *gallina.Term) bool { return w.variable[arg] }); !w.variable[t] {
		result = result.shared()
	}
	w.imports[t] = result
	return result
}

// shared gives names to the text and the proof of a closed term, if they are long.
// Otherwise each step would repeat all that is below it.
func (t *term) shared() *term {
	const long = 500
	naming := func(write func(*writer) string) func(*writer) string {
		if write == nil {
			return nil
		}
		return func(w *writer) string {
			text := write(w)
			if len(text) > long {
				return w.let(&w.lets, text)
			}
			return text
		}
	}
	return &term{t.value, naming(t.text), naming(t.proof)}
}
