package project

import (
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/certify/coqc"
)

// allowed are the standard library's axioms of classical logic, choice and
// extensionality, as Coq names them in a file that does not import them.
var allowed = []string{
	"Classical_Prop.classic",
	"ClassicalEpsilon.constructive_indefinite_description",
	"ClassicalUniqueChoice.dependent_unique_choice",
	"Description.constructive_definite_description",
	"Epsilon.epsilon_statement",
	"FunctionalExtensionality.functional_extensionality_dep",
	"IndefiniteDescription.constructive_indefinite_description",
	"PropExtensionality.propositional_extensionality",
	"RelationalChoice.relational_choice",
}

func module(file string) string { return strings.TrimSuffix(file, ".v") }

// assumptions returns the file that prints each theorem's claim, and its axioms.
func assumptions(theorems []Theorem) string {
	var requires, commands strings.Builder
	for i, t := range theorems {
		if !slices.ContainsFunc(theorems[:i], func(earlier Theorem) bool { return earlier.File == t.File }) {
			fmt.Fprintf(&requires, "From %s Require %s.\n", coqc.CertificateRoot, module(t.File))
		}
		fmt.Fprintf(&commands, "\nPrint %[1]s.\nCheck %[2]s.%[3]s : %[1]s.\nPrint Assumptions %[2]s.%[3]s.\n", t.Claim, module(t.File), t.Name)
	}
	return fmt.Sprintf("(* Each claim, the theorem that proves it, and the axioms on which that rests. *)\n\n"+
		"From %s Require Import Semantics.\nFrom %s Require Import %s.\n%s%s",
		coqc.LibraryRoot, coqc.CertificateRoot, module(StatementFile), &requires, &commands)
}

// audit reads what the file of assumptions printed. Each entry of a list of axioms
// starts at the margin, and the list ends where the next claim is printed.
func audit(output string, theorems []Theorem) error {
	lists, inList := 0, false
	for line := range strings.Lines(output) {
		line = strings.TrimRight(line, "\r\n")
		first, _, _ := strings.Cut(line, " ")
		switch {
		case line == "Axioms:" || line == "Closed under the global context":
			lists, inList = lists+1, true
		case lists < len(theorems) && first == theorems[lists].Claim:
			inList = false
		case inList && first != "" && !slices.Contains(allowed, first):
			return &Rejection{assumptionsFile, "a theorem rests on an assumption that is not allowed: " + line}
		}
	}
	if lists != len(theorems) {
		return &Rejection{assumptionsFile, fmt.Sprintf("it printed the assumptions of %d theorems, not %d", lists, len(theorems))}
	}
	return nil
}
