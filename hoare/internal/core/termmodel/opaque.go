package termmodel

// This file gives a proof an unknown function for what is left of a loop, a
// recursion or a quantifier, and finds the terms that may share one.

import (
	"fmt"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/semantics"
)

// footprint returns the locations that t may touch: those that an equation
// compares, and the private ones in the order in which they were made, followed
// by the entries that its old reads.
func (w *World) footprint(t *semantics.Term) (shared, private []*semantics.Location) {
	touched := slices.Concat(t.Effects.Reads, t.Effects.Writes)
	for _, l := range w.observable() {
		if slices.Contains(touched, l) || t.Effects.Open && t.Effects.State > 0 {
			shared = append(shared, l)
		}
	}
	private = slices.DeleteFunc(touched, func(l *semantics.Location) bool {
		return slices.Contains(shared, l) || !w.used[l] || l == w.Program.Inputs || l == w.Program.Outputs
	})
	slices.SortFunc(private, func(a, b *semantics.Location) int { return a.Index() - b.Index() })
	return shared, append(slices.Compact(private), w.entriesOf(t)...)
}

// entriesOf leaves out callees, whose old is their own.
func (w *World) entriesOf(t *semantics.Term) (entries []*semantics.Location) {
	reaches(t, false, func(u *semantics.Term) bool {
		if entry := w.entries[u.Location]; u.Kind == semantics.Initial && !slices.Contains(entries, entry) {
			entries = append(entries, entry)
		}
		return false
	})
	return entries
}

// reaches reports whether t may run a term that is wanted, itself or, if asked, in a callee.
func reaches(t *semantics.Term, inCallees bool, wanted func(*semantics.Term) bool) bool {
	seen := map[*semantics.Term]bool{}
	var search func(*semantics.Term) bool
	search = func(t *semantics.Term) bool {
		if t == nil || seen[t] || t.Kind == semantics.Assert {
			return false
		}
		seen[t] = true
		return wanted(t) || search(t.Body) || inCallees && t.Routine != nil && search(t.Routine.Body) || slices.ContainsFunc(t.Parts, search)
	}
	return search(t)
}

// opaque is an unknown function of the footprint of t. Terms that are known
// to mean the same share it, each with its own private locations.
func (pr *proof) opaque(t *semantics.Term, x Datum, s State) Point {
	model := pr.representative(t)
	shared, theirs := pr.footprint(model)
	_, own := pr.footprint(t)
	args := slices.Clone(x)
	for _, l := range slices.Concat(shared, own) {
		args = append(args, s.Get(l))
	}
	leaf := pr.functions(fmt.Sprint("repeat", slices.Index(pr.models, model)), args)

	ways := []int{Never, Normally}
	for way := firstException; way < len(pr.Exceptions); way++ {
		if slices.Contains(model.Effects.Throws, pr.Exceptions[way]) || model.Effects.Open && model.Effects.Exceptions > 0 {
			ways = append(ways, way)
		}
	}
	for i, l := range theirs {
		if slices.Contains(model.Effects.Writes, l) {
			s = s.With(own[i], leaf(Slot(l), l.Type))
		}
	}
	if !model.Effects.Open || model.Effects.State < 2 {
		shared = slices.DeleteFunc(shared, func(l *semantics.Location) bool { return !slices.Contains(model.Effects.Writes, l) })
	}
	if reaches(model, true, func(u *semantics.Term) bool { return u.Kind == semantics.Operator && u.Span.End > 0 }) {
		s = demanding(leaf("defined", formula.BoolSort), s)
	}
	return pr.AnyPoint(t.To, ways, s, shared, leaf)
}

// representative returns the first term met that means what t does.
func (pr *proof) representative(t *semantics.Term) *semantics.Term {
	if pr.modelOf[t] == nil {
		// It stands for itself meanwhile, as a term that it is compared with may hold it.
		earlier := pr.models
		pr.models, pr.modelOf[t] = append(pr.models, t), t
		if i := slices.IndexFunc(earlier, func(u *semantics.Term) bool { return pr.modelOf[u] == u && pr.alike(t, u) }); i >= 0 {
			pr.modelOf[t] = earlier[i]
		}
	}
	return pr.modelOf[t]
}

// alike takes two loops, or two quantifiers, for one if a round of each does the
// same from any state.
func (pr *proof) alike(t, u *semantics.Term) bool {
	_, own := pr.footprint(t)
	_, theirs := pr.footprint(u)
	switch {
	case t.Kind != u.Kind || !slices.EqualFunc(own, theirs, func(a, b *semantics.Location) bool { return a.Type == b.Type }):
		return false
	case t.Routine != nil:
		return t.Routine == u.Routine
	}
	facts, rounds := pr.facts, pr.rounds
	pr.facts, pr.rounds = nil, 0
	defer func() { pr.facts, pr.rounds = facts, rounds }()
	start := pr.AnyPoint(unitType, []int{Normally}, State{}, pr.observable(), Symbols("round")).State
	run := func(repeating *semantics.Term, private []*semantics.Location) Point {
		s := start
		for i, l := range private {
			s = s.With(l, formula.Symbol(fmt.Sprint("private", i), l.Type))
		}
		if bound := repeating.Location; bound != nil {
			return pr.apply(repeating.Parts[0], pr.ordinary(nil, s.With(bound, formula.Symbol("instance", bound.Type))))
		}
		// No proof has another use for this mark, so it tells that the loop goes on.
		return pr.round(repeating, s, func(s State) Point { return pr.ordinary(nil, s.With(Cut, formula.True)) })
	}
	a, b := run(t, own), run(u, theirs)
	goals := []*formula.Term{Agree(a, b, append(pr.observable(), Cut)), sameAt(a, b, append(slices.Clone(pr.Streams), Undefined)...)}
	for i := range own {
		goals = append(goals, formula.Or(a.When[Never], formula.Eq(a.State.Get(own[i]), b.State.Get(theirs[i]))))
	}
	return pr.shows(formula.And(goals...), true)
}
