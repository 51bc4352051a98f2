package coqproof

// This file applies the lemma of each named rule.

import (
	"slices"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

// named proves e by a rule. Its lemma takes terms or names, side conditions, and premises.
func (s *scope) named(rule string, e term.Equation, premises []kernel.Theorem) string {
	l := e.Left
	lemma := func(conditions int, arguments ...string) string {
		return apply(slices.Concat([]string{"rule_" + rule}, arguments, holes(conditions))...)
	}
	switch rule {
	case "pair_eta", "copair_eta":
		return apply("@rule_"+rule, "_ _")
	case "fst":
		return lemma(3, s.terms(l.Atom(0).Parts()...)...)
	case "snd":
		return lemma(4, s.terms(l.Atom(0).Parts()...)...)
	case "left", "right":
		return lemma(0, s.terms(l.Atom(1).Parts()...)...)
	case "lookup_update":
		return lemma(1, s.location(l.Atom(0).Location()))
	case "lookup_other":
		return lemma(2, s.location(l.Atom(0).Location()), s.location(l.Atom(1).Location()))
	case "untag_tag":
		return lemma(1, s.exception(l.Atom(0).Exception()))
	case "untag_other":
		return lemma(2, s.exception(l.Atom(1).Exception()), s.exception(l.Atom(0).Exception()))
	case "pair_compose":
		h, both, _ := l.SplitLast(term.Pair)
		return lemma(5, s.terms(both.Part(0), both.Part(1), h)...)
	case "copair_compose":
		cases, h := l.Atom(0), l.Segment(1, l.Len())
		if !kernel.NoCatcher.Holds(h) {
			rule += "_down"
		}
		return lemma(0, s.terms(cases.Part(0), cases.Part(1), h)...)
	case "down":
		return lemma(0, s.term(l.Part(0)))
	case "unfold":
		return lemma(1, s.terms(l.Parts()...)...)
	case "unit":
		return lemma(6, s.terms(l, e.Right)...)
	case "void":
		return lemma(0, s.terms(l, e.Right)...)
	case "effect", "coeffect", "pair_unique", "copair_unique":
		return s.byParts(rule, e, premises)
	case "retest":
		return s.retest(e)
	case "hoist":
		return s.hoist(e, premises[0])
	case "observe":
		return s.observe(e, premises)
	case "coobserve":
		return s.coobserve(e, premises)
	}
	panic(refusal("a certificate cannot replay the rule `" + rule + "`"))
}

func (s *scope) terms(all ...term.Term) (texts []string) {
	for _, t := range all {
		texts = append(texts, s.term(t))
	}
	return texts
}

// byParts applies a rule whose two premises each see a part of the equation.
func (s *scope) byParts(rule string, e term.Equation, premises []kernel.Theorem) string {
	needed, _ := kernel.RuleNamed(rule).Premises(e.Left, e.Right, nil)
	var inherited lang.Relation
	var proofs []string
	for i, p := range needed {
		proofs = append(proofs, restated(s.fitted(premises[i], p.Equation)))
		inherited |= strongest(premises[i]).Relation & p.Passes
	}
	if term.SameSides(needed[1].Equation, e) { // the kernel writes no forget from unit, and no empty to void
		return s.fitted(premises[1], e)
	}
	state, exceptions := weakness(inherited)
	sides := s.term(e.Left) + " " + s.term(e.Right)
	arguments := map[string][]string{
		"effect": {exceptions, sides, "_ _"}, "pair_unique": {state, exceptions, sides, "_ _"},
		"coeffect": {state, sides}, "copair_unique": {state, exceptions, sides},
	}
	return apply(slices.Concat([]string{"rule_" + rule}, arguments[rule], proofs)...)
}

func (s *scope) hoist(e term.Equation, premise kernel.Theorem) string {
	late, yes, no, _ := e.Left.SplitTest()
	early, _, _, _ := e.Right.SplitTest()
	same := restated(s.fitted(premise, term.Equation{Left: late, Right: early}))
	proof := apply(slices.Concat([]string{"rule_hoist"}, s.terms(late, early, yes, no), holes(5), []string{same})...)
	return s.retyped(proof, term.Equation{Left: e.Left, Right: kernel.Hoisted(e.Left, early)}, e)
}

// retest follows the kernel's rule, to say how each case is resolved.
func (s *scope) retest(e term.Equation) string {
	test, yes, no, _ := e.Left.SplitTest()
	b := s.term(test)
	// Each use of the test in exact is the test itself, down to the types between its atoms.
	var resolving func(t term.Term, answer string) (proof string, exact term.Term)
	resolving = func(t term.Term, answer string) (string, term.Term) {
		switch next, yes, no, ok := t.SplitTest(); {
		case !ok || !(kernel.NoModifier | kernel.ExceptionFree).Holds(next) || !kernel.NoCatcher.Holds(t):
			return apply("unchanged", b, answer, s.term(t)), t
		case !term.Same(next, test):
			f, yes := resolving(yes, answer)
			g, no := resolving(no, answer)
			return apply("other_test", b, answer, s.term(next), "_ _ _ _ _ _", f, g), term.Branch(next, yes, no)
		case answer == "true":
			f, yes := resolving(yes, answer)
			return apply("known_true", b, "_", s.term(no), "_ _ _", f), term.Branch(test, yes, no)
		default:
			g, no := resolving(no, answer)
			return apply("known_false", b, s.term(yes), "_ _", g), term.Branch(test, yes, no)
		}
	}
	f, yes := resolving(yes, "true")
	g, no := resolving(no, "false")
	return s.retyped(apply("rule_retest", b, "_ _ _ _ _ _ _", f, g), term.Equation{Left: term.Branch(test, yes, no), Right: e.Right}, e)
}
