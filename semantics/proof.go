package semantics

import (
	"context"
	"io"

	"github.com/impexc/impexc/lang"
)

// An Earlier is a theorem that stands before the one at hand, with its verdict.
// A proof may cite it only if it has a Derivation or is Decided.
type Earlier struct {
	Conjecture *Conjecture
	Derivation *Derivation // nil if it has none
	Decided    bool        // it was shown to hold in the model
}

// A Derivation is a proof of a conjecture that the kernel has checked.
type Derivation struct{ restsOn []string }

// RestsOn names the theorems, only decided in the model, that d relies on.
func (d *Derivation) RestsOn() []string { return d.restsOn }

// Write prints d as theorem declarations with proofs (Text, ASCII), or as LaTeX.
func (d *Derivation) Write(w io.Writer, format Format) error { return nil }

// A StepError says why a written proof is rejected.
type StepError struct {
	Span    lang.Span
	Rule    string // empty if the fault is in the chain as a whole
	Message string // names the rule and the condition that failed
}

func (e *StepError) Error() string { return e.Message }

// Check checks the written proof of c.
func Check(c *Conjecture, earlier []Earlier) (*Derivation, *StepError) {
	return nil, &StepError{Span: c.Syntax.Proof.Span, Message: "written proofs are not checked yet"}
}

// Search looks for a derivation of c. It returns nil if it finds none within its budget.
func Search(ctx context.Context, c *Conjecture, earlier []Earlier) *Derivation { return nil }
