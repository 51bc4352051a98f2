package semantics

import "github.com/impexc/impexc/lang"

// An Equation relates two terms of one type.
type Equation struct {
	Left, Right *Term
	Relation    lang.Relation
}

// Decoration returns the least (s,e) that bounds both sides.
func (e Equation) Decoration() string {
	both := join(e.Left.Effects, e.Right.Effects)
	return (&Effects{State: both.State, Exceptions: both.Exceptions}).String()
}

// A Conjecture is a theorem declaration, typed: for all Binders that meet
// Givens, Claim holds.
type Conjecture struct {
	Syntax *lang.Theorem
	// Binders are Unknown terms, each of which is one pointer wherever it
	// stands. Their Effects are Open unless they are pure.
	Binders []*Term
	Givens  []Equation
	Claim   Equation
	// Chain holds the terms of a written proof, one more than its steps.
	Chain []*Term
}
