package hoare

import (
	"fmt"
	"slices"
	"sync"

	"github.com/impexc/impexc/internal/core/vcgen"
	"github.com/impexc/impexc/internal/search/annotate"
	"github.com/impexc/impexc/internal/search/counterexample"
	"github.com/impexc/impexc/internal/search/prover"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A verification is the work on one file.
type verification struct {
	*Verifier
	theory  *vcgen.Theory
	machine func() *interp.Machine
	asked   []*triple // to be reported
	triples []*triple // those, and all that they rely on
	equivs  []*equivalence
	of      map[*semantics.Routine]*triple

	completing  bool                  // for Infer
	annotations []annotate.Annotation // those of the program that were inferred
	likelyWrong bool
}

// A triple is a routine with its contract, on its way to a verdict.
type triple struct {
	*vcgen.Proof
	goals  []*goal
	search func() *counterexample.Search // made only if some goal fails

	inferred  annotate.Origins
	underMain bool // the main program is to be verified, and relies on it
}

// A goal is a condition with what the prover last said of it.
type goal struct {
	*vcgen.Condition
	owner  *triple
	facts  *prover.Facts // of its Path
	result prover.Result
	valid  bool
	anew   bool // the Verifier's memory had no answer
}

// plan generates the conditions of the items asked for and of their callees.
func (v *Verifier) plan(syntax *lang.Program) (*verification, error) {
	f := &verification{
		Verifier: v,
		theory:   vcgen.NewTheory(semantics.Translate(syntax)),
		machine:  sync.OnceValue(func() *interp.Machine { return interp.Compile(syntax) }),
		of:       map[*semantics.Routine]*triple{},
	}
	if err := f.theory.Program.Err(); err != nil {
		return nil, err
	}
	for _, r := range f.theory.Items() {
		if v.asks(r.Name) {
			t, err := f.include(r)
			if err != nil {
				return nil, err
			}
			f.asked = append(f.asked, t)
		}
	}
	if main := f.of[f.theory.Program.Main]; main != nil {
		for _, t := range f.reach(main) {
			t.underMain = t != main
		}
	}
	return f, f.planEquivalences()
}

// asks reports whether the item of that name is to be reported.
func (v *Verifier) asks(name string) bool { return v.options.Only == "" || v.options.Only == name }

func (f *verification) include(r *semantics.Routine) (*triple, error) {
	if t := f.of[r]; t != nil {
		return t, nil
	}
	proof, err := f.theory.Prove(r, vcgen.Options{})
	if err != nil {
		return nil, lang.Errors{{
			Severity: lang.SeverityError, Code: "limit", Source: f.theory.Program.Syntax.Source, Span: nameSpan(r),
			Message: fmt.Sprintf("cannot verify %s: %v; give the procedures that it calls a contract", r.Name, err),
		}}
	}
	t := &triple{Proof: proof}
	t.search = sync.OnceValue(func() *counterexample.Search { return counterexample.NewSearch(f.theory, f.machine(), r) })
	paths := newPaths()
	for _, c := range proof.Conditions {
		t.goals = append(t.goals, &goal{Condition: c, owner: t, facts: paths.facts(c.Path)})
	}
	f.of[r], f.triples = t, append(f.triples, t)
	for _, used := range proof.Uses {
		if _, err := f.include(used); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// paths gives the prover a proof's paths with their beginnings still shared.
type paths map[*vcgen.Hypothesis]*prover.Facts

func newPaths() paths { return paths{nil: prover.NewFacts()} }

func (p paths) facts(h *vcgen.Hypothesis) *prover.Facts {
	if p[h] == nil {
		p[h] = p.facts(h.Earlier).And(h.Formula)
	}
	return p[h]
}

// reach returns t and every triple that it relies on, directly or not.
func (f *verification) reach(t *triple) []*triple { return f.reachAmong(t, nil) }

// reachAmong is reach by way of the given triples alone, unless they are nil.
func (f *verification) reachAmong(t *triple, among map[*triple]bool) []*triple {
	all, seen := []*triple{t}, map[*semantics.Routine]bool{t.Routine: true}
	for i := 0; i < len(all); i++ {
		for _, r := range all[i].Uses {
			if !seen[r] && (among == nil || among[f.of[r]]) {
				seen[r], all = true, append(all, f.of[r])
			}
		}
	}
	return all
}

// relyingOn returns the triples that reach one of which is holds.
func (f *verification) relyingOn(is func(*triple) bool) map[*triple]bool {
	users, found := map[*semantics.Routine][]*triple{}, map[*triple]bool{}
	var pending []*triple
	for _, t := range f.triples {
		for _, r := range t.Uses {
			users[r] = append(users[r], t)
		}
		if is(t) {
			pending = append(pending, t)
		}
	}
	for i := 0; i < len(pending); i++ {
		if t := pending[i]; !found[t] {
			found[t], pending = true, append(pending, users[t.Routine]...)
		}
	}
	return found
}

// openGoals returns the goals that are not known to be valid.
func (t *triple) openGoals() []*goal {
	return slices.DeleteFunc(slices.Clone(t.goals), func(g *goal) bool { return g.valid })
}

func textOf(r *semantics.Routine) lang.Span {
	if r.Function != nil {
		return r.Function.Span
	}
	return r.Proc.Span
}

func nameSpan(r *semantics.Routine) lang.Span {
	switch {
	case r.Function != nil:
		return r.Function.NameSpan
	case r.Proc.Kind == lang.MainProgram:
		return lang.Span{Start: r.Proc.Start, End: r.Proc.Start}
	}
	return r.Proc.NameSpan
}
