package annotate

// This file gives the proofs that a verifier decides, for those who list them.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/impexc/impexc/internal/core"
	"github.com/impexc/impexc/internal/core/vcgen"
	"github.com/impexc/impexc/internal/core/z3"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Kept returns the program as a *hoare.Verifier reports on it: with the
// annotations that were inferred and then proved. Package hoare sets it, as a
// tree with nodes that have no text is not fit for its exported API.
var Kept func(ctx context.Context, verifier any, program *lang.Program) (*Result, error)

// missingCode is that of the warning about an annotation which Proofs lack.
const missingCode = "not-inferred"

// A Proof is that of an item, with what was inferred for it.
type Proof struct {
	*vcgen.Proof
	Origins
	Written *semantics.Routine // without what was inferred
}

// ProofOptions say which proofs are wanted.
type ProofOptions struct {
	Total bool // every loop and recursion needs a measure
	// Infer calls Kept. It is nil if nothing is to be inferred, and is called
	// only if an annotation is missing.
	Infer func() (*Result, error)
}

// Proofs returns the proof of each item of a program, and a warning for each
// missing annotation that makes its conditions differ from a verifier's. A
// solver that is absent or broken is no error: nothing is inferred then.
func Proofs(ctx context.Context, program *lang.Program, options ProofOptions) ([]*Proof, []lang.Diagnostic, error) {
	proofs, err := proveItems(ctx, &Result{Program: program})
	if err != nil {
		return nil, nil, err
	}
	measures := gap{source: program.Source, total: options.Total, why: "none is inferred"}
	if options.Infer == nil || len(gap{source: program.Source, total: options.Total, invariants: true}.warnings(proofs)) == 0 {
		return proofs, measures.warnings(proofs), nil
	}
	result, err := options.Infer()
	switch {
	case ctx.Err() != nil:
		return nil, nil, ctx.Err()
	case err != nil:
		all := gap{source: program.Source, total: options.Total, invariants: true, why: excuse(err)}
		return proofs, all.warnings(proofs), nil
	case len(result.Annotations) > 0:
		written := proofs
		if proofs, err = proveItems(ctx, result); err != nil {
			return nil, nil, err
		}
		for i, p := range proofs {
			p.Written = written[i].Routine
		}
	}
	measures.why = "none was found"
	return proofs, measures.warnings(proofs), nil
}

func proveItems(ctx context.Context, result *Result) (proofs []*Proof, err error) {
	theory := vcgen.NewTheory(semantics.Translate(result.Program))
	for _, r := range theory.Items() {
		if core.DeclOf(r).Where().End > len(result.Program.Source.Text) {
			continue // a lent function, which is no item of the file
		}
		proof, err := theory.Prove(r, vcgen.Options{})
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, fmt.Errorf("cannot list the conditions of %s: %w", r.Name, err)
		}
		proofs = append(proofs, &Proof{proof, OriginsIn(proof, result.Annotations), r})
	}
	return proofs, nil
}

func excuse(err error) string {
	switch {
	case errors.Is(err, z3.ErrMissing):
		return "none can be inferred without Z3"
	case errors.Is(err, z3.ErrFailed):
		return "none was inferred, as Z3 failed"
	}
	return fmt.Sprintf("none was inferred (%v)", err)
}

// A gap says which missing annotations to warn of, and why they are missing.
type gap struct {
	source     *lang.Source
	total      bool
	invariants bool // as well as measures
	why        string
}

func (g gap) warnings(proofs []*Proof) (all []lang.Diagnostic) {
	seen := map[lang.Diagnostic]bool{} // a transparent procedure recurs at each call
	warn := func(at lang.Span, format string) {
		d := lang.Diagnostic{Severity: lang.SeverityWarning, Code: missingCode, Source: g.source, Span: at, Message: fmt.Sprintf(format, g.why)}
		if !seen[d] {
			all, seen[d] = append(all, d), true
		}
	}
	for _, p := range proofs {
		claims := len(p.Conditions) > 0
		for _, u := range p.Unmeasured {
			if !u.Required && !g.total {
				continue
			}
			what := "this loop"
			if u.Term.Loop == nil {
				what = "this recursion"
			}
			claims = true
			warn(u.Term.Span, what+" needs a decreases clause, and %s; the condition that it ends is not listed")
		}
		for _, cut := range p.Cuts {
			if loop := cut.Term.Loop; g.invariants && claims && loop != nil && len(loop.Invariants) == 0 {
				warn(cut.Term.Span, "this loop has no invariant, and %s; a listed condition may be false though verify proves the program")
			}
		}
	}
	slices.SortStableFunc(all, func(a, b lang.Diagnostic) int { return a.Span.Start - b.Span.Start })
	return all
}
