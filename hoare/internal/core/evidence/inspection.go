package evidence

import (
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
)

// maxInspected bounds the size of a goal that is expanded as a polynomial.
const maxInspected = 200

// ByInspection shows a goal that follows on sight.
func (p Problem) ByInspection() (Valid, bool) {
	goal := p.goal.Definition()
	return p.settledIf(goal == formula.True || p.facts.states(goal) || p.facts.states(formula.False) || identity(goal))
}

// identity reports whether a comparison is true because its sides differ by a
// constant, as polynomials.
func identity(goal *formula.Term) bool {
	compares := goal.Op == formula.OpEq || goal.Op == formula.OpLe || goal.Op == formula.OpLt
	if !compares || goal.Args[0].Sort != formula.IntSort || formula.Larger(maxInspected, goal) {
		return false
	}
	ring := lemma.NewRing()
	difference, ok := ring.Poly(goal.Args[0]).Sub(ring.Poly(goal.Args[1])).Constant()
	return ok && goal.With([]*formula.Term{formula.Big(difference), formula.Zero}) == formula.True
}
