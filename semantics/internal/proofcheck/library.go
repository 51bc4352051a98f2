package proofcheck

import (
	"errors"

	"github.com/impexc/impexc/semantics/internal/kernel"
)

// A Library is the theorems that a proof can name.
type Library map[string]citable

// A citable has a law, or else a refusal.
type citable struct {
	law        kernel.Law
	refusal    error
	derivation *Derivation
}

// Add enters a theorem that has a derivation.
func (known Library) Add(d *Derivation) { known[d.Name] = citable{law: d.law, derivation: d} }

// AddDecided enters a theorem that was shown to hold in the model.
func (known Library) AddDecided(name string, s kernel.Statement) {
	law, err := kernel.Trust(name, s)
	known[name] = citable{law: law, refusal: err}
}

// AddUnproved enters a theorem that cannot be cited.
func (known Library) AddUnproved(name string) {
	known[name] = citable{refusal: errors.New("that theorem is not proved")}
}

// Derivation returns that of the theorem named, or nil.
func (known Library) Derivation(name string) *Derivation { return known[name].derivation }
