package kernel

// This file records how a theorem came about, for a certificate to replay. No
// rule reads the record, so no verdict depends on it.

import "github.com/impexc/impexc/semantics/internal/term"

// A Step is the last rule of a derivation. Kind says which other fields are set.
type Step struct {
	Kind     StepKind
	Premises []Theorem // in the rule's order; any after those state nothing
	Rule     string
	Term     term.Term
	Part     int
	Cited    *Cited
}

// A StepKind is one of the ways to make a Theorem.
type StepKind uint8

// The kinds, each with the field that it uses.
const (
	Reflexivity StepKind = iota
	Hypothesis
	Symmetry
	Transitivity
	Substitution // Term
	Replacement  // Term
	Congruence   // Part
	Named        // Rule
	Citation     // Cited
)

// Cited is a law, and the substitution under which a step uses it.
type Cited struct {
	Law Law
	In  term.Substitution
}

// Step returns how th was derived, or nil for the zero Theorem.
func (th Theorem) Step() *Step { return th.step }

// by completes the record that concluding began.
func (th Theorem) by(step Step) Theorem {
	step.Premises = th.step.Premises
	*th.step = step
	return th
}
