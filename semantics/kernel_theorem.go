package semantics

// This file and kernel_import.go are what a verdict trusts between the translation
// and the kernel.

import (
	"slices"

	"github.com/impexc/impexc/semantics/internal/kernel"
)

// A Theorem is an equation that the rules have derived from some hypotheses. Only
// the kernel makes one, and the zero Theorem proves nothing.
type Theorem struct{ derived kernel.Theorem }

// An Earlier is a theorem that stands before the one at hand, with its verdict.
// A proof may cite it only if it has a Derivation or is Decided.
type Earlier struct {
	Conjecture *Conjecture
	Derivation *Derivation // nil if it has none
	Decided    bool        // it was shown to hold in the model
}

// Proves returns an error unless th gives the claim of c from no more than its
// binders and givens, and takes on trust only those of earlier that are Decided.
// It returns the names of the ones that it takes. It relies on no Derivation.
func (th Theorem) Proves(c *Conjecture, earlier []Earlier) (restsOn []string, err error) {
	decided := func(name string) (kernel.Statement, bool) {
		i := slices.IndexFunc(earlier, func(e Earlier) bool { return e.Decided && e.Conjecture.Syntax.Name == name })
		if i < 0 {
			return kernel.Statement{}, false
		}
		return statementOf(earlier[i].Conjecture), true
	}
	if err := th.derived.Proves(statementOf(c), decided); err != nil {
		return nil, err
	}
	return th.derived.RestsOn(), nil
}

// Equation returns what th states. Derived forms are written out in it.
func (th Theorem) Equation() Equation {
	if th.derived.Equation().Left.IsZero() {
		return Equation{}
	}
	return exportedEquation(th.derived.Equation())
}

// Hypotheses returns the givens that th depends on.
func (th Theorem) Hypotheses() []Equation { return mapped(th.derived.Hypotheses(), exportedEquation) }
