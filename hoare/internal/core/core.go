// Package core says which items of a file are proved. With the packages under
// it, it is all of the verifier that a proof rests on.
//
// Open turns a program into goals. Searches bring evidence for them, and propose
// annotations (File.Annotated), plans for an equiv (Equiv.Read), couplings of its
// loops (Scope.Couple) and proofs of theorems; each proposal is checked here.
// File.Verdicts goes by what was checked, and by nothing else.
//
// What the core hands out is for reading. It keeps its own list of what is to
// be shown, so a search that loses a condition only loses the proof.
package core

import (
	"fmt"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A File holds what is to be shown of one program, and what has been.
type File struct {
	written  *lang.Program // which the theory has, or has with more annotations
	theory   *vcgen.Theory
	only     string
	asked    []*Triple
	triples  []*Triple // those, and all that they or the equivs rely on
	of       map[*semantics.Routine]*Triple
	equivs   []*Equiv
	theorems []*Theorem // up to the last one asked for, as each may use those before it
}

// A Triple is a routine with its contract.
type Triple struct {
	proof      *vcgen.Proof
	routine    *semantics.Routine
	goals      []*Goal
	uses       []*Triple
	unmeasured []vcgen.Unmeasured
}

// A Goal is one condition of a Triple.
type Goal struct {
	condition *vcgen.Condition
	problem   evidence.Problem
	valid     bool
}

// Open generates the conditions of the items named only, or of all if that is
// empty, and of all that they rely on. An error is lang.Errors.
func Open(program *lang.Program, only string) (*File, error) { return open(program, program, only) }

// Annotated opens a copy of f's program that has more annotations, and stands
// for it. An error is ErrAltered if it differs in any other way.
func (f *File) Annotated(annotated *lang.Program) (*File, error) {
	if !onlyAnnotates(f.written, annotated) {
		return nil, ErrAltered
	}
	return open(f.written, annotated, f.only)
}

func open(written, annotated *lang.Program, only string) (*File, error) {
	f := &File{written: written, theory: vcgen.NewTheory(semantics.Translate(annotated)), only: only, of: map[*semantics.Routine]*Triple{}}
	if err := f.theory.Program.Err(); err != nil {
		return nil, err
	}
	added := annotated.Functions[len(written.Functions):]
	for _, r := range f.theory.Items() {
		if !f.asks(r.Name) {
			continue
		}
		t, err := f.include(r)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(added, r.Function) {
			f.asked = append(f.asked, t)
		}
	}
	f.includeTheorems()
	return f, f.includeEquivs()
}

func (f *File) asks(name string) bool { return f.only == "" || f.only == name }

func (f *File) include(r *semantics.Routine) (*Triple, error) {
	if t := f.of[r]; t != nil {
		return t, nil
	}
	proof, err := f.theory.Prove(r, vcgen.Options{})
	if err != nil {
		return nil, lang.Errors{{
			Severity: lang.SeverityError, Code: "limit", Source: f.theory.Program.Syntax.Source, Span: NameSpan(DeclOf(r)),
			Message: fmt.Sprintf("cannot verify %s: %v; give the procedures that it calls a contract", r.Name, err),
		}}
	}
	t := &Triple{proof: proof, routine: r, unmeasured: slices.Clone(proof.Unmeasured)}
	for i, problem := range Problems(proof.Conditions) {
		t.goals = append(t.goals, &Goal{condition: proof.Conditions[i], problem: problem})
	}
	f.of[r], f.triples = t, append(f.triples, t)
	for _, routine := range proof.Uses {
		used, err := f.include(routine)
		if err != nil {
			return nil, err
		}
		t.uses = append(t.uses, used)
	}
	return t, nil
}

// Problems returns those of some conditions, with their paths' beginnings still shared.
func Problems(conditions []*vcgen.Condition) []evidence.Problem {
	known := map[*vcgen.Hypothesis]*evidence.Facts{nil: evidence.NewFacts()}
	var facts func(*vcgen.Hypothesis) *evidence.Facts
	facts = func(h *vcgen.Hypothesis) *evidence.Facts {
		if known[h] == nil {
			known[h] = facts(h.Earlier).And(h.Formula)
		}
		return known[h]
	}
	problems := make([]evidence.Problem, len(conditions))
	for i, c := range conditions {
		problems[i] = facts(c.Path).Imply(c.Goal)
	}
	return problems
}

// StandsFor reports whether f's verdicts are on the items of that name in that program.
func (f *File) StandsFor(program *lang.Program, only string) bool {
	return f.written == program && f.only == only
}

// Theory returns the terms and functions of the program.
func (f *File) Theory() *vcgen.Theory { return f.theory }

// Triples returns those that were asked for, and all that are relied on.
func (f *File) Triples() []*Triple { return slices.Clone(f.triples) }

// Proof returns the Hoare proof that left t's goals.
func (t *Triple) Proof() *vcgen.Proof { return t.proof }

// Goals returns one for each condition of the Proof.
func (t *Triple) Goals() []*Goal { return slices.Clone(t.goals) }

// Condition returns what the rules left.
func (g *Goal) Condition() *vcgen.Condition { return g.condition }

// Problem returns what is to be shown.
func (g *Goal) Problem() evidence.Problem { return g.problem }

// Settle takes evidence, which counts if it is for g's Problem. Different goals
// may be settled at once.
func (g *Goal) Settle(v evidence.Valid) { g.valid = g.valid || v.Shows(g.problem) }

// Valid reports whether g is settled.
func (g *Goal) Valid() bool { return g.valid }

// DeclOf returns the *lang.Function or *lang.Proc of a routine.
func DeclOf(r *semantics.Routine) lang.Decl {
	if r.Function != nil {
		return r.Function
	}
	return r.Proc
}

// NameSpan returns where the name of an item's declaration stands, or where the main program starts.
func NameSpan(decl lang.Node) lang.Span {
	switch decl := decl.(type) {
	case *lang.Function:
		return decl.NameSpan
	case *lang.Equiv:
		return decl.NameSpan
	case *lang.Theorem:
		return decl.NameSpan
	}
	if p := decl.(*lang.Proc); p.Kind != lang.MainProgram {
		return p.NameSpan
	}
	return lang.Span{Start: decl.Where().Start, End: decl.Where().Start}
}
