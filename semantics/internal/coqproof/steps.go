package coqproof

// This file replays the kernel's steps, each as one fact.

import (
	"slices"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

// strongest is what the fact of th states.
func strongest(th kernel.Theorem) term.Equation {
	e := th.Equation()
	e.Relation &^= kernel.IdleWeakness(e.Left, e.Right)
	return e
}

// holes stand for side conditions, which a tactic proves.
func holes(n int) []string { return slices.Repeat([]string{"_"}, n) }

// restated is a fact as the premise of a lemma, which may group it otherwise, or be weaker.
func restated(fact string) string { return apply("restate", fact, "_ _ _") }

func byStep(proof string) string { return " by step " + proof + "." }

// fact proves th, and returns the name of that.
func (s *scope) fact(th kernel.Theorem) string {
	e := strongest(th)
	if i := slices.IndexFunc(th.Step().Premises, func(p kernel.Theorem) bool { return s.states(p, e) }); i >= 0 {
		return s.fact(th.Step().Premises[i]) // the step only added an identity
	}
	return s.establish(s.equation(e), func() string {
		if th.Step().Rule == "eval" {
			return evaluation(e)
		}
		return byStep(s.proof(e, th.Step()))
	})
}

func (s *scope) states(th kernel.Theorem, e term.Equation) bool {
	return th.Step() != nil && term.SameSides(th.Equation(), e) && s.equation(strongest(th)) == s.equation(e)
}

// fitted proves th with the sides of goal, which are the same to the kernel.
func (s *scope) fitted(th kernel.Theorem, goal term.Equation) string {
	return s.retyped(s.fact(th), strongest(th), goal)
}

// proof applies the lemma for the step that concluded e.
func (s *scope) proof(e term.Equation, step *kernel.Step) string {
	switch premises := step.Premises; step.Kind {
	case kernel.Reflexivity:
		return s.reflexive(lang.Strong, e.Left)
	case kernel.Hypothesis:
		return s.hypothesis(e)
	case kernel.Symmetry:
		return apply("symmetric", s.fact(premises[0]))
	case kernel.Transitivity:
		first, second := strongest(premises[0]), strongest(premises[1])
		both := equality(first.Relation | second.Relation)
		weakened := func(fact string) string { return apply("weaken_or_strengthen", both, fact, "_") }
		second.Left = first.Right
		return apply("transitive", weakened(s.fact(premises[0])), weakened(s.fitted(premises[1], second)))
	case kernel.Substitution:
		return apply("substitution", s.term(step.Term), s.fact(premises[0]), "_")
	case kernel.Replacement:
		return apply("replacement", s.term(step.Term), s.fact(premises[0]), "_")
	case kernel.Congruence:
		return s.congruence(e.Left, step.Part, premises[0])
	case kernel.Citation:
		return s.citation(step.Cited, premises)
	}
	return s.named(step.Rule, e, step.Premises)
}

func (s *scope) reflexive(r lang.Relation, t term.Term) string {
	return apply("reflexive", equality(r), s.term(t))
}

// hypothesis finds the given that says e, or more.
func (s *scope) hypothesis(e term.Equation) string {
	for i, given := range s.givens {
		if term.SameSides(given, e) && given.Relation&^kernel.IdleWeakness(e.Left, e.Right)&^e.Relation == 0 {
			return s.retyped(givenName(i), given, e)
		}
	}
	panic(refusal("its derivation uses a given about a stream, which a certificate cannot state"))
}

func (s *scope) congruence(atom term.Term, part int, premise kernel.Theorem) string {
	inside, relation := s.fact(premise), strongest(premise).Relation
	if atom.Kind() == term.Down {
		return apply("down_congruence", inside)
	}
	if atom.Kind() == term.Pair && part == 1 {
		relation = lang.Strong
	}
	parts := []string{inside, inside}
	parts[1-part] = s.reflexive(relation, atom.Part(1-part))
	lemma := map[term.Kind]string{term.Pair: "pair_congruence", term.Copair: "copair_congruence", term.Loop: "loop_congruence"}
	return apply(lemma[atom.Kind()], parts[0], parts[1])
}

func evaluation(e term.Equation) string {
	for _, side := range term.Sides(e) {
		if atom, found := side.Find(isOpaque); found {
			panic(refusal("its derivation evaluates a `" + atom.Name() + "` of ghost code, which a certificate leaves unknown"))
		}
	}
	return " by evaluation."
}
