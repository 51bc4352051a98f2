package equate

// This file reads what may repeat without bound: loops, calls and quantifiers.
// Each is unfolded some rounds, and the rest of it is left unknown.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/internal/formula"
	"github.com/impexc/impexc/semantics"
)

// unfolded is the result of a repeating term t: by unfold, if rounds are left.
func (r *reader) unfolded(t *semantics.Term, x datum, s state, rounds int, unfold func() point) point {
	switch {
	case r.proof == nil && rounds == 0:
		return r.point(never, nil, s.with(cut, formula.True))
	case r.proof == nil || rounds > 0 && r.rounds > fewRounds:
		return unfold()
	}
	whole := r.proof.opaque(t, x, s)
	if rounds == 0 {
		return whole
	}
	// The equation lets a loop meet a copy that has been unfolded more often.
	p := unfold()
	r.proof.assume(formula.And(agree(whole, p, append(r.observable(), t.Effects.Writes...)), sameAt(whole, p, blocked)))
	return p
}

func (r *reader) loop(t *semantics.Term, s state, rounds int) point {
	return r.unfolded(t, nil, s, rounds, func() point {
		return r.round(t, s, func(s state) point { return r.loop(t, s, rounds-1) })
	})
}

// round runs the guard of a loop, and if that holds its body, and then again.
func (r *reader) round(t *semantics.Term, s state, again func(state) point) point {
	return r.apply(t.Parts[0], r.ordinary(nil, s)).then(func(holds datum, s state) point {
		if holds[0] != formula.True && holds[0] != formula.False {
			r.steps += maxSteps / maxOpenGuards
		}
		return choose(holds[0], func() point {
			return r.apply(t.Parts[1], r.ordinary(nil, s)).then(func(_ datum, s state) point { return again(s.named()) })
		}, func() point { return r.ordinary(nil, s) })
	})
}

// maxOpenGuards bounds the rounds that may or may not be run, which cost the solver most.
const maxOpenGuards = 100

// named keeps the solver from copying the values of one round into the next.
func (s state) named() state {
	result := make(state, len(s))
	for l, t := range s {
		result[l] = formula.Named(l.Name, t)
	}
	return result
}

// nested counts a level of recursion against the rounds.
func (r *reader) nested(t *semantics.Term, x datum, s state, unfold func() point) point {
	return r.unfolded(t, x, s, max(0, r.rounds-r.depth), func() point {
		r.depth++
		defer func() { r.depth-- }()
		return unfold()
	})
}

func (r *reader) call(t *semantics.Term, x datum, caller state) point {
	routine := t.Routine
	body := func() point {
		s := restored(caller, nil, routine.Locals)
		for i, param := range routine.Params {
			s[param] = x[i]
		}
		p := r.apply(routine.Body, r.ordinary(nil, s))
		if routine.Function == nil {
			var results datum
			for _, l := range routine.Results {
				results = append(results, p.state.get(l))
			}
			p = p.holding(results)
		}
		p.state = restored(p.state, caller, routine.Locals)
		return p
	}
	if routine.Cycle() == 0 {
		return body()
	}
	return r.nested(t, x, caller, body)
}

// restored is a copy of s in which locations are as in earlier.
func restored(s, earlier state, locations []*semantics.Location) state {
	s = s.with(blocked, s.get(blocked))
	for _, l := range locations {
		if s[l] = earlier[l]; s[l] == nil {
			delete(s, l)
		}
	}
	return s
}

func (r *reader) quantify(t *semantics.Term, bounds datum, s state) point {
	at := func(i *formula.Term) point {
		p := r.apply(t.Parts[0], r.ordinary(nil, s.with(t.Location, i)))
		p.state = restored(p.state, s, []*semantics.Location{t.Location})
		return p
	}
	quantifier, decisive := formula.Forall, formula.Bool(t.Kind == semantics.Exists)
	if t.Kind == semantics.Exists {
		quantifier = formula.Exists
	}
	i := formula.Bound(slot(t.Location)+fmt.Sprint(r.depth), formula.IntSort)
	if t.Effects.Exceptions == 0 {
		if p := at(i); p.when[normally] == formula.True && p.state.get(blocked) == s.get(blocked) {
			return r.ordinary(datum{quantifier(i, p.values[normally][0], bounds...)}, s)
		}
	}
	if len(bounds) == 0 {
		panic(giveUp{})
	}
	return r.nested(t, bounds, s, func() point {
		return choose(formula.Lt(bounds[0], bounds[1]), func() point {
			return at(bounds[0]).then(func(truth datum, s state) point {
				return choose(formula.Eq(truth[0], decisive),
					func() point { return r.ordinary(datum{decisive}, s) },
					func() point { return r.quantify(t, datum{formula.Add(bounds[0], formula.Int(1)), bounds[1]}, s) })
			})
		}, func() point { return r.ordinary(datum{formula.Not(decisive)}, s) })
	})
}

// footprint returns the locations that t may touch: those that an equation
// compares, and the private ones in the order in which they were made.
func (w *world) footprint(t *semantics.Term) (shared, private []*semantics.Location) {
	touched := slices.Concat(t.Effects.Reads, t.Effects.Writes)
	for _, l := range w.observable() {
		if slices.Contains(touched, l) || t.Effects.Open && t.Effects.State > 0 {
			shared = append(shared, l)
		}
	}
	private = slices.DeleteFunc(touched, func(l *semantics.Location) bool {
		return slices.Contains(shared, l) || !w.used[l] || l == w.program.Inputs || l == w.program.Outputs
	})
	slices.SortFunc(private, func(a, b *semantics.Location) int { return a.Index() - b.Index() })
	return shared, slices.Compact(private)
}

// opaque is an unknown function of the footprint of t. Terms that are known
// to mean the same share it, each with its own private locations.
func (pr *proof) opaque(t *semantics.Term, x datum, s state) point {
	model := pr.representative(t)
	shared, theirs := pr.footprint(model)
	_, own := pr.footprint(t)
	args := slices.Clone(x)
	for _, l := range slices.Concat(shared, own) {
		args = append(args, s.get(l))
	}
	leaf := pr.functions(fmt.Sprint("repeat", slices.Index(pr.models, model)), args)

	ways := []int{never, normally}
	for way := firstException; way < len(pr.exceptions); way++ {
		if slices.Contains(model.Effects.Throws, pr.exceptions[way]) || model.Effects.Open && model.Effects.Exceptions > 0 {
			ways = append(ways, way)
		}
	}
	for i, l := range theirs {
		if slices.Contains(model.Effects.Writes, l) {
			s = s.with(own[i], leaf(slot(l), l.Type))
		}
	}
	if !model.Effects.Open || model.Effects.State < 2 {
		shared = slices.DeleteFunc(shared, func(l *semantics.Location) bool { return !slices.Contains(model.Effects.Writes, l) })
	}
	if mayBlock(model, map[*semantics.Term]bool{}) {
		s = demanding(leaf("passes", formula.BoolSort), s)
	}
	return pr.anyPoint(t.To, ways, s, shared, leaf)
}

func mayBlock(t *semantics.Term, seen map[*semantics.Term]bool) bool {
	if t == nil || seen[t] || t.Kind == semantics.Assert {
		return false
	}
	seen[t] = true
	partial := t.Kind == semantics.Operator && t.Span.End > 0
	return partial || t.Kind == semantics.Assume || mayBlock(t.Body, seen) || t.Routine != nil && mayBlock(t.Routine.Body, seen) ||
		slices.ContainsFunc(t.Parts, func(part *semantics.Term) bool { return mayBlock(part, seen) })
}

// representative returns the first term met that means what t does.
func (pr *proof) representative(t *semantics.Term) *semantics.Term {
	if model := pr.modelOf[t]; model != nil {
		return model
	}
	model := t
	if i := slices.IndexFunc(pr.models, func(u *semantics.Term) bool { return pr.alike(t, u) }); i >= 0 {
		model = pr.models[i]
	} else {
		pr.models = append(pr.models, t)
	}
	pr.modelOf[t] = model
	return model
}

func (pr *proof) alike(t, u *semantics.Term) bool {
	shared, own := pr.footprint(t)
	_, theirs := pr.footprint(u)
	switch {
	case t.Kind != u.Kind || !slices.EqualFunc(own, theirs, func(a, b *semantics.Location) bool { return a.Type == b.Type }):
		return false
	case t.Routine != nil:
		return t.Routine == u.Routine
	case t.Kind != semantics.Loop:
		others, _ := pr.footprint(u)
		return t.String() == u.String() && slices.Equal(shared, others) && names(own) == names(theirs)
	}
	// Two loops are one if a round of each does the same from any state.
	facts, rounds := pr.facts, pr.rounds
	pr.facts, pr.rounds = nil, 0
	defer func() { pr.facts, pr.rounds = facts, rounds }()
	start := pr.anyPoint(unitType, []int{normally}, state{}, pr.observable(), symbols("round")).state
	run := func(loop *semantics.Term, private []*semantics.Location) point {
		s := start
		for i, l := range private {
			s = s.with(l, formula.Symbol(fmt.Sprint("private", i), l.Type))
		}
		// No proof has another use for this mark, so it tells that the loop goes on.
		return pr.round(loop, s, func(s state) point { return pr.ordinary(nil, s.with(cut, formula.True)) })
	}
	a, b := run(t, own), run(u, theirs)
	goals := []*formula.Term{agree(a, b, append(pr.observable(), cut)), sameAt(a, b, append(slices.Clone(pr.streams), blocked)...)}
	for i := range own {
		goals = append(goals, formula.Eq(a.state.get(own[i]), b.state.get(theirs[i])))
	}
	return pr.decider.valid(pr.facts, formula.And(goals...), quick)
}

func names(locations []*semantics.Location) string {
	var text strings.Builder
	for _, l := range locations {
		text.WriteString(l.Name + " ")
	}
	return text.String()
}
