package theorems

// This file reads what may repeat without bound: loops, calls and quantifiers.
// Each is unfolded some rounds, and the rest of it is left unknown.

import (
	"fmt"
	"maps"
	"slices"

	"github.com/impexc/impexc/internal/core/formula"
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
	r.proof.assume(formula.And(agree(whole, p, append(r.observable(), t.Effects.Writes...)), sameAt(whole, p, undefined)))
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
		p := r.apply(routine.Body, r.ordinary(nil, r.entered(s)))
		if routine.Function == nil {
			var results datum
			for _, l := range routine.Results {
				results = append(results, p.state.get(l))
			}
			p = p.holding(results)
		}
		p.state = restored(p.state, caller, slices.AppendSeq(slices.Clone(routine.Locals), maps.Values(r.entries)))
		return p
	}
	if routine.Cycle() == 0 {
		return body()
	}
	return r.nested(t, x, caller, body)
}

// restored is a copy of s in which locations are as in earlier.
func restored(s, earlier state, locations []*semantics.Location) state {
	s = maps.Clone(s)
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
	i := formula.Bound(slot(t.Location)+fmt.Sprint(r.depth), t.Location.Type)
	if t.Effects.Exceptions == 0 {
		if p := at(i); p.when[normally] == formula.True && p.state.get(undefined) == s.get(undefined) {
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
