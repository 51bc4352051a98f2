package replay

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// access pushes t, a Get or a Len, one step into the way its array was built, as
// lemma.Access does. The proof says that t is the text of next. Both may be nil.
func access(t *f.Term) (next *term, proof func(*writer) string) {
	array, index := t.Args[0], lists.Map(t.Args[1:], plain)
	parts := lists.Map(array.Args, plain)
	on := func(array *term) *term { return apply(t, append([]*term{array}, index...)...) }
	// inside replaces the array by one that is equal to it.
	inside := func(other *term, same func(*writer) string) (*term, func(*writer) string) {
		return on(other), func(w *writer) string {
			hole := f.Bound("array'", array.Sort)
			around := lambda(w.Applied(t, lists.Map(append([]*f.Term{hole}, t.Args[1:]...), w.formula)), w.binder(hole))
			return gallina.Call("@f_equal", gallina.Type(array.Sort), gallina.Type(t.Sort), around, w.formula(array), w.text(other), same(w))
		}
	}
	by := func(name string) func(*writer) string {
		return func(w *writer) string {
			name := map[f.Op]string{f.OpLen: "len_", f.OpGet: "get_"}[t.Op] + name
			return use(name, append([]string{gallina.Code(array.Sort.Elem())}, lists.Map(slices.Concat(parts, index), w.text)...)...)
		}
	}
	switch {
	case array.Op == f.OpNamed:
		return inside(parts[0], func(w *writer) string { return w.definition(array) })
	case array.Op == f.OpIte:
		return operate(f.OpIte, parts[0], on(parts[1]), on(parts[2])), by("ite")
	case array.Op == f.OpGet:
		if row, same := access(array); row != nil {
			return inside(row, same)
		}
	case t.Op == f.OpGet && array.Op == f.OpArray:
		return listed(parts, index[0], t.Sort), func(w *writer) string { return w.listed(array, t.Args[1]) }
	case t.Op == f.OpGet && built[array.Op] != "":
		return element(array.Op, parts, index[0]), by(built[array.Op])
	case built[array.Op] != "":
		return length(array.Op, parts), by(built[array.Op])
	}
	return nil, nil
}

// built has the library's names for the ways to build an array.
var built = map[f.Op]string{f.OpSet: "set", f.OpAppend: "append", f.OpFill: "fill"}

var zero = plain(f.Zero)

func between(lo, x, hi *term) *term {
	return operate(f.OpAnd, operate(f.OpLe, lo, x), operate(f.OpLt, x, hi))
}

func length(op f.Op, parts []*term) *term {
	switch op {
	case f.OpSet:
		return operate(f.OpLen, parts[0])
	case f.OpAppend:
		return operate(f.OpAdd, operate(f.OpLen, parts[0]), plain(f.One))
	}
	return operate(f.OpIte, operate(f.OpLe, parts[0], zero), zero, parts[0])
}

func element(op f.Op, parts []*term, index *term) *term {
	if op == f.OpFill {
		return operate(f.OpIte, between(zero, index, parts[0]), parts[1], plain(f.Default(parts[1].value.Sort)))
	}
	size, before := operate(f.OpLen, parts[0]), operate(f.OpGet, parts[0], index)
	if op == f.OpAppend {
		return operate(f.OpIte, equal(index, size), parts[1], before)
	}
	return operate(f.OpIte, operate(f.OpAnd, equal(index, parts[1]), between(zero, parts[1], size)), parts[2], before)
}

func listed(elems []*term, index *term, sort f.Sort) *term {
	result := plain(f.Default(sort))
	for i, elem := range elems {
		result = operate(f.OpIte, equal(index, plain(f.Int(int64(i)))), elem, result)
	}
	return result
}

// listed proves that an element of a literal is the text of the function of that name.
func (w *writer) listed(array, index *f.Term) string {
	s, sort := newSchema(), array.Sort.Elem()
	code, at := gallina.Code(sort), s.parameter("Z", w.formula(index))
	elems := lists.Map(array.Args, func(elem *f.Term) string { return s.parameter(gallina.Type(sort), w.formula(elem)) })
	result := s.Formula(f.Default(sort))
	for i, elem := range elems {
		result = gallina.Call("ite", code, gallina.Call("equal Int", at, f.Int(int64(i)).String()), elem, result)
	}
	return w.conclude(s, equation(sort, gallina.Call("get", code, s.Applied(array, elems), at), result),
		"intros; rewrite LemmasArrays.get_listed; cbv [LemmasArrays.select]; reflexivity")
}

func accessed(t *f.Term) claim {
	next, proof := access(t)
	return claim{term: equal(plain(t), next), prove: func(w *writer) string {
		return use("equal_intro", gallina.Code(t.Sort), w.formula(t), w.text(next), proof(w))
	}}
}
