package termmodel

// This file reads what may repeat without bound: loops, calls and quantifiers.
// Each is unfolded some rounds, and the rest of it is left unknown.

import (
	"fmt"
	"maps"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/semantics"
)

// unfolded is the result of a repeating term t: by unfold, if rounds are left.
func (r *Reader) unfolded(t *semantics.Term, x Datum, s State, rounds int, unfold func() Point) Point {
	switch {
	case r.proof == nil && rounds == 0:
		return r.Point(Never, nil, s.With(Cut, formula.True))
	case r.proof == nil || rounds > 0 && r.rounds > FewRounds:
		return unfold()
	}
	whole := r.proof.opaque(t, x, s)
	if rounds == 0 {
		return whole
	}
	// The equation lets a loop meet a copy that has been unfolded more often.
	p := unfold()
	r.proof.assume(formula.And(Agree(whole, p, append(r.observable(), t.Effects.Writes...)), sameAt(whole, p, Undefined)))
	return p
}

func (r *Reader) loop(t *semantics.Term, s State, rounds int) Point {
	return r.unfolded(t, nil, s, rounds, func() Point {
		return r.round(t, s, func(s State) Point { return r.loop(t, s, rounds-1) })
	})
}

// round runs the guard of a loop, and if that holds its body, and then again.
func (r *Reader) round(t *semantics.Term, s State, again func(State) Point) Point {
	return r.apply(t.Parts[0], r.ordinary(nil, s)).then(func(holds Datum, s State) Point {
		if holds[0] != formula.True && holds[0] != formula.False {
			r.steps += maxSteps / maxOpenGuards
		}
		return Choose(holds[0], func() Point {
			return r.apply(t.Parts[1], r.ordinary(nil, s)).then(func(_ Datum, s State) Point { return again(s.named()) })
		}, func() Point { return r.ordinary(nil, s) })
	})
}

// maxOpenGuards bounds the rounds that may or may not be run, which cost the solver most.
const maxOpenGuards = 100

// named keeps the solver from copying the values of one round into the next.
func (s State) named() State {
	result := make(State, len(s))
	for l, t := range s {
		result[l] = formula.Named(l.Name, t)
	}
	return result
}

// nested counts a level of recursion against the rounds.
func (r *Reader) nested(t *semantics.Term, x Datum, s State, unfold func() Point) Point {
	return r.unfolded(t, x, s, max(0, r.rounds-r.depth), func() Point {
		r.depth++
		defer func() { r.depth-- }()
		return unfold()
	})
}

func (r *Reader) call(t *semantics.Term, x Datum, caller State) Point {
	routine := t.Routine
	body := func() Point {
		s := restored(caller, nil, routine.Locals)
		for i, param := range routine.Params {
			s[param] = x[i]
		}
		p := r.apply(routine.Body, r.ordinary(nil, r.entered(s)))
		if routine.Function == nil {
			var results Datum
			for _, l := range routine.Results {
				results = append(results, p.State.Get(l))
			}
			p = p.holding(results)
		}
		p.State = restored(p.State, caller, slices.AppendSeq(slices.Clone(routine.Locals), maps.Values(r.entries)))
		return p
	}
	if routine.Cycle() == 0 {
		return body()
	}
	return r.nested(t, x, caller, body)
}

// restored is a copy of s in which locations are as in earlier.
func restored(s, earlier State, locations []*semantics.Location) State {
	s = maps.Clone(s)
	for _, l := range locations {
		if s[l] = earlier[l]; s[l] == nil {
			delete(s, l)
		}
	}
	return s
}

func (r *Reader) quantify(t *semantics.Term, bounds Datum, s State) Point {
	at := func(i *formula.Term) Point {
		p := r.apply(t.Parts[0], r.ordinary(nil, s.With(t.Location, i)))
		p.State = restored(p.State, s, []*semantics.Location{t.Location})
		return p
	}
	quantifier, decisive := formula.Forall, formula.Bool(t.Kind == semantics.Exists)
	if t.Kind == semantics.Exists {
		quantifier = formula.Exists
	}
	i := formula.Bound(Slot(t.Location)+fmt.Sprint(r.depth), t.Location.Type)
	if t.Effects.Exceptions == 0 {
		if p := at(i); p.When[Normally] == formula.True && p.State.Get(Undefined) == s.Get(Undefined) {
			return r.ordinary(Datum{quantifier(i, p.Values[Normally][0], bounds...)}, s)
		}
	}
	if len(bounds) == 0 {
		panic(GiveUp{})
	}
	return r.nested(t, bounds, s, func() Point {
		return Choose(formula.Lt(bounds[0], bounds[1]), func() Point {
			return at(bounds[0]).then(func(truth Datum, s State) Point {
				return Choose(formula.Eq(truth[0], decisive),
					func() Point { return r.ordinary(Datum{decisive}, s) },
					func() Point { return r.quantify(t, Datum{formula.Add(bounds[0], formula.Int(1)), bounds[1]}, s) })
			})
		}, func() Point { return r.ordinary(Datum{formula.Not(decisive)}, s) })
	})
}
