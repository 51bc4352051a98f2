package coqproof

// This file replays the two rules that have a premise for every name. The last
// premise is about a new name, and is proved for any that is apart from those of
// the sides and the givens.

import (
	"slices"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

func (s *scope) vocabulary(e term.Equation) term.Vocabulary {
	return term.VocabularyOf(append(term.Sides(s.givens...), e.Left, e.Right)...)
}

func (s *scope) observe(e term.Equation, premises []kernel.Theorem) string {
	asked := make([]term.Location, len(premises))
	for i, p := range premises {
		asked[i] = p.Equation().Left.Atom(p.Equation().Left.Len() - 1).Location()
	}
	goal := func(x term.Location) term.Equation {
		seen := e.Map(func(t term.Term) term.Term { return term.Then(t, term.NewLookup(x)) })
		seen.Relation = lang.WeakForBoth
		return seen
	}
	last, sides := len(premises)-1, s.term(e.Left)+" "+s.term(e.Right)
	var named bindings[term.Location]
	for _, x := range term.Including(s.vocabulary(e).Locations, asked[:last]...) {
		named = append(named, binding[term.Location]{x, s.location(x)})
		s.establish("agree_on "+s.location(x)+" "+sides, func() string {
			if i := slices.Index(asked, x); i >= 0 {
				return " by (left; step " + s.fitted(premises[i], goal(x)) + ")."
			}
			refuseHiddenWrites(e)
			return " by (right; side)."
		})
	}
	in, other := s.inner(), s.identifier("other")
	in.locations = append(bindings[term.Location]{{asked[last], other}}, named...)
	every := "forall " + other + " : location Z, separate " + in.locations.packed("At") + " -> " + in.equation(goal(asked[last]))
	others := s.establish(every, func() string { return in.proving([]string{other, "?"}, premises[last], goal(asked[last])) })
	return apply("rule_observe", sides, named.packed("At"), "_ _ _ _ _ _", "(fun other new => "+restated(apply(others, "other new"))+")")
}

func refuseHiddenWrites(e term.Equation) {
	for _, side := range term.Sides(e) {
		if atom, found := side.Find(func(atom term.Term) bool { return isOpaque(atom) && !kernel.NoModifier.Holds(atom) }); found {
			panic(refusal("its derivation relies on what a `" + atom.Name() + "` leaves unwritten, which a certificate does not say"))
		}
	}
}

func (s *scope) coobserve(e term.Equation, premises []kernel.Theorem) string {
	var inherited lang.Relation
	asked := make([]term.Exception, len(premises))
	for i, p := range premises {
		asked[i], inherited = p.Equation().Left.Atom(0).Exception(), inherited|strongest(p).Relation
	}
	goal := func(x term.Exception) term.Equation {
		fed := e.Map(func(t term.Term) term.Term { return term.Then(term.NewTag(x), t) })
		fed.Relation = inherited | lang.WeakForExceptions
		return fed
	}
	state, _ := weakness(inherited)
	last, sides := len(premises)-1, s.term(e.Left)+" "+s.term(e.Right)
	var named bindings[term.Exception]
	for _, x := range term.Including(s.vocabulary(e).Exceptions, asked[:last]...) {
		named = append(named, binding[term.Exception]{x, s.exception(x)})
		s.establish("agree_after "+state+" "+s.exception(x)+" "+sides, func() string {
			if i := slices.Index(asked, x); i >= 0 {
				return " by (left; step " + s.fitted(premises[i], goal(x)) + ")."
			}
			return " by (right; side)."
		})
	}
	in, other, payload := s.inner(), s.identifier("Other"), asked[last].Value().Payload
	in.exceptions = append(bindings[term.Exception]{{asked[last], other}}, named...)
	every := "forall " + other + " : exception " + s.typ(payload) + ", distinct " + in.exceptions.packed("Of") + " -> " + in.equation(goal(asked[last]))
	others := s.establish(every, func() string { return in.proving([]string{other, "?"}, premises[last], goal(asked[last])) })
	return apply("rule_coobserve", state, code(payload), sides, named.packed("Of"), "_ _", "(fun other new => "+restated(apply(others, "other new"))+")")
}
