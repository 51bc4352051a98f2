package semantics

// This file hands conjectures to the proof checker and the search, and takes from
// them only what the kernel's theorem proves.

import (
	"context"
	"slices"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/coqproof"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/proofcheck"
	"github.com/impexc/impexc/semantics/internal/proofsearch"
	"github.com/impexc/impexc/semantics/internal/term"
)

// A Derivation is a proof of a conjecture that the kernel has checked.
type Derivation struct{ checked proofcheck.Derivation }

// Theorem returns what the kernel derived.
func (d *Derivation) Theorem() Theorem { return Theorem{d.checked.Theorem} }

// RestsOn names the theorems, only decided in the model, that d relies on.
func (d *Derivation) RestsOn() []string { return d.checked.Theorem.RestsOn() }

// Coq returns what d proves as a proposition of Coq, and the tactics that replay
// d, for a certificate. Plain makes a name into letters and digits, beginning with
// a letter. An error says, for a user, why there is no certificate.
func (d *Derivation) Coq(plain func(name string) string) (claim, proof string, err error) {
	return coqproof.Write(d.checked.Statement, d.checked.Theorem, plain)
}

// A StepError says why a written proof is rejected.
type StepError struct {
	Span    lang.Span
	Rule    string // empty if the fault is in the chain as a whole
	Message string // names the rule and the condition that failed
}

func (e *StepError) Error() string { return e.Message }

func stepError(r *proofcheck.Rejection) *StepError {
	return &StepError{Span: r.Span, Rule: r.Rule, Message: explained(r.Reason)}
}

// Check checks the written proof of c.
func Check(c *Conjecture, earlier []Earlier) (*Derivation, *StepError) {
	if c.Syntax.Proof == nil {
		return nil, &StepError{Span: c.Syntax.NameSpan, Message: "this theorem has no written proof"}
	}
	checked, rejection := scriptOf(c).Check(libraryOf(earlier))
	if rejection != nil {
		return nil, stepError(rejection)
	}
	return accepted(checked, c, earlier)
}

// Search looks for a derivation of c. It returns nil if it finds none within its
// budget, or none that the syntax of theorems can write.
func Search(ctx context.Context, c *Conjecture, earlier []Earlier) *Derivation {
	found, _ := proofsearch.Search(ctx, c.Syntax.Name, statementOf(c), libraryOf(earlier), theoremSyntax{})
	if found == nil {
		return nil
	}
	d, _ := accepted(found, c, earlier)
	return d
}

func accepted(proposed *proofcheck.Derivation, c *Conjecture, earlier []Earlier) (*Derivation, *StepError) {
	d := &Derivation{*proposed}
	if _, err := d.Theorem().Proves(c, earlier); err != nil {
		return nil, &StepError{Span: c.Syntax.NameSpan, Message: err.Error()}
	}
	return d, nil
}

func libraryOf(earlier []Earlier) proofcheck.Library {
	known := proofcheck.Library{}
	for _, e := range earlier {
		switch name := e.Conjecture.Syntax.Name; {
		case e.Derivation != nil:
			known.Add(&e.Derivation.checked)
		case e.Decided:
			known.AddDecided(name, statementOf(e.Conjecture))
		default:
			known.AddUnproved(name)
		}
	}
	return known
}

func scriptOf(c *Conjecture) proofcheck.Script {
	proof, in := c.Syntax.Proof, newImporter()
	s := proofcheck.Script{Name: c.Syntax.Name, Statement: in.statement(c), Span: proof.First.Span}
	s.Start = reading(s.Statement, in.term(c.Chain[0]))
	for i, step := range proof.Steps {
		s.Steps = append(s.Steps, proofcheck.Step{
			Relation: step.Relation, Term: reading(s.Statement, in.term(c.Chain[i+1])), Rule: step.Rule, Premises: step.Premises, Span: step.Span,
		})
	}
	return s
}

// reading takes a variable that a block of the proof binds for the one of that
// name in the claim, since each copy of a block has its own.
func reading(s kernel.Statement, t term.Term) term.Term {
	in, claimed := term.NewSubstitution(), term.VocabularyOf(s.Claim.Left, s.Claim.Right).Locations
	for _, l := range term.VocabularyOf(t).Locations {
		i := slices.IndexFunc(claimed, func(x term.Location) bool {
			return x.Value().Name == l.Value().Name && x.Value().Type == l.Value().Type
		})
		if i >= 0 && !slices.Contains(claimed, l) {
			in.Locations[l] = claimed[i]
		}
	}
	return in.Term(t)
}
