package vcgen

import (
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/operator"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

func (g *generator) operator(t *semantics.Term, p Point) *symbolic {
	args := p.value.flatten(t.From)
	result := operator.Meaning(t, args)
	defined, fault := operator.Domain(t.Name, args)
	switch {
	case t.Kind == semantics.Operator:
		if defined != formula.True {
			g.require(lang.Obligation{Kind: lang.WellDefined, At: t.Span}, t.Name, t, p.Path, defined)
		}
		return data(result)
	case operator.Compares(t.Name):
		return &symbolic{term: result, left: data(args[1])}
	}
	return &symbolic{term: defined, left: data(result), right: pack(fault)}
}
