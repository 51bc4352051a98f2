// Package derivation writes the certificates of theorems: what each claims, in
// the model of coq/Terms.v, and a proof that replays its derivation rule by rule.
//
// A claim is never weaker than the source's. Each proof stands alone: it proves
// again the theorems that it cites.
package derivation

import (
	"errors"
	"fmt"
	"strings"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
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

const (
	notations = "Import Terms.Term Terms.Equations.\nLocal Open Scope Z_scope.\nLocal Open Scope term_scope.\n"

	statementStart = "From ImpExc Require Vocabulary.\n\nModule Theorems.\nImport Vocabulary.\n" + notations
	statementEnd   = "\nEnd Theorems.\nExport Theorems.\n"
	proofsStart    = "From Certificate Require Import Statement.\nFrom ImpExc Require Import Derivations.\n" + notations
)

// Write returns a fragment of Statement.v, and a file that proves its claims. Both
// are empty if there is no claim. failures[i] is nil if theorems[i] is in both, and
// else tells a user why not.
func Write(theorems []Theorem) (statement, proofs string, failures []error) {
	var claims, replays strings.Builder
	for _, t := range theorems {
		claim, proof, err := t.inCoq()
		if failures = append(failures, err); err == nil {
			fmt.Fprintf(&claims, "\nDefinition %s : Prop :=\n%s.\n", t.Claim, indented(claim))
			fmt.Fprintf(&replays, "\nTheorem %s : %s.\nProof.\n%s\nQed.\n", t.Proof, t.Claim, indented(proof))
		}
	}
	if claims.Len() == 0 {
		return "", "", failures
	}
	return statementStart + claims.String() + statementEnd, proofsStart + replays.String(), failures
}

func (t Theorem) inCoq() (claim, proof string, err error) {
	if t.Derivation == nil {
		return "", "", errors.New("it has no derivation")
	}
	return t.Derivation.Coq(gallina.Plain)
}

func indented(text string) string {
	return "  " + strings.ReplaceAll(strings.TrimSpace(text), "\n", "\n  ")
}
