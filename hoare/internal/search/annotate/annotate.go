// Package annotate proposes the loop invariants and termination measures that a
// program lacks.
//
// It works on a private copy of the tree. Each missing annotation first becomes
// a call of a function that stands for the unknown, so that the ordinary
// condition generator yields Horn clauses; package invariants solves those; and the
// solution is written into the copy like any annotation. Nothing is assumed:
// the core checks that the copy differs by no more, and it is then verified. Its
// spans are those of the original.
package annotate

import (
	"context"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/hoare/internal/search/counterexample"
	"github.com/impexc/impexc/hoare/internal/search/invariants"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A Need is what is left to prove of one routine. Routines are named by their
// place in semantics.Program.Routines.
type Need struct {
	Routine    int
	Open       []lang.Obligation
	Unmeasured []lang.Span // the loops and recursive calls that need a measure
	// Refuted tries a case, or with nil makes a search of its own, and reports
	// whether a run is known that breaks the routine.
	Refuted func(*runner.Case) bool
}

// A Request says what to infer.
type Request struct {
	Program *lang.Program
	Machine *interp.Machine
	// Needs has an entry for each routine that is being verified, also for one
	// that needs nothing, since it may share a loop with one that does.
	Needs []Need
	// Strengthen allows adding to invariants that are written.
	Strengthen bool
}

func (r Request) wantsMeasure(at lang.Span) bool {
	return slices.ContainsFunc(r.Needs, func(need Need) bool { return slices.Contains(need.Unmeasured, at) })
}

func (r Request) mustEnd(loop *lang.While) bool {
	return loop.Decreases != nil || r.wantsMeasure(loop.Span)
}

// An Annotation is what was inferred for one loop or recursive routine.
type Annotation struct {
	Owner      lang.Node // a *lang.While, *lang.For, *lang.Proc or *lang.Function
	Invariants []lang.Expr
	Measure    []lang.Expr
	Ghosts     []string // commands that go before the loop, and save what these mention
	Functions  []string // declarations that the program lacks and these need
}

// A Result is a program with annotations added. It may have further functions,
// whose spans lie past the end of its source.
type Result struct {
	Program     *lang.Program
	Annotations []Annotation // in the order of the file
	// Unsafe says that a failing run is likely, however long.
	Unsafe bool
}

// Infer returns what it finds before ctx ends. An error is a fault of the solver.
func Infer(ctx context.Context, solver *evidence.Solver, request Request) (*Result, error) {
	source, declarations := request.Program.Source, scalings(request.Program)
	text := strings.Join(append([]string{source.Text}, declarations...), "\n")
	copied, err := lang.Parse(source.Path, []byte(text))
	if err != nil || copied.Source.Text != text {
		return &Result{Program: request.Program}, nil
	}
	copied.Source = source
	lent := copied.Functions[len(request.Program.Functions):]
	in := &inference{Request: request, sketch: newSketch(copied, request)}
	in.theory = vcgen.NewTheory(semantics.Translate(copied))
	for _, fn := range lent {
		in.system.Scalings = append(in.system.Scalings, in.theory.Func(fn))
	}
	in.collect()
	in.trace(ctx)
	if err := invariants.Solve(ctx, solver, &in.system); err != nil {
		return nil, err
	}
	result := &Result{Program: copied, Unsafe: in.system.Unsafe}
	result.Annotations = in.sketch.finish()
	lend(result.Annotations, lent, declarations)
	return result, nil
}

type inference struct {
	Request
	sketch *sketch
	theory *vcgen.Theory
	system invariants.System
	jobs   []*job
}

// A job is a routine that takes part.
type job struct {
	Need
	proof   *vcgen.Proof
	subject *runner.Subject
}

func (j *job) needy() bool { return len(j.Open)+len(j.Unmeasured) > 0 }

func (in *inference) holesOf(proof *vcgen.Proof) (holes []*hole) {
	for _, cut := range proof.Cuts {
		if cut.Term.Loop != nil {
			holes = append(holes, in.sketch.holeAt[cut.Term.Loop.Cmd])
		}
	}
	return holes
}

// collect builds the system from the routines in need, and from those that
// must establish the same invariants.
func (in *inference) collect() {
	program := in.theory.Program
	var all []*job
	sought := map[*hole]bool{}
	for _, need := range in.Needs {
		r := program.Main // which the sketch's functions have moved
		if need.Routine < len(in.Program.Functions)+len(in.Program.Procs) {
			r = program.Routines[need.Routine]
		}
		proof, tooLarge := in.theory.Prove(r, vcgen.Options{})
		if tooLarge != nil {
			continue
		}
		j := &job{Need: need, proof: proof, subject: runner.NewSubject(program.Syntax, in.Machine, core.DeclOf(r))}
		all = append(all, j)
		for _, h := range in.holesOf(proof) {
			sought[h] = sought[h] || j.needy() && (in.Strengthen || h.bare)
		}
	}
	for _, j := range all {
		if j.needy() || slices.ContainsFunc(in.holesOf(j.proof), func(h *hole) bool { return sought[h] || in.wantsMeasure(h.owner.Where()) }) {
			in.jobs = append(in.jobs, j)
		}
	}
	for _, j := range in.jobs {
		in.collectLoops(j, sought)
		in.collectClauses(j)
	}
}

// collectLoops pairs each cut at a loop with the condition that enters it.
func (in *inference) collectLoops(j *job, sought map[*hole]bool) {
	entries := map[*hole][]*formula.Term{}
	for _, c := range j.proof.Conditions {
		if h := in.sketch.holeOf(c.Goal); h != nil && c.Kind == lang.InvariantOnEntry {
			entries[h] = append(entries[h], c.Goal)
		}
	}
	for _, cut := range j.proof.Cuts {
		if cut.Term.Loop == nil {
			continue
		}
		h := in.sketch.holeAt[cut.Term.Loop.Cmd]
		entry := entries[h][0]
		entries[h] = entries[h][1:]
		if h.loop == nil {
			h.loop = &invariants.Loop{Unknown: invariants.NewUnknown(entry.Func), Closed: !sought[h]}
			in.system.Loops = append(in.system.Loops, h.loop)
			if in.wantsMeasure(h.owner.Where()) {
				in.rankingOf(h)
			}
		}
		visit := invariants.Visit{Entry: entry.Args, Head: slices.Clone(entry.Args)}
		for i, arg := range h.args {
			for _, b := range cut.Forgotten {
				if b.Location == locationOf(in.theory.Program, arg) {
					visit.Head[i] = b.Value
				}
			}
		}
		h.loop.Visits = append(h.loop.Visits, visit)
	}
}

func locationOf(program *semantics.Program, arg lang.Expr) *semantics.Location {
	switch arg := arg.(type) {
	case *lang.Ref:
		return program.Location(arg.Var)
	case *lang.ApplyBuiltin:
		return map[lang.Builtin]*semantics.Location{lang.Consumed: program.Consumed, lang.Outputs: program.Outputs}[arg.Builtin]
	}
	return nil
}

func (in *inference) collectClauses(j *job) {
	for _, c := range j.proof.Conditions {
		clause := &invariants.Clause{Path: c.Path, Goal: c.Goal}
		switch step, h := in.stepOf(c); {
		case in.sketch.holeOf(c.Goal) != nil:
			in.system.Clauses = append(in.system.Clauses, clause)
		case h != nil:
			if h.loop == nil && in.wantsMeasure(c.At) || h.group.ranking != nil {
				ranking := in.rankingOf(h)
				ranking.Steps = append(ranking.Steps, step)
			}
		case slices.Contains(j.Open, c.Obligation):
			clause.Refuted = func(model formula.Model) bool {
				if model == nil {
					return j.Refuted(nil)
				}
				lead := counterexample.CaseOf(j.subject, in.theory, j.proof, model)
				return j.Refuted(&lead)
			}
			in.system.Clauses = append(in.system.Clauses, clause)
		}
	}
}

// stepOf reads a condition that an unknown measure decreases, and returns that
// measure's hole; for any other condition, nil.
func (in *inference) stepOf(c *vcgen.Condition) (step invariants.Step, h *hole) {
	if c.Kind != lang.Termination {
		return step, nil
	}
	if c.Goal.Op == formula.OpAnd && c.Goal.Args[0].Op == formula.OpLt {
		step = invariants.Step{Path: c.Path, Before: c.Goal.Args[0].Args[1], After: c.Goal.Args[0].Args[0]}
		return step, in.sketch.holeOf(step.Before)
	}
	// The goal folds to false when no argument changes.
	for _, h := range in.sketch.holes {
		stuck := c.Term.Loop != nil && c.Term.Loop.Cmd == h.owner || c.Term.Routine != nil && core.DeclOf(c.Term.Routine) == h.owner
		if stuck && h.measureFunction != nil {
			fn := in.theory.Func(h.measureFunction)
			same := formula.Apply(fn, invariants.NewUnknown(fn).Params...)
			return invariants.Step{Path: c.Path, Before: same, After: same}, h
		}
	}
	return step, nil
}

// rankingOf returns the ranking of h's loop or cycle, which it adds if need be.
func (in *inference) rankingOf(h *hole) *invariants.Ranking {
	if h.group.ranking == nil {
		h.group.ranking = &invariants.Ranking{Loop: h.loop}
		for _, member := range h.group.holes {
			unknown := invariants.NewUnknown(in.theory.Func(member.measureFunction))
			member.measure = &unknown
			h.group.ranking.Measures = append(h.group.ranking.Measures, member.measure)
		}
		in.system.Rankings = append(in.system.Rankings, h.group.ranking)
	}
	return h.group.ranking
}
