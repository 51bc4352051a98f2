package hoare

// This file finds proofs that say less than they seem to.

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Showing that a place can be reached takes the whole path to it, so these
// bound what warnings add to the time of a large routine.
const (
	maxProbes      = 50
	maxWholeProbes = 4 // for later handlers, a large path is read only near its end
	maxProbedTerms = 3000
	maxAssumptions = 8 // beyond these, each is taken to be relied on
)

// A suspicion becomes a warning if it is confirmed.
type suspicion struct {
	code, message string
	at            lang.Span
	confirmed     func(context.Context) (bool, error)
}

func (f *verification) warnings(ctx context.Context) ([]lang.Diagnostic, error) {
	suspicions := f.deadHandlers()
	for _, t := range f.triples {
		suspicions = append(append(suspicions, f.contradictions(t)...), f.assumptions(t)...)
	}
	var mu sync.Mutex
	var warnings []lang.Diagnostic
	err := inParallel(ctx, f.Verifier, suspicions, func(ctx context.Context, s suspicion) error {
		confirmed, err := s.confirmed(ctx)
		if confirmed {
			mu.Lock()
			defer mu.Unlock()
			source := f.theory.Program.Syntax.Source
			warnings = append(warnings, lang.Diagnostic{Severity: lang.SeverityWarning, Code: s.code, Source: source, Span: s.at, Message: s.message})
		}
		return err
	})
	slices.SortFunc(warnings, func(a, b lang.Diagnostic) int {
		return cmp.Or(a.Span.Start-b.Span.Start, cmp.Compare(b.Code, a.Code))
	})
	return slices.Compact(warnings), err
}

// nothingToProve warns of a file that is proved only because it claims nothing.
func (f *verification) nothingToProve(report *Report) []lang.Diagnostic {
	if f.options.Only != "" || slices.ContainsFunc(report.Items, func(item *Item) bool { return len(item.Conditions) > 0 }) {
		return nil
	}
	return []lang.Diagnostic{{
		Severity: lang.SeverityWarning, Code: "nothing-to-prove", Source: report.Source, Span: report.Items[len(report.Items)-1].Span,
		Message: "this file has no condition to prove; state a claim, such as a postcondition `{ ... }` after the last command",
	}}
}

// vacuousEquivs warns of each proved equiv whose precondition is shown to be false.
func (f *verification) vacuousEquivs(ctx context.Context, equivs []*equivalence) (warnings []lang.Diagnostic, err error) {
	for _, e := range equivs {
		if !e.result.Proved() {
			continue
		}
		vacuous, err := f.unreachable(ctx, e.result.Start.Path)
		if err != nil {
			return nil, err
		}
		if requires := e.Program.Main.Requires; vacuous && len(requires) > 0 {
			warnings = append(warnings, lang.Diagnostic{
				Severity: lang.SeverityWarning, Code: "vacuous", Source: e.Program.Syntax.Source, Span: spanning(requires),
				Message: "no state meets this precondition, so the proof of " + e.Decl.Name + " says nothing",
			})
		}
	}
	return warnings, nil
}

func (f *verification) proves(ctx context.Context, problem evidence.Problem, effort prover.Effort) (bool, error) {
	options := prover.Options{Timeout: min(f.options.Timeout, afterRefutation), Seed: f.options.Seed, Effort: effort}
	result, err := prover.Decide(ctx, f.solver, problem, options)
	return result.Evidence.Shows(problem), err
}

// unreachable reports whether each of paths is shown to be contradictory.
func (f *verification) unreachable(ctx context.Context, paths ...*vcgen.Hypothesis) (bool, error) {
	return f.contradictory(ctx, paths, prover.Quick)
}

func (f *verification) contradictory(ctx context.Context, paths []*vcgen.Hypothesis, effort prover.Effort) (bool, error) {
	for _, path := range paths[:min(len(paths), maxProbes)] {
		if path == nil || formula.Larger(maxProbedTerms, path.Formulas()...) {
			return false, nil
		}
		if shown, err := f.proves(ctx, evidence.NewFacts(path.Formulas()...).Imply(formula.False), effort); !shown {
			return false, err
		}
	}
	return len(paths) <= maxProbes, nil
}

// cutsOff confirms that runs may get to some of before, but to none of after.
func (f *verification) cutsOff(before, after []*vcgen.Hypothesis, effort prover.Effort) func(context.Context) (bool, error) {
	return func(ctx context.Context) (bool, error) {
		if dead, err := f.contradictory(ctx, after, effort); !dead {
			return false, err
		}
		dead, err := f.unreachable(ctx, before...)
		return !dead && err == nil, err
	}
}

// A visit gathers the steps of proofs on one command. One in a transparent
// procedure has a step for each call.
type visit struct {
	before, after []*vcgen.Hypothesis
	// doubtful says that some step may assume a condition that is false.
	doubtful bool
}

// visits returns those of the commands of type N, in the order of the proofs.
func visits[N lang.Node](triples ...*triple) (nodes []N, of map[lang.Node]*visit) {
	of = map[lang.Node]*visit{}
	for _, t := range triples {
		doubtful := len(t.openGoals()) > 0
		for _, step := range t.Steps {
			node, wanted := unghosted(step.Term.Node).(N)
			if !wanted {
				continue
			}
			if of[node] == nil {
				nodes, of[node] = append(nodes, node), &visit{}
			}
			v := of[node]
			if v.before, v.doubtful = append(v.before, step.Before.Path), v.doubtful || doubtful; step.After != nil {
				v.after = append(v.after, step.After.Path)
			}
		}
	}
	return nodes, of
}

func unghosted(node lang.Node) lang.Node {
	if ghost, ok := node.(*lang.Ghost); ok {
		return unghosted(ghost.Cmd)
	}
	return node
}

func (f *verification) contradictions(t *triple) []suspicion {
	var all []suspicion
	if requires := t.Routine.Requires; len(requires) > 0 {
		all = append(all, suspicion{
			"vacuous", "no state meets this precondition, so the proof of " + t.Routine.Name + " says nothing",
			spanning(requires), f.cutsOff([]*vcgen.Hypothesis{nil}, []*vcgen.Hypothesis{t.Start.Path}, prover.Quick),
		})
	}
	assumes, of := visits[*lang.Assume](t)
	for _, assume := range assumes[:min(len(assumes), maxProbes)] {
		if v := of[assume]; !v.doubtful {
			all = append(all, suspicion{
				"vacuous", "this assumption is false whenever it is reached, so anything after it is proved",
				assume.Span, f.cutsOff(v.before, v.after, prover.Quick),
			})
		}
	}
	return all
}

func spanning(conjuncts []*semantics.Term) lang.Span {
	return lang.Span{Start: conjuncts[0].Span.Start, End: conjuncts[len(conjuncts)-1].Span.End}
}

func (f *verification) deadHandlers() []suspicion {
	if f.options.Only != "" || len(f.theory.Program.Syntax.Equivs)+len(f.theory.Program.Syntax.Theorems) > 0 && f.inlines() {
		return nil // a caller that is not among the triples may reach the handler
	}
	var all []suspicion
	tries, tried := visits[*lang.Try](f.triples...)
	_, handled := visits[*lang.Handler](f.triples...)
	probes := 0
	for _, try := range tries {
		for _, h := range try.Handlers {
			s := suspicion{code: "dead-handler", at: h.Span}
			switch v := handled[h]; {
			case v == nil:
				s.message = "this handler can never run: nothing that it guards throws " + h.Exception.Name
				s.confirmed = func(context.Context) (bool, error) { return true, nil }
			case !v.doubtful && probes < maxProbes:
				effort := prover.Quick
				if probes++; probes > maxWholeProbes {
					effort = prover.Local
				}
				s.message = "this handler can never run: the annotations and guards before it rule " + h.Exception.Name + " out"
				s.confirmed = f.cutsOff(tried[try].before, v.before, effort)
			default:
				continue
			}
			all = append(all, s)
		}
	}
	return all
}

// inlines reports whether some procedure is proved only at its calls.
func (f *verification) inlines() bool {
	return slices.ContainsFunc(f.theory.Program.Syntax.Procs, func(p *lang.Proc) bool { return p.Transparent() && p.Called })
}

func (f *verification) assumptions(t *triple) []suspicion {
	var all []suspicion
	assumes, _ := visits[*lang.Assume](t)
	for _, cmd := range assumes {
		s := suspicion{"assumption", "the proof relies on this assumption, which is not proved", cmd.Where(), nil}
		checked := len(all) < maxAssumptions
		s.confirmed = func(ctx context.Context) (bool, error) {
			if !checked {
				return true, nil
			}
			return f.reliesOn(ctx, t, s.at)
		}
		all = append(all, s)
	}
	return all
}

// reliesOn reports whether some valid goal of t is not quickly proved without
// an assume command.
func (f *verification) reliesOn(ctx context.Context, t *triple, assume lang.Span) (bool, error) {
	without, err := f.theory.Prove(t.Routine, vcgen.Options{Ignore: assume})
	if err != nil || len(without.Conditions) != len(t.goals) {
		return true, nil
	}
	problems, known := core.Problems(without.Conditions), map[[2]*vcgen.Hypothesis]bool{}
	var same func(a, b *vcgen.Hypothesis) bool
	same = func(a, b *vcgen.Hypothesis) bool {
		if a == nil || b == nil {
			return a == b
		}
		pair := [2]*vcgen.Hypothesis{a, b}
		if _, ok := known[pair]; !ok {
			known[pair] = a.Len() == b.Len() && a.Formula == b.Formula && same(a.Earlier, b.Earlier)
		}
		return known[pair]
	}
	for i, c := range without.Conditions {
		if g := t.goals[i]; g.valid() && !same(c.Path, g.Path) {
			if proved, err := f.proves(ctx, problems[i], prover.Quick); !proved {
				return err == nil, err
			}
		}
	}
	return false, nil
}
