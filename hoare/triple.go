package hoare

// This file gives an account of a decided triple, condition by condition.

import (
	"context"

	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/search/counterexample"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

func (f *verification) account(ctx context.Context, t *triple) *Item {
	item := &Item{Inferred: inferences(t.inferred)}
	counterexamples := map[lang.Obligation]*Counterexample{}
	// An obligation in a transparent procedure has a goal for each call.
	open := map[lang.Obligation]bool{}
	for _, g := range t.openGoals() {
		open[g.Obligation] = true
	}
	for _, g := range t.goals {
		clause := t.inferred.Clauses[g.Condition]
		c := &Condition{
			Obligation: g.Obligation, Rule: g.Rule, Decoration: decoration(g.Term), Verdict: Proved, Inferred: clause != "", InferredClause: clause,
		}
		var witness *counterexample.Search
		if len(open) > 0 && (!g.valid() || !open[g.Obligation]) {
			// A run outweighs a proof, which may have assumed a false
			// annotation that the interpreter could not check.
			witness = f.witness(g)
		}
		switch {
		case witness != nil:
			if counterexamples[g.Obligation] == nil {
				counterexamples[g.Obligation] = newCounterexample(ctx, witness, g.Obligation)
			}
			c.Verdict, c.Counterexample = Refuted, counterexamples[g.Obligation]
		case g.valid():
			c.Explanation = append([]string{g.result.Method}, g.result.Identities...)
		default:
			c.Verdict, c.Weakness = Unproved, g.weakness()
			c.Reason = g.reason(c.Weakness != nil)
		}
		item.add(c)
	}
	for _, u := range t.Unmeasured {
		if u.Required || f.options.Total {
			item.add(unmeasured(u))
		}
	}
	return item
}

func unmeasured(u vcgen.Unmeasured) *Condition {
	return &Condition{
		Obligation: lang.Obligation{Kind: lang.Termination, At: u.Term.Span},
		Rule:       u.Term.Kind.String(), Decoration: decoration(u.Term), Verdict: Unproved, Reason: Termination,
	}
}

func (item *Item) add(c *Condition) { item.Conditions = append(item.Conditions, c) }

// weakness returns nil unless the goal is false of some state that the
// annotations before it admit.
func (g *goal) weakness() *Weakness {
	if g.result.Status != prover.Invalid {
		return nil
	}
	cut, state := counterexample.Blame(g.owner.Proof, g.Condition, g.result.Model)
	if cut == nil {
		return nil
	}
	w := &Weakness{At: cut.Term.Span, State: state}
	var clauses []*semantics.Term
	if callee := cut.Term.Routine; callee != nil {
		w.Callee, clauses = callee.Name, callee.Ensures
	} else {
		clauses = cut.Term.Loop.Invariants
	}
	for _, clause := range clauses {
		if w.Callee == "" && g.owner.inferred.Covers(clause.Span) {
			w.Inferred = true
		} else {
			w.Clauses = append(w.Clauses, clause.Span)
		}
	}
	return w
}

func (g *goal) reason(weak bool) Reason {
	switch {
	case g.result.Status == prover.Timeout:
		return Timeout
	case g.Kind == lang.Termination:
		return Termination
	case weak:
		return WeakAnnotation
	}
	return Unknown
}

func newCounterexample(ctx context.Context, search *counterexample.Search, o lang.Obligation) *Counterexample {
	run, subject := search.Shrink(ctx, search.Found(o)), search.Subject
	var path []Turn
	for _, turn := range search.Path(ctx, run) {
		path = append(path, Turn(turn))
	}
	return &Counterexample{
		Proc: subject.Name, Inputs: subject.Bindings(run.Case), Choices: run.Case.Choices,
		Stdin: run.Case.StdinText(), Violation: run.Violation, Replay: subject.Replay(run.Case),
		Path: path,
	}
}

// decoration is the pair (s,e), without the marks.
func decoration(t *semantics.Term) string {
	return (&semantics.Effects{State: t.Effects.State, Exceptions: t.Effects.Exceptions}).String()
}
