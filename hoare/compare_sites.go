package hoare

// This file notes which branches, handlers and throws clauses the runs reach,
// and asks the solver for runs that reach the rest.

import (
	"context"
	"slices"
	"time"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/runs/crosscheck"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/hoare/internal/search/counterexample"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A Site is a place that some runs reach and others may not.
type Site struct {
	Kind  SiteKind
	At    lang.Span
	Text  string // such as "else of if x > 0"
	Reach Reach
}

// A SiteKind is named as in JSON reports.
type SiteKind string

// The kinds of site.
const (
	BranchSite  SiteKind = "branch" // an arm of an if, its else even if unwritten, or the body of a loop
	HandlerSite SiteKind = "handler"
	ThrowsSite  SiteKind = "throws" // a clause of the routine that was started
)

// A Reach says what is known of the runs through a Site, named as in JSON reports.
type Reach string

// What is known of a site.
const (
	Reached     Reach = "reached"
	NotReached  Reach = "not-reached" // though some run may reach it
	Unreachable Reach = "unreachable" // by any checked run that meets the precondition and has the given inputs
)

const maxAimWork = 20_000

// aimDepths say how far loops are unrolled. Zero reads them by their invariants.
var aimDepths = []int{0, 2, 8, 32}

type site struct {
	*Site
	node   lang.Node // as in the interpreter's events
	owner  *lang.Proc
	first  lang.Node // the step that begins it; nil for an empty branch
	parent *lang.If
}

// callees returns the procedures that a run of p may enter, and p.
func callees(p *lang.Proc) []*lang.Proc {
	all := []*lang.Proc{p}
	for i := 0; i < len(all); i++ {
		lang.Inspect(all[i], func(n lang.Node) bool {
			if call, isCall := n.(*lang.Call); isCall && !slices.Contains(all, call.Proc) {
				all = append(all, call.Proc)
			}
			return true
		})
	}
	return all
}

// findSites lists the sites of t's routine, and of the callees that are not
// started on their own.
func (t *routineTrial) findSites() {
	start := t.routine.Proc
	if start == nil {
		return
	}
	t.unreached = map[lang.Node]*site{}
	for _, p := range callees(start) {
		if p != start && slices.ContainsFunc(t.started, func(other *routineTrial) bool { return other.routine.Proc == p }) {
			continue
		}
		lang.Inspect(p, func(n lang.Node) bool {
			t.addSitesOf(p, n)
			return true
		})
	}
	for _, clause := range start.Throws {
		t.addSite(site{node: clause, owner: start}, ThrowsSite, "throws "+clause.Exception.Name)
	}
	slices.SortStableFunc(t.Sites, func(a, b *Site) int { return a.At.Start - b.At.Start })
}

func (t *routineTrial) addSitesOf(owner *lang.Proc, n lang.Node) {
	branch := func(node lang.Node, parent *lang.If, body []lang.Cmd, text string) {
		if len(body) > 0 {
			t.addSite(site{node: node, owner: owner, first: body[0]}, BranchSite, text)
		} else if parent != nil {
			t.addSite(site{node: node, owner: owner, parent: parent}, BranchSite, text)
		}
	}
	switch n := n.(type) {
	case *lang.If:
		for _, arm := range n.Arms {
			branch(arm, n, arm.Body, "if "+lang.ExprString(arm.Cond))
		}
		branch(n, n, n.Else, "else of if "+lang.ExprString(n.Arms[0].Cond))
	case *lang.While:
		branch(n, nil, n.Body, "body of while "+lang.ExprString(n.Cond))
	case *lang.For:
		branch(n, nil, n.Body, "body of for "+n.Var.Name)
	case *lang.Try:
		for _, h := range n.Handlers {
			t.addSite(site{node: h, owner: owner, first: h}, HandlerSite, "catch "+h.Exception.Name)
		}
	}
}

func (t *routineTrial) addSite(s site, kind SiteKind, text string) {
	s.Site = &Site{Kind: kind, At: s.node.Where(), Text: text, Reach: NotReached}
	t.Sites, t.unreached[s.node] = append(t.Sites, s.Site), &s
}

func (t *routineTrial) settle(node lang.Node, reach Reach) {
	if s := t.unreached[node]; s != nil {
		s.Reach = reach
		delete(t.unreached, node)
	}
}

// watch makes a run, and marks the sites that it reaches.
func (t *routineTrial) watch(ctx context.Context, c runner.Case, maxSteps int64) (*crosscheck.Run, error) {
	if len(t.unreached) == 0 {
		return crosscheck.Interpret(ctx, t.subject, c, maxSteps)
	}
	passed := map[lang.Node]bool{}
	run, err := crosscheck.Trace(ctx, t.subject, c, maxSteps, func(e interp.Event) {
		if (e.Kind == interp.BranchEvent || e.Kind == interp.RoundEvent || e.Kind == interp.CatchEvent) && t.unreached[e.Node] != nil {
			passed[e.Node] = true
		}
	})
	if err != nil {
		return run, err
	}
	for node := range passed {
		t.settle(node, Reached)
	}
	clauses := t.routine.Proc.Throws
	var escaped string
	if run.Exception != nil {
		escaped = run.Exception.Name
	}
	for _, clause := range clauses {
		if v := run.Violation; v != nil && runner.Encloses(clause.Span, v.At) {
			escaped = clause.Exception.Name
		}
	}
	for _, clause := range clauses {
		if clause.Exception.Name == escaped {
			t.settle(clause, Reached)
		}
	}
	return run, nil
}

// aim looks, once, for a run through each site that has none, or for a proof
// that there can be none.
func (t *routineTrial) aim(ctx context.Context) error {
	if t.aimed {
		return nil
	}
	t.aimed = true
	if t.complete {
		for node := range t.unreached {
			t.settle(node, Unreachable)
		}
	}
	before, deadline := t.Runs, time.Now().Add(t.options.Timeout/5)
	for _, depth := range aimDepths {
		if len(t.unreached) == 0 || time.Now().After(deadline) {
			break
		}
		proof, tooLarge := t.theory.Prove(t.routine, vcgen.Options{Unroll: depth, MaxWork: maxAimWork})
		if tooLarge != nil {
			break
		}
		for _, s := range t.missedSites() {
			if left := time.Until(deadline); left > 0 && t.unreached[s.node] != nil {
				if err := t.aimAt(ctx, s, proof, depth > 0, left); err != nil {
					return err
				}
			}
		}
		if depth > 0 && !proof.Truncated {
			break
		}
	}
	if t.Runs > before {
		t.Notes = append(t.Notes, "Z3 chose the inputs of some runs, to reach what the others missed")
	}
	return nil
}

func (t *routineTrial) missedSites() (missed []*site) {
	for _, s := range t.unreached {
		missed = append(missed, s)
	}
	slices.SortFunc(missed, func(a, b *site) int { return slices.Index(t.Sites, a.Site) - slices.Index(t.Sites, b.Site) })
	return missed
}

func (t *routineTrial) aimAt(ctx context.Context, s *site, proof *vcgen.Proof, unrolled bool, timeout time.Duration) error {
	facts := append(t.bounds(proof), s.reachedIn(proof))
	result, err := prover.Satisfy(ctx, t.solver, facts, prover.Options{Timeout: timeout, Effort: prover.Quick})
	conclusive := unrolled && !proof.Truncated || !unrolled && t.covers(proof, s)
	if err == nil && conclusive && result.Status != prover.Invalid {
		// That search keeps to small values, so its failure shows nothing.
		impossible := evidence.NewFacts(facts...).Imply(formula.False)
		result, err = prover.Decide(ctx, t.solver, impossible, prover.Options{Timeout: timeout, Effort: prover.Quick})
		if result.Evidence.Shows(impossible) {
			t.settle(s.node, Unreachable)
		}
	}
	if err != nil || result.Model == nil || !t.hasRoom() {
		return err
	}
	if c := counterexample.CaseOf(t.subject, t.theory, proof, result.Model); t.admits(c) {
		return t.try(ctx, c)
	}
	return nil
}

// covers reports whether every run through s is on a path of proof, which
// assumes the annotations and does not look into a callee with a contract.
func (t *routineTrial) covers(proof *vcgen.Proof, s *site) bool {
	return t.Item != nil && t.Item.Verdict == Proved && !slices.ContainsFunc(proof.Uses, func(r *semantics.Routine) bool {
		if r == t.routine { // proof stands for the inner calls too, unless the inputs are bounded
			return len(t.domain) > 0
		}
		return r.Proc != nil && slices.Contains(callees(r.Proc), s.owner)
	})
}

// reachedIn returns a formula that holds in each run of proof through s.
func (s *site) reachedIn(proof *vcgen.Proof) *formula.Term {
	var ways []*formula.Term
	if clause, isClause := s.node.(*lang.ThrowsClause); isClause {
		for _, exit := range crosscheck.Exits(proof) {
			if exit.Exception != nil && exit.Exception.Decl == clause.Exception {
				ways = append(ways, formula.And(exit.Path.Formulas()...))
			}
		}
		return formula.Or(ways...)
	}
	for i, step := range proof.Steps {
		switch {
		case s.first != nil && step.Term.Node == s.first:
			ways = append(ways, formula.And(step.Before.Path.Formulas()...))
		case s.first == nil && step.Term.Node == s.parent && step.After != nil:
			// An empty branch is taken where the if ends with no command run.
			facts := step.After.Path.Formulas()
			for _, inner := range proof.Steps[i+1:] {
				if inner.Depth <= step.Depth {
					break
				}
				if inner.Depth == step.Depth+1 {
					facts = append(facts, formula.Not(inner.Before.Path.Reached()))
				}
			}
			ways = append(ways, formula.And(facts...))
		}
	}
	return formula.Or(ways...)
}
