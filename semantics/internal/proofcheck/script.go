// Package proofcheck checks a proof that is written as a chain of steps. A step
// names a rule or a theorem; this package finds where and how it applies, and
// has the kernel apply it.
//
// It is not trusted. A fault here can reject a sound proof, or return a theorem
// that kernel.Theorem.Proves then refuses.
package proofcheck

import (
	"slices"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

// A Script is a statement with a proof that is still to be checked.
type Script struct {
	Name string
	kernel.Statement
	Auxiliary bool // it is in no file, so it is printed with what cites it
	Start     term.Term
	Span      lang.Span // of Start
	Steps     []Step
}

// A Step leads from the term before it to Term.
type Step struct {
	Relation lang.Relation
	Term     term.Term
	Rule     string
	Premises []string
	Span     lang.Span
}

// Terms lists the sides of the statement, then where each step leads.
func (s Script) Terms() []term.Term {
	all := term.Sides(s.Equations()...)
	for _, step := range s.Steps {
		all = append(all, step.Term)
	}
	return all
}

// A Derivation is a script whose steps the kernel has taken.
type Derivation struct {
	Script
	Theorem kernel.Theorem
	Cites   []*Derivation
	Pins    Pins
	law     kernel.Law
}

// Pins says at which ends a printed claim must have its type fixed as unit.
type Pins struct{ From, To bool }

// A Rejection says where a script fails, and why.
type Rejection struct {
	Span   lang.Span
	Rule   string // empty if the fault is in the chain as a whole
	Reason error  // for term.Explain
}

// Check derives the claim of s by its steps.
func (s Script) Check(known Library) (*Derivation, *Rejection) {
	goal := s.Claim
	if !term.Same(s.Start, goal.Left) && term.Same(s.Start, goal.Right) {
		goal = goal.Flipped()
	}
	if !term.Same(s.Start, goal.Left) {
		return nil, &Rejection{Span: s.Span, Reason: term.Errorf("the proof starts at %v, but the claim's left side is %v", s.Start, goal.Left)}
	}
	d := &Derivation{Script: s}
	j := &justifier{Statement: s.Statement, known: known}
	th, current, end := kernel.Reflexive(goal.Left), s.Start, s.Span
	for _, step := range s.Steps {
		next, err := j.step(term.Equation{Left: current, Right: step.Term, Relation: step.Relation}, step.Rule, step.Premises)
		if err == nil {
			th, err = th.Transitive(next)
		}
		if err != nil {
			return nil, &Rejection{Span: step.Span, Rule: step.Rule, Reason: err}
		}
		current, end = step.Term, step.Span
		for _, name := range append([]string{step.Rule}, step.Premises...) {
			if used := known.Derivation(name); used != nil {
				d.Cites = term.Including(d.Cites, used)
			}
		}
	}
	th, err := th.Transitive(kernel.Reflexive(goal.Right))
	if err != nil {
		return nil, &Rejection{Span: end, Reason: term.Errorf("the proof ends at %v, but the claim's other side is %v", current, goal.Right)}
	}
	if goal != s.Claim {
		th, err = th.Symmetric()
	}
	if err == nil {
		d.Theorem, err = th.As(goal.Relation)
	}
	if err == nil {
		d.law, err = d.Theorem.Generalised(s.Statement)
	}
	if err != nil {
		if i := slices.IndexFunc(s.Steps, func(step Step) bool { return step.Relation&^goal.Relation != 0 }); i >= 0 {
			end = s.Steps[i].Span
		}
		return nil, &Rejection{Span: end, Reason: term.Errorf("the chain does not add up to `%v`: %v", goal.Relation, err)}
	}
	return d, nil
}
