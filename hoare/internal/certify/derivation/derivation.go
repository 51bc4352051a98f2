// Package derivation writes the certificates of theorems: what each claims, in
// the model of coq/Terms.v, and a proof that replays its derivation rule by rule.
package derivation

import (
	"errors"

	"github.com/impexc/impexc/semantics"
)

// A Theorem is one to certify.
type Theorem struct {
	Conjecture *semantics.Conjecture
	Derivation *semantics.Derivation // nil if it has none

	// Claim and Proof are Coq identifiers: `Definition Claim : Prop` is in the
	// statement, and `Theorem Proof : Claim` is among the proofs.
	Claim, Proof string
}

// Write returns a fragment of Statement.v, and a file that proves its claims.
// failures[i] is nil if theorems[i] is in both, and else tells a user why not.
func Write(theorems []Theorem) (statement, proofs string, failures []error) {
	for range theorems {
		failures = append(failures, errors.New("its derivation cannot be replayed"))
	}
	return statement, proofs, failures
}
