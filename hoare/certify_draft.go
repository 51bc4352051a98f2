package hoare

// This file gathers the claims of a certificate, and their proofs.

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/certify"
	"github.com/impexc/impexc/hoare/internal/certify/derivation"
	"github.com/impexc/impexc/hoare/internal/certify/project"
	"github.com/impexc/impexc/hoare/internal/certify/statement"
	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/lang"
)

// The files that have the theorems about routines, and those between terms.
const (
	routineProofs  = "Proofs.v"
	equationProofs = "Equations.v"
)

// A draft is a certificate that is not yet written.
type draft struct {
	*Certificate
	program     *lang.Program // with what was inferred
	of          map[lang.Node]*CertificateItem
	identifiers statement.Identifiers

	claims   strings.Builder // the end of Statement.v
	files    map[string]string
	theorems []project.Theorem
}

func (f *verification) draft(ctx context.Context, report *Report, progress func(string)) (*draft, error) {
	d := &draft{
		Certificate: &Certificate{Report: report}, program: f.theory.Program.Syntax,
		of: map[lang.Node]*CertificateItem{}, identifiers: statement.Identifiers{}, files: map[string]string{},
	}
	tree, err := statement.Program(d.program)
	if err != nil {
		return nil, lang.Errors{{Severity: lang.SeverityError, Code: "limit", Source: report.Source, Message: err.Error()}}
	}
	var routines []lang.Decl
	decls := f.declarations()
	for _, item := range report.Items {
		entry, decl := newCertificateItem(item), decls[itemKey{item.Kind, item.Name}]
		d.Items, d.of[decl] = append(d.Items, entry), entry
		if entry.Standing == NotChecked && item.Kind != TheoremItem {
			routines = append(routines, decl)
		}
	}
	if err := d.proveRoutines(ctx, routines, certify.Options{
		Solver: f.solver, Timeout: f.options.Timeout, Jobs: f.options.Jobs, Seed: f.options.Seed,
		Progress: func(routine string) { progress("writing the proof of " + routine) },
	}); err != nil {
		return nil, err
	}
	d.proveTheorems(f.file.Theorems())
	d.files[project.StatementFile] = f.preface() + tree + d.claims.String()
	return d, ctx.Err()
}

type itemKey struct {
	kind ItemKind
	name string
}

// declarations returns those of the items, in the program with what was inferred.
func (f *verification) declarations() map[itemKey]lang.Decl {
	decls := map[itemKey]lang.Decl{}
	for _, verdict := range f.file.Verdicts(f.options.Total) {
		name, decl := verdict.Of()
		decls[itemKey{kindOf(decl), name}] = decl.(lang.Decl)
	}
	return decls
}

func newCertificateItem(item *Item) *CertificateItem {
	without := func(reason Reason, detail string) *CertificateItem {
		return &CertificateItem{Item: item, Standing: Uncertified, Reason: reason, Detail: detail}
	}
	switch {
	case item.Verdict == Refuted:
		return without(NotProved, "it is refuted")
	case item.Verdict != Proved:
		return without(NotProved, "it is not proved")
	case item.Kind == EquivItem:
		return without(IsEquiv, "it is proved, but an equiv has no certificate")
	case item.Kind == TheoremItem && item.Theorem.Derivation == nil:
		return without(DecidedInModel, "it was decided in the model, and has no derivation")
	}
	return &CertificateItem{Item: item, Standing: NotChecked}
}

// preface says what Statement.v is about, and how its program differs from the source.
func (f *verification) preface() string {
	source := f.theory.Program.Syntax.Source
	var text strings.Builder
	fmt.Fprintf(&text, "(* What impexc claims of %s.\n", statement.String(source.Path))
	text.WriteString("   To check it: coq_makefile -f _CoqProject -o Makefile && make")
	if len(f.annotations) > 0 {
		text.WriteString("\n\n   The program below also has these annotations, which were inferred:")
	}
	for _, a := range f.annotations {
		line, _ := source.Position(a.Owner.Where().Start)
		for _, clause := range a.Lines() {
			fmt.Fprintf(&text, "\n     line %d: %s", line, statement.String(clause))
		}
	}
	return text.String() + " *)\n\n"
}

// name returns identifiers for the claim about an item, and for its proof.
func (d *draft) name(item string) (claim, theorem string) {
	return d.identifiers.New("claim_of_" + item), d.identifiers.New("certificate_of_" + item)
}

// settle records that an item's theorem is written, or why not.
func (d *draft) settle(item *CertificateItem, theorem project.Theorem, failure error) {
	if failure == nil {
		item.Claim, item.Theorem, d.theorems = theorem.Claim, theorem.Name, append(d.theorems, theorem)
		return
	}
	item.Standing, item.Reason, item.Detail = Uncertified, NotReplayed, failure.Error()
	if f, ok := errors.AsType[*certify.Failure](failure); ok && f.DependsOn != "" {
		item.Reason, item.Detail = Depends, "it relies on "+f.DependsOn+", which is uncertified"
	} else if ok {
		item.Detail, item.At = f.Reason, f.At
		// That stage is not steady, so it may have failed on the certificate's form of the condition.
		if slices.ContainsFunc(item.Item.Conditions, func(c *Condition) bool { return c.At == f.At && slices.Contains(c.Explanation, "Z3") }) {
			item.Detail = "only Z3's last stage proved it"
		}
	}
}

func (d *draft) proveRoutines(ctx context.Context, routines []lang.Decl, options certify.Options) error {
	if len(routines) == 0 {
		return nil
	}
	claims := make([]certify.Claim, len(routines))
	for i, decl := range routines {
		item := d.of[decl].Item
		claims[i] = certify.Claim{Decl: decl, Total: item.Total}
		claims[i].Statement, claims[i].Theorem = d.name(item.Name)
	}
	files, failures, err := certify.Prove(ctx, d.program, claims, options)
	if err != nil {
		return err
	}
	maps.Copy(d.files, files)
	for i, c := range claims {
		d.settle(d.of[c.Decl], project.Theorem{Claim: c.Statement, File: routineProofs, Name: c.Theorem}, failures[i])
		if failures[i] == nil {
			fmt.Fprintf(&d.claims, "\nDefinition %s : Prop := %s.\n", c.Statement, c.Proposition(d.program))
		}
	}
	return nil
}

func (d *draft) proveTheorems(all []*core.Theorem) {
	var theorems []derivation.Theorem
	for _, t := range all {
		if entry := d.of[t.Conjecture().Syntax]; entry != nil && entry.Standing == NotChecked {
			claim, proof := d.name(entry.Item.Name)
			theorems = append(theorems, derivation.Theorem{Conjecture: t.Conjecture(), Derivation: entry.Item.Theorem.Derivation, Claim: claim, Proof: proof})
		}
	}
	claims, proofs, failures := derivation.Write(theorems)
	for i, t := range theorems {
		d.settle(d.of[t.Conjecture.Syntax], project.Theorem{Claim: t.Claim, File: equationProofs, Name: t.Proof}, failures[i])
	}
	if claims != "" {
		d.files[equationProofs] = proofs
		d.claims.WriteString("\n" + claims)
	}
}
