package gallina

import "github.com/impexc/impexc/hoare/internal/core/formula"

// Shape returns an operator on arguments that no constructor has seen. It is no
// formula, and serves only to be printed and for its method With.
func Shape(op formula.Op, sort formula.Sort, function *formula.Func, args ...*formula.Term) *formula.Term {
	return &formula.Term{Op: op, Sort: sort, Func: function, Args: args}
}
