package vcgen

import (
	"math/big"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A symbolic is a value of a term's type, with formulas at its leaves. Data
// is in term. A pair has left and right. A sum has in term whether it is the
// left case, and may lack a case that is impossible or unit: so a Boolean is
// both data and a sum.
type symbolic struct {
	term        *formula.Term
	left, right *symbolic
	// site says where an exception with this payload was raised: a tree of
	// conditionals over encoded spans. It lets a finally raise it again.
	site *formula.Term
}

var unit = &symbolic{}

func data(t *formula.Term) *symbolic { return &symbolic{term: t} }

func orUnit(v *symbolic) *symbolic {
	if v == nil {
		return unit
	}
	return v
}

func joinValues(selector *formula.Term, a, b *symbolic) *symbolic {
	if a == nil || a == b {
		return b
	}
	if b == nil {
		return a
	}
	either := func(x, y *formula.Term) *formula.Term {
		switch {
		case x == nil:
			return y
		case y == nil:
			return x
		}
		return formula.Ite(selector, x, y)
	}
	return &symbolic{
		term: either(a.term, b.term), site: either(a.site, b.site),
		left: joinValues(selector, a.left, b.left), right: joinValues(selector, a.right, b.right),
	}
}

// mapped returns v with f applied to each of its formulas.
func (v *symbolic) mapped(f func(*formula.Term) *formula.Term) *symbolic {
	if v == nil {
		return nil
	}
	result := &symbolic{left: v.left.mapped(f), right: v.right.mapped(f)}
	if v.term != nil {
		result.term = f(v.term)
	}
	if v.site != nil {
		result.site = f(v.site)
	}
	return result
}

// flatten returns the parts of a tuple of type t.
func (v *symbolic) flatten(t *semantics.Type) []*formula.Term {
	var parts []*formula.Term
	for ; t.Kind == semantics.ProductType; t, v = t.Right, v.right {
		parts = append(parts, v.left.term)
	}
	if t.Kind != semantics.UnitType {
		parts = append(parts, v.term)
	}
	return parts
}

func pack(parts []*formula.Term) *symbolic {
	switch len(parts) {
	case 0:
		return unit
	case 1:
		return data(parts[0])
	}
	return &symbolic{left: data(parts[0]), right: pack(parts[1:])}
}

// Payload returns the values that the exception carries.
func (e Exit) Payload() []*formula.Term { return e.value.flatten(e.Exception.Payload) }

func (v *symbolic) raisedAt(at lang.Span) *symbolic {
	marked := *v
	marked.site = formula.Big(big.NewInt(int64(at.Start)<<32 | int64(at.End)))
	return &marked
}

// eachSite calls visit with each place where the exception may have been
// raised, and the formula that says it was there.
func (v *symbolic) eachSite(visit func(at lang.Span, there *formula.Term)) {
	seen := map[*formula.Term]bool{}
	var walk func(*formula.Term)
	walk = func(t *formula.Term) {
		if seen[t] {
			return
		}
		seen[t] = true
		if t.Op == formula.OpIte {
			walk(t.Args[1])
			walk(t.Args[2])
			return
		}
		code := t.Value.Int64()
		visit(lang.Span{Start: int(code >> 32), End: int(code & (1<<32 - 1))}, formula.Eq(v.site, t))
	}
	walk(v.site)
}

func sortOf(t *semantics.Type) formula.Sort {
	if t.IsBool() {
		return formula.BoolSort
	}
	return t.Data
}
