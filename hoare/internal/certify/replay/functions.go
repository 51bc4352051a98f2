package replay

import (
	"cmp"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// atCall returns the domain and the body of a function, at the arguments of a call.
func atCall(call *f.Term, at func(binding, *f.Term) *term) (domain, body *term) {
	b := bind(call.Func.Params, lists.Map(call.Args, plain))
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
			defined = gallina.Call(function.Unfolding, append(lists.Map(params, w.formula), w.back(w.imported(function.Domain), within))...)
		} else {
			w.unfolded = append(w.unfolded, function.Identifier)
		}
		binders := append(lists.Map(params, w.binder), typed(within, holds(w.formula(cmp.Or(call.Func.Domain, f.True)))))
		return lambda(transitive(sort, left, w.text(body), w.formula(body.value), defined, w.proof(body)), binders...)
	})
	return gallina.Call(general, lists.Map(call.Args, w.formula)...)
}

func unfolded(call *f.Term) claim {
	domain, body := atCall(call, binding.in)
	return given([]*term{domain}, equal(plain(call), body), func(w *writer, within []string) string {
		return use("equal_intro", gallina.Code(call.Sort), w.formula(call), w.text(body), gallina.Call(w.unfolding(call), within...))
	})
}
