package kernel

// This file lists the named rules, and applies one.

import (
	"maps"
	"slices"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/term"
)

// A Rule is one that a proof can name. It either rewrites or has premises.
type Rule struct {
	name     string
	form     string
	relation lang.Relation
	rewrite  func(l term.Term) (term.Term, error)
	premises func(l, r term.Term, givens []term.Equation) ([]Premise, error)
}

var rules = map[string]Rule{
	"fst":            {form: "pi1 o <f, g> ~== f", relation: weakState, rewrite: ruleFst},
	"left":           {form: "[f | g] o inl ==~ f", relation: weakExceptions, rewrite: ruleCase(term.Left, 0)},
	"snd":            {form: "pi2 o <f, g> === g", rewrite: ruleSnd},
	"right":          {form: "[f | g] o inr === g", rewrite: ruleCase(term.Right, 1)},
	"lookup_update":  {form: "lookup(x) o update(x) ~== id", relation: weakState, rewrite: ruleLookupUpdate},
	"untag_tag":      {form: "untag(T) o tag(T) ==~ id", relation: weakExceptions, rewrite: ruleUntagTag},
	"lookup_other":   {form: "lookup(y) o update(x) ~== lookup(y) o forget", relation: weakState, rewrite: ruleLookupOther},
	"untag_other":    {form: "untag(T) o tag(R) ==~ empty o tag(R)", relation: weakExceptions, rewrite: ruleUntagOther},
	"pair_eta":       {form: "<pi1, pi2> === id", rewrite: ruleEta(term.Pair, term.First, term.Second)},
	"copair_eta":     {form: "[inl | inr] === id", rewrite: ruleEta(term.Copair, term.Left, term.Right)},
	"pair_compose":   {form: "<f, g> o h === <f o h, g o h>", rewrite: rulePairCompose},
	"copair_compose": {form: "h o [f | g] === [h o f | h o g]", rewrite: ruleCopairCompose},
	"down":           {form: "down(f) ==~ f", relation: weakExceptions, rewrite: ruleDown},
	"unfold":         {form: "loop(b, c) === [loop(b, c) o c | id] o b", rewrite: ruleUnfold},
	"retest":         {form: "[[f | g] o b | h] o b === [f | h] o b", rewrite: ruleRetest},

	"unit":          {form: "f ~== g, for terms to unit", relation: weakState, premises: ruleUnit},
	"void":          {form: "f ==~ g, for terms from void", relation: weakExceptions, premises: ruleVoid},
	"effect":        {form: "f === g", premises: ruleEffect},
	"coeffect":      {form: "f === g", premises: ruleCoeffect},
	"observe":       {form: "f === g, for terms to unit", premises: ruleObserve},
	"coobserve":     {form: "f === g, for terms from void", premises: ruleCoobserve},
	"pair_unique":   {form: "f === g, for terms to a product", premises: rulePairUnique},
	"copair_unique": {form: "f === g, for terms from a sum", premises: ruleCopairUnique},
	"hoist":         {form: "[f | g] o p === [f o forget o p | g o forget o p] o b", premises: ruleHoist},
	"eval":          {form: "f === g, for pure terms from unit or bool with the same values", premises: ruleEval},
}

// RuleNamed returns the rule of that name, or else the zero Rule.
func RuleNamed(name string) Rule {
	u := rules[name]
	u.name = name
	return u
}

// RuleNames lists the rules in alphabetical order.
func RuleNames() []string { return slices.Sorted(maps.Keys(rules)) }

// IsZero reports whether u is no rule.
func (u Rule) IsZero() bool { return u.form == "" }

// Form says how u reads, for messages.
func (u Rule) Form() string { return u.form }

// Relation is what u concludes, if it inherits no weakness from a premise.
func (u Rule) Relation() lang.Relation { return u.relation }

// Rewrite returns the right side for a left side, if u is a rule that rewrites.
func (u Rule) Rewrite(l term.Term) (term.Term, error) {
	if u.rewrite == nil {
		return term.Term{}, ErrNoMatch
	}
	return u.rewrite(l)
}

// Premises returns what else must hold for u to relate l to r, if it has premises.
func (u Rule) Premises(l, r term.Term, givens []term.Equation) ([]Premise, error) {
	if u.premises == nil || !term.SameType(l, r) {
		return nil, ErrNoMatch
	}
	return u.premises(l, r, givens)
}

// Derive relates l to r, if ask proves the premises from givens. A rule that
// rewrites takes only the form of r, so its types between atoms may differ.
func (u Rule) Derive(l, r term.Term, givens []term.Equation, ask Oracle) (Theorem, error) {
	if u.rewrite != nil {
		result, err := u.rewrite(l)
		if err == nil && !term.Same(result, r) {
			err = ErrNoMatch
		}
		if err != nil {
			return Theorem{}, err
		}
		return concluding(l, result, u.relation).by(Step{Kind: Named, Rule: u.name}), nil
	}
	needed, err := u.Premises(l, r, givens)
	if err != nil {
		return Theorem{}, err
	}
	proved, inherited, err := ask.prove(needed, givens)
	if err != nil {
		return Theorem{}, err
	}
	return concluding(l, r, u.relation|inherited, proved...).by(Step{Kind: Named, Rule: u.name}), nil
}

// A Premise holds up to its Relation. Of the weakness that it turns out to
// have, the conclusion inherits Passes.
type Premise struct {
	term.Equation
	Passes lang.Relation
	or     *term.Equation // if set, this will do instead
}

// An Oracle proposes a theorem for a premise, or returns the zero Theorem. The
// kernel checks its answer.
type Oracle func(goal term.Equation) Theorem

// A MissingPremise is the error for a premise that the oracle did not prove.
type MissingPremise struct {
	message
	Met int // how many premises were proved before it
}

type message = *term.Error

func (ask Oracle) prove(needed []Premise, givens []term.Equation) (proved []Theorem, inherited lang.Relation, err error) {
	if len(needed) > 0 {
		givens = slices.Clone(givens) // or ask could add one about a name that must be new
	}
	for i, p := range needed {
		goal, th := p.Equation, ask(p.Equation)
		if !th.gives(goal, givens) && p.or != nil {
			goal, th = *p.or, ask(*p.or)
		}
		if !th.gives(goal, givens) {
			p.Relation &^= p.Passes
			return nil, 0, MissingPremise{term.Errorf("it needs the premise `%v`; prove that first, and name it in parentheses", p.Equation), i}
		}
		e, _ := th.strongest()
		proved, inherited = append(proved, th), inherited|e.Relation&p.Passes
	}
	return proved, inherited, nil
}
