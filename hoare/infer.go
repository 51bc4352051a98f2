package hoare

// This file asks for the annotations that a file lacks, and verifies the file
// again with them as if they were written.

import (
	"context"
	"errors"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/hoare/internal/search/annotate"
	"github.com/impexc/impexc/lang"
)

// An Inference is what was inferred for a loop or a recursive routine, cut down
// to what the proof needs.
type Inference struct {
	At      lang.Span // the loop or the declaration
	Clauses []string  // as they would be written: "invariant …", "decreases …", or a "ghost …" or "function …" that those use
}

// Infer returns the text of a program with inferred invariants and measures
// written in, and the report on the program with them. Unlike Verify, it looks
// for a measure wherever one is missing, and adds to an invariant that is too
// weak. Options.NoInfer does not apply.
func (v *Verifier) Infer(ctx context.Context, program *lang.Program) (text string, report *Report, err error) {
	file, err := v.plan(program)
	if err != nil {
		return "", nil, err
	}
	file.completing = true
	if file, err = file.decide(ctx); err != nil {
		return "", nil, err
	}
	if report, err = file.conclude(ctx, program); err != nil {
		return "", nil, err
	}
	return annotate.Insert(program.Source, file.annotations), report, nil
}

// needs returns nil if inference has nothing to add.
func (f *verification) needs(ctx context.Context) []annotate.Need {
	if f.options.NoInfer && !f.completing {
		return nil
	}
	var needs []annotate.Need
	wanted := false
	for _, t := range f.triples {
		need := annotate.Need{Routine: f.placeOf(t)}
		open := t.openGoals()
		refuted := func() bool { return slices.ContainsFunc(open, func(g *goal) bool { return f.witness(g) != nil }) }
		need.Refuted = func(lead *runner.Case) bool {
			switch {
			case refuted():
			case lead != nil:
				t.search().Try(ctx, *lead)
			default:
				if t.search().TrySamples(ctx, need.Open, 1); !refuted() {
					// A fault of the solver will show again, in inference itself.
					_ = t.search().TryUnrolling(ctx, f.solver, need.Open, deepUnroll, f.options.Timeout/4)
				}
			}
			return refuted()
		}
		if !refuted() {
			if t.hasBareLoop() || f.completing {
				need.Open = obligationsOf(open)
			}
			for _, u := range t.Unmeasured {
				if u.Required || f.options.Total || f.completing {
					need.Unmeasured = append(need.Unmeasured, u.Term.Span)
				}
			}
		}
		needs, wanted = append(needs, need), wanted || len(need.Open)+len(need.Unmeasured) > 0
	}
	if !wanted {
		return nil
	}
	return needs
}

func obligationsOf(goals []*goal) []lang.Obligation {
	obligations := make([]lang.Obligation, len(goals))
	for i, g := range goals {
		obligations[i] = g.Obligation
	}
	return obligations
}

func (f *verification) placeOf(t *triple) int {
	return slices.Index(f.theory.Program.Routines, t.Routine)
}

func (t *triple) hasBareLoop() bool {
	return slices.ContainsFunc(t.Cuts, func(cut *vcgen.Cut) bool { return cut.Term.Loop != nil && len(cut.Term.Loop.Invariants) == 0 })
}

// withInference returns the work on the file with inferred annotations, or nil
// if there are none. Runs that inference suggests are tried on the way.
func (f *verification) withInference(ctx context.Context) (*verification, error) {
	needs := f.needs(ctx)
	if needs == nil {
		return nil, nil
	}
	request := annotate.Request{Program: f.theory.Program.Syntax, Machine: f.machine(), Needs: needs, Strengthen: f.completing}
	var result *annotate.Result
	if err := inParallel(ctx, f.Verifier, []annotate.Request{request}, func(ctx context.Context, request annotate.Request) (err error) {
		ctx, cancel := context.WithTimeout(ctx, f.options.Timeout)
		defer cancel()
		result, err = annotate.Infer(ctx, f.solver, request)
		return err
	}); err != nil {
		return nil, err
	}
	f.likelyWrong = result.Unsafe
	if len(result.Annotations) == 0 {
		return nil, nil
	}
	file, err := f.file.Annotated(result.Program)
	if errors.Is(err, core.ErrAltered) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	// Runs are of the program as it was written, and those found still count.
	annotated := f.workOn(file, f.machine)
	annotated.annotations, annotated.likelyWrong = result.Annotations, f.likelyWrong
	for _, t := range annotated.triples {
		t.inferred = annotate.OriginsIn(t.Proof, result.Annotations)
	}
	copies := annotated.byText()
	for _, earlier := range f.triples {
		if same := copies[textOf(earlier.Routine)]; same != nil && len(earlier.openGoals()) > 0 {
			same.search().Continue(earlier.search())
		}
	}
	return annotated, nil
}

// inferenceHolds reports whether all that was inferred is proved.
func (f *verification) inferenceHolds() bool {
	for _, t := range f.triples {
		if slices.ContainsFunc(t.openGoals(), func(g *goal) bool { return t.inferred.Clauses[g.Condition] != "" }) {
			return false
		}
	}
	return true
}

// inferences returns what was inferred for a routine, and for the loops that it runs.
func inferences(inferred annotate.Origins) (all []Inference) {
	for _, a := range inferred.Annotations {
		all = append(all, Inference{a.Owner.Where(), a.Lines()})
	}
	return all
}
