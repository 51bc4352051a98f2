package hoare

// This file lists the conditions that the Hoare rules leave, without deciding them.

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/core/z3"
	"github.com/impexc/impexc/hoare/internal/search/annotate"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

var (
	// ErrNoZ3 is wrapped by each error that comes of Z3 not being found. The
	// text of such an error says how to install it.
	ErrNoZ3 = z3.ErrMissing
	// ErrTooLarge is wrapped by List's error for a routine that is too large
	// once the procedures without a contract are written out at its calls.
	ErrTooLarge = vcgen.ErrTooLarge
)

// ListOptions say what List is to show. The zero value is ready for use.
type ListOptions struct {
	// Options are those of the verification whose conditions are wanted.
	Options Options
	// Verifier, if not nil, does any inference, and its own Options count
	// instead. Otherwise Z3 is started if an annotation is missing.
	Verifier *Verifier
	// Derivation asks for the Derivation of each Proof.
	Derivation bool
}

// A Listing holds the Hoare proofs of a file. An equiv or a theorem has none.
type Listing struct {
	Proofs []*Proof
	// Diagnostics warn of each missing annotation for which the conditions
	// differ from those that a verdict needs. Their code is "not-inferred".
	Diagnostics []lang.Diagnostic
}

// List returns the conditions that Verify decides, with the invariants and
// measures that it infers. If Z3 is missing or fails, nothing is inferred, and
// the Listing warns of that. An error is lang.Errors for an ill-typed theorem,
// ErrTooLarge, the context's error, or ErrNoSuchItem if Options.Only names
// nothing that has a Proof.
func List(ctx context.Context, program *lang.Program, options ListOptions) (*Listing, error) {
	if options.Verifier != nil {
		options.Options = options.Verifier.options
	}
	written, err := options.applyRules(ctx, program)
	if err != nil {
		return nil, err
	}
	proofs, warnings, err := options.completed(ctx, program, written)
	if err != nil {
		return nil, err
	}
	listing := &Listing{Diagnostics: warnings}
	for i, proof := range proofs {
		listing.Proofs = append(listing.Proofs, proof.listed(written[i].Routine, options.Derivation))
	}
	return listing, nil
}

// An annotatedProof is the proof of an item, with what was inferred for it.
type annotatedProof struct {
	*vcgen.Proof
	inferred annotate.Origins
}

// applyRules returns the proof of each item asked for, as it is written.
func (o ListOptions) applyRules(ctx context.Context, program *lang.Program) (proofs []annotatedProof, err error) {
	theory, only := vcgen.NewTheory(semantics.Translate(program)), o.Options.Only
	if err := theory.Program.Err(); err != nil {
		return nil, err
	}
	for _, r := range theory.Items() {
		if only != "" && only != r.Name {
			continue
		}
		proof, err := theory.Prove(r, vcgen.Options{})
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, fmt.Errorf("cannot list the conditions of %s: %w", r.Name, err)
		}
		proofs = append(proofs, annotatedProof{Proof: proof})
	}
	if only != "" && len(proofs) == 0 {
		return nil, fmt.Errorf("%w: %s", ErrNoSuchItem, only)
	}
	return proofs, nil
}

// completed returns the proofs with what can be inferred, and warns of what
// they still lack.
func (o ListOptions) completed(ctx context.Context, program *lang.Program, proofs []annotatedProof) ([]annotatedProof, []lang.Diagnostic, error) {
	gaps := gapsIn(proofs, o.Options.Total)
	if o.Options.NoInfer || len(gaps) == 0 {
		// A loop is then meant to have no invariant.
		return proofs, warnOfGaps(program.Source, slices.DeleteFunc(gaps, gap.isInvariant), "none is inferred"), nil
	}
	file, err := o.infer(ctx, program)
	switch {
	case ctx.Err() != nil:
		return nil, nil, ctx.Err()
	case err != nil:
		return proofs, warnOfGaps(program.Source, gaps, whyNotInferred(err)), nil
	case len(file.annotations) > 0:
		annotated := file.byText()
		proofs = slices.Clone(proofs)
		for i, written := range proofs {
			t := annotated[textOf(written.Routine)]
			proofs[i] = annotatedProof{t.Proof, t.inferred}
		}
		gaps = gapsIn(proofs, o.Options.Total)
	}
	return proofs, warnOfGaps(program.Source, slices.DeleteFunc(gaps, gap.isInvariant), "none was found"), nil
}

// infer returns the work that Verify reports on: with the annotations that were
// inferred and then proved.
func (o ListOptions) infer(ctx context.Context, program *lang.Program) (_ *verification, err error) {
	v := o.Verifier
	if v == nil {
		if v, err = NewVerifier(o.Options); err != nil {
			return nil, err
		}
		defer v.Close()
	}
	file, err := v.plan(program)
	if err != nil {
		return nil, err
	}
	return file.decide(ctx)
}
