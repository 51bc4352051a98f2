package invariants

// This file finds lexicographic measures greedily (Bradley, Manna and Sipma):
// take a term that no step increases, set aside the steps that decrease it,
// and go on with the others.

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/search/prover"
)

const (
	maxParts      = 4
	maxComponents = 60
	maxSummands   = 10
)

// A component is one part of a measure: a term for each routine of a cycle.
type component map[*f.Func]*f.Term

// A ranker looks for the measures of one Ranking.
type ranker struct {
	*search
	measures map[*f.Func]*Unknown
	moves    []*move
}

// A move is a step with the parts so far unchanged.
type move struct {
	Step
	clause     *clause
	hypotheses []*f.Term
	examples   []*state // models of the hypotheses, which rule most terms out
}

func (s *search) rank(ranking *Ranking) (found bool) {
	r := &ranker{search: s, measures: map[*f.Func]*Unknown{}}
	for _, u := range ranking.Measures {
		r.measures[u.Func] = u
	}
	for _, step := range ranking.Steps {
		c := s.newClause(&Clause{Path: step.Path, Goal: f.False})
		r.moves = append(r.moves, &move{Step: step, clause: c, hypotheses: s.hypotheses(c, known)})
	}
	all, components := slices.Clone(r.moves), r.components(ranking)
	var chosen []component
	for len(r.moves) > 0 || len(chosen) == 0 {
		next := r.next(components)
		if next == nil || len(chosen) == maxParts {
			return false
		}
		chosen = append(chosen, next)
		r.moves = slices.DeleteFunc(r.moves, func(m *move) bool {
			before, after := r.across(m, next)
			same := f.Eq(before, after)
			m.hypotheses, m.examples = append(m.hypotheses, same), slices.DeleteFunc(m.examples, func(e *state) bool { return !e.meets(same) })
			return r.proves(m.hypotheses, f.False)
		})
	}
	for _, m := range all {
		goal := f.False
		for _, part := range slices.Backward(chosen) {
			before, after := r.across(m, part)
			goal = f.Or(falls(before, after), f.And(f.Eq(before, after), goal))
		}
		s.proved = append(s.proved, debt{m.clause, goal, s.stage})
	}
	for _, u := range ranking.Measures {
		for _, part := range chosen {
			u.Solution = append(u.Solution, part[u.Func])
		}
	}
	return true
}

func falls(before, after *f.Term) *f.Term { return f.And(f.Lt(after, before), f.Le(f.Zero, before)) }

func (r *ranker) across(m *move, c component) (before, after *f.Term) {
	at := func(call *f.Term) *f.Term { return r.measures[call.Func].at(c[call.Func], call.Args) }
	return at(m.Before), at(m.After)
}

// next returns a component that every move decreases or, failing that, one that
// some decrease and the others keep.
func (r *ranker) next(components []component) component {
	if order := r.callOrder(); order != nil {
		return order
	}
	for _, c := range components {
		if r.always(c, falls) {
			return c
		}
	}
	neverRises := func(before, after *f.Term) *f.Term { return f.Or(falls(before, after), f.Eq(before, after)) }
	for _, c := range slices.Concat(components, clamped(components)) {
		if r.always(c, neverRises) && !r.always(c, f.Eq) {
			return c
		}
	}
	return nil
}

// clamped returns the components held at zero, for a term that falls for ever
// but matters only until it is negative.
func clamped(components []component) []component {
	all := make([]component, len(components))
	for i, c := range components {
		all[i] = component{}
		for fn, t := range c {
			all[i][fn] = f.Max(f.Add(t, f.One), f.Zero)
		}
	}
	return all
}

func (r *ranker) always(c component, relation func(before, after *f.Term) *f.Term) bool {
	goals := make([]*f.Term, len(r.moves))
	for i, m := range r.moves {
		before, after := r.across(m, c)
		wellDefined := f.True
		for _, call := range []*f.Term{m.Before, m.After} {
			wellDefined = f.And(wellDefined, r.measures[call.Func].at(defined(c[call.Func]), call.Args))
		}
		goals[i] = f.And(wellDefined, relation(before, after))
		if slices.ContainsFunc(m.examples, func(e *state) bool { return e.breaks(goals[i]) }) {
			return false
		}
	}
	for i, m := range r.moves {
		result := r.decide(m.hypotheses, goals[i])
		if result.Status == prover.Invalid {
			example := &state{f.NewEvaluator(result.Model)}
			example.MaxSteps, example.Strict = maxEvalSteps, true
			m.examples = append(m.examples, example)
		}
		if result.Status != prover.Valid {
			return false
		}
	}
	return true
}

// callOrder numbers the routines so that each move goes down, or returns nil if
// the moves form a cycle.
func (r *ranker) callOrder() component {
	height := map[*f.Func]int64{}
	for range len(r.measures) + 1 {
		raised := false
		for _, m := range r.moves {
			if height[m.Before.Func] <= height[m.After.Func] {
				height[m.Before.Func], raised = height[m.After.Func]+1, true
			}
		}
		if !raised {
			order := component{}
			for fn := range r.measures {
				order[fn] = f.Int(height[fn])
			}
			return order
		}
	}
	return nil
}

// components proposes terms for the first measure, and carries each over to
// the others by the names or places of their parameters.
func (r *ranker) components(ranking *Ranking) []component {
	var all []component
	for _, u := range ranking.Measures {
		for _, t := range r.terms(u, ranking.Loop) {
			if c := r.carried(u, t); c != nil {
				all = append(all, c)
			}
		}
	}
	return all
}

func (r *ranker) carried(from *Unknown, t *f.Term) component {
	c := component{}
	for fn, to := range r.measures {
		replace := map[*f.Term]*f.Term{}
		for _, param := range f.Symbols(t) {
			place := slices.Index(from.Params, param)
			switch {
			case slices.Contains(to.Params, param):
			case place < len(to.Params) && to.Params[place].Sort == param.Sort:
				replace[param] = to.Params[place]
			default:
				return nil
			}
		}
		c[fn] = f.Substitute(t, replace)
	}
	return c
}

// piecewise returns each flag as a number, both ways, and the least and the
// greatest of two variables.
func piecewise(changing []*f.Term) (terms []*f.Term) {
	for _, flag := range changing {
		if flag.Sort == f.BoolSort {
			terms = append(terms, f.Ite(flag, f.One, f.Zero), f.Ite(flag, f.Zero, f.One))
		}
	}
	const few = 4
	variables := integers(changing)
	for i, b := range variables[:min(len(variables), few)] {
		for _, a := range variables[:i] {
			terms = append(terms, f.Min(a, b), f.Max(a, b))
		}
	}
	return terms
}

// terms returns what the conditions on the moves bound from below, the
// variables, what the invariant bounds, sums of two of those, and piecewise terms.
func (r *ranker) terms(u *Unknown, given *Loop) []*f.Term {
	ring := lemma.NewRing()
	var changing, terms, later []*f.Term
	for i, param := range u.Params {
		if slices.ContainsFunc(r.moves, func(m *move) bool {
			return m.Before.Func != m.After.Func || m.After.Func == u.Func && m.Before.Args[i] != m.After.Args[i]
		}) {
			changing = append(changing, param)
		}
	}
	add := func(list *[]*f.Term, t *f.Term) {
		if t = written(ring, ring.Poly(t)); mentions(t, changing) && !slices.Contains(terms, t) {
			addNew(list, maxComponents, t)
		}
	}
	addGaps := func(atom *f.Term) {
		if atom != nil && comparison(atom) {
			gap := f.Sub(atom.Args[1], atom.Args[0])
			add(&terms, gap)
			add(&terms, f.Neg(gap))
			if atom.Op == f.OpEq && mentions(gap, changing) {
				rest, constant := normalised(ring.Poly(gap))
				addNew(&later, maxComponents, f.Abs(f.Sub(written(ring, rest), f.Big(constant))))
			}
		}
	}
	for _, m := range r.moves {
		if m.Before.Func == u.Func {
			atStart := newReader(u, m.Before.Args, slices.Concat(changing, u.Params))
			f.Walk(func(t *f.Term) bool {
				if t.Closed() && comparison(t) {
					addGaps(atStart.read(t))
				}
				return r.loopOf[t.Func] == nil
			}, m.clause.facts...)
		}
	}
	for _, size := range sizes(changing) {
		add(&terms, size)
	}
	for _, size := range sizes(changing) {
		add(&later, f.Neg(size))
	}
	summands := slices.Clone(terms[:min(len(terms), maxSummands)])
	if given != nil {
		for _, conjunct := range r.loopOf[given.Func].known {
			if conjunct.Op != f.OpEq {
				addGaps(conjunct)
			}
		}
	}
	for i, a := range summands {
		for _, b := range summands[:i] {
			add(&later, f.Add(a, b))
		}
	}
	return slices.Concat(terms, later, piecewise(changing))
}
