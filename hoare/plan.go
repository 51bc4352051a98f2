package hoare

// This file keeps, beside the core's goals, what the searches know of each.

import (
	"slices"
	"sync"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/search/annotate"
	"github.com/impexc/impexc/hoare/internal/search/counterexample"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A verification is the work on one file.
type verification struct {
	*Verifier
	file    *core.File
	theory  *vcgen.Theory
	machine func() *interp.Machine
	triples []*triple
	of      map[*semantics.Routine]*triple

	completing  bool                  // for Infer
	annotations []annotate.Annotation // those of the program that were inferred
	likelyWrong bool
}

// A triple is a routine with its contract, on its way to a verdict.
type triple struct {
	*vcgen.Proof
	checked *core.Triple
	goals   []*goal
	search  func() *counterexample.Search // made only if some goal fails

	inferred  annotate.Origins
	underMain bool // the main program is to be verified, and relies on it
}

// A goal is a condition with what the prover last said of it.
type goal struct {
	*vcgen.Condition
	checked *core.Goal
	owner   *triple
	result  prover.Result
	anew    bool // the Verifier's memory had no answer
}

func (g *goal) valid() bool { return g.checked.Valid() }

// plan generates the conditions of the items asked for and of their callees.
func (v *Verifier) plan(program *lang.Program) (*verification, error) {
	file, err := core.Open(program, v.options.Only)
	if err != nil {
		return nil, err
	}
	return v.workOn(file, sync.OnceValue(func() *interp.Machine { return interp.Compile(program) })), nil
}

func (v *Verifier) workOn(file *core.File, machine func() *interp.Machine) *verification {
	f := &verification{Verifier: v, file: file, theory: file.Theory(), machine: machine, of: map[*semantics.Routine]*triple{}}
	for _, checked := range file.Triples() {
		t := &triple{Proof: checked.Proof(), checked: checked}
		t.search = sync.OnceValue(func() *counterexample.Search { return counterexample.NewSearch(f.theory, machine(), t.Routine) })
		for _, g := range checked.Goals() {
			t.goals = append(t.goals, &goal{Condition: g.Condition(), checked: g, owner: t})
		}
		f.of[t.Routine], f.triples = t, append(f.triples, t)
	}
	if main := f.of[f.theory.Program.Main]; main != nil {
		for _, used := range main.checked.Reach()[1:] {
			f.of[used.Proof().Routine].underMain = true
		}
	}
	return f
}

// openGoals returns the goals that are not known to be valid.
func (t *triple) openGoals() []*goal { return slices.DeleteFunc(slices.Clone(t.goals), (*goal).valid) }

func textOf(r *semantics.Routine) lang.Span { return core.DeclOf(r).Where() }

// byText finds triples by textOf, which an annotated copy of the program keeps.
func (f *verification) byText() map[lang.Span]*triple {
	triples := map[lang.Span]*triple{}
	for _, t := range f.triples {
		triples[textOf(t.Routine)] = t
	}
	return triples
}
