package core

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// An Equiv is the claim that two commands behave alike. It is for one goroutine.
type Equiv struct {
	terms  *semantics.Equivalence
	theory *vcgen.Theory
	relied map[*semantics.Routine]*Triple // by the routines of its own terms
	holds  bool                           // provided that what it uses does
	uses   []*Triple
}

// includeEquivs translates those asked for, and includes the functions and
// lemmas that they may rely on. Procedures are read by their bodies.
func (f *File) includeEquivs() (err error) {
	program := f.theory.Program
	for _, decl := range program.Syntax.Equivs {
		if !f.asks(decl.Name) {
			continue
		}
		terms := semantics.TranslateEquiv(program.Syntax, decl)
		e := &Equiv{terms: terms, theory: vcgen.NewTheory(terms.Program), relied: map[*semantics.Routine]*Triple{}}
		for _, r := range terms.Program.Routines {
			if r.Proc != nil && (r.Proc.Kind != lang.Lemma || r.Proc.Transparent()) {
				continue
			}
			i := slices.IndexFunc(program.Routines, func(own *semantics.Routine) bool { return DeclOf(own) == DeclOf(r) })
			if e.relied[r], err = f.include(program.Routines[i]); err != nil {
				return err
			}
		}
		f.equivs = append(f.equivs, e)
	}
	return nil
}

// Equivs returns those that were asked for.
func (f *File) Equivs() []*Equiv { return slices.Clone(f.equivs) }

// Terms returns the translation of both sides.
func (e *Equiv) Terms() *semantics.Equivalence { return e.terms }

// A Reading is what one plan leaves to be shown of an Equiv.
type Reading struct {
	equiv      *Equiv
	product    *vcgen.Product
	loops      *Scope
	usable     bool // it leaves out no run, and no ghost code that may not end
	uses       []*Triple
	conditions []evidence.Problem
	agreements []*formula.Term
	given      []*formula.Term
	known      *evidence.Facts // made on first use
}

// Read applies the rules by any plan. An error is vcgen.ErrTooLarge.
func (e *Equiv) Read(plan vcgen.Plan) (*Reading, error) {
	product, err := e.theory.Product(e.terms, plan)
	if err != nil {
		return nil, err
	}
	r := &Reading{
		equiv: e, product: product, usable: !plan.Truncated && len(product.Unmeasured) == 0,
		conditions: Problems(product.Conditions), given: slices.Clone(product.Known),
		loops: &Scope{product: product, loops: product.Loops},
	}
	for _, agreement := range product.Agreements {
		r.agreements = append(r.agreements, agreement.Goal)
	}
	for _, used := range product.Uses {
		r.uses = append(r.uses, e.relied[used])
	}
	return r, nil
}

// Product returns both sides as formulas.
func (r *Reading) Product() *vcgen.Product { return r.product }

// Conditions returns a problem for each condition of the Product.
func (r *Reading) Conditions() []evidence.Problem { return slices.Clone(r.conditions) }

// Loops returns the outermost loops of both sides.
func (r *Reading) Loops() *Scope { return r.loops }

// Known returns the facts from which the agreements must follow, with what had
// been shown of the Loops when it was first called.
func (r *Reading) Known() *evidence.Facts {
	if r.known == nil {
		r.known = evidence.NewFacts(slices.Concat(r.given, r.loops.facts())...)
	}
	return r.known
}

// Conclude reports whether every condition and agreement is shown. The Equiv then holds.
func (r *Reading) Conclude(shown *evidence.Ledger) bool {
	open := func(p evidence.Problem) bool { return !shown.Shows(p) }
	if !r.usable || slices.ContainsFunc(r.conditions, open) || open(r.Known().Imply(r.agreements...)) {
		return false
	}
	r.equiv.holds, r.equiv.uses = true, r.uses
	return true
}
