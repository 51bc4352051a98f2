package core

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/termmodel"
	"github.com/impexc/impexc/semantics"
)

// A Theorem is an equation between terms, on its way to a proof by the rule
// kernel or in the model. Theorems are proved in the order of their file.
type Theorem struct {
	program    *semantics.Program
	conjecture *semantics.Conjecture
	earlier    []*Theorem
	derivation *semantics.Derivation
	inModel    bool
}

func (f *File) includeTheorems() {
	program, wanted := f.theory.Program, 0
	for i, c := range program.Conjectures {
		if f.asks(c.Syntax.Name) {
			wanted = i + 1
		}
	}
	for _, c := range program.Conjectures[:wanted] {
		f.theorems = append(f.theorems, &Theorem{program: program, conjecture: c, earlier: slices.Clip(f.theorems)})
	}
}

// Theorems returns those that were asked for, and all before them.
func (f *File) Theorems() []*Theorem { return slices.Clone(f.theorems) }

// Program returns the terms of t's file.
func (t *Theorem) Program() *semantics.Program { return t.program }

// Conjecture returns what t claims.
func (t *Theorem) Conjecture() *semantics.Conjecture { return t.conjecture }

// Earlier returns the theorems that a derivation of t may cite.
func (t *Theorem) Earlier() []semantics.Earlier {
	all := make([]semantics.Earlier, len(t.earlier))
	for i, e := range t.earlier {
		all[i] = semantics.Earlier{Conjecture: e.conjecture, Derivation: e.derivation, Decided: e.decided()}
	}
	return all
}

// Accept reports whether a derivation, which may be nil, proves t.
func (t *Theorem) Accept(d *semantics.Derivation) bool {
	if d == nil {
		return false
	}
	if _, err := d.Theorem().Proves(t.conjecture, t.Earlier()); err != nil {
		return false
	}
	t.derivation = d
	return true
}

// ProveInModel reports whether a strategy shows that t is true.
func (t *Theorem) ProveInModel(how termmodel.Strategy, prover termmodel.Prover) bool {
	t.inModel = t.inModel || termmodel.Holds(t.program, t.conjecture, t.conjecture.Claim.Relation, how, prover)
	return t.inModel
}

// decided is not enough for a theorem that claims to have a written proof.
func (t *Theorem) decided() bool { return t.inModel && t.conjecture.Syntax.Proof == nil }

// Proved reports whether t has a derivation, or was decided in the model.
func (t *Theorem) Proved() bool { return t.derivation != nil || t.decided() }
