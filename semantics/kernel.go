package semantics

// The kernel is the files kernel*.go and rules*.go. Nothing else makes a
// Theorem, so a derivation is sound if they are. This file has the structural rules.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/impexc/impexc/lang"
)

// A Theorem is an equation that the rules have derived from some hypotheses.
type Theorem struct {
	equation   Equation
	hypotheses []Equation
	restsOn    []string // the theorems decided in the model that it takes on trust
}

// Equation returns what th states. Derived forms are written out in it.
func (th Theorem) Equation() Equation { return th.equation }

// Hypotheses returns the givens that th depends on.
func (th Theorem) Hypotheses() []Equation { return slices.Clone(th.hypotheses) }

// concluding is e, on all that the premises rest on.
func concluding(e Equation, premises ...Theorem) Theorem {
	th := Theorem{equation: e}
	for _, p := range premises {
		th.hypotheses, th.restsOn = including(th.hypotheses, p.hypotheses...), including(th.restsOn, p.restsOn...)
	}
	return th
}

func reflexive(t *Term) Theorem { return Theorem{equation: Equation{t, t, lang.Strong}} }

func assuming(given Equation) (Theorem, error) {
	if err := checkExplicit(given); err != nil {
		return Theorem{}, fmt.Errorf("the rules cannot use this given, as they %w", err)
	}
	return Theorem{equation: given, hypotheses: []Equation{given}}, nil
}

// checkExplicit refuses an equation from outside the rules that says less than
// they would read into it. They compare every location, and use an equation at
// any point of a run. But the model compares no bound variable and no ghost, and
// takes old from the start of a side.
func checkExplicit(equations ...Equation) error {
	v := vocabularyOf(equations...)
	for _, l := range v.locations {
		switch {
		case l.Var != nil && l.Var.Kind != lang.GlobalVar && l.Var.Kind != lang.StateVar:
			return fmt.Errorf("cannot hide its bound variable `%s`", l.Name)
		case isGhost(l) && slices.Contains(v.written, l):
			return fmt.Errorf("cannot hide what it writes to the ghost `%s`", l.Name)
		}
	}
	if slices.ContainsFunc(equations, func(e Equation) bool { return usesOld(e.Left) || usesOld(e.Right) }) {
		return errors.New("cannot move an `old` away from the start of its side")
	}
	return nil
}

func isGhost(l *Location) bool { return l.Var != nil && l.Var.Ghost }

// usesOld leaves out callees, whose old is their own.
func usesOld(t *Term) bool {
	if t.Body != nil {
		return usesOld(t.Body)
	}
	return t.Kind == Initial || t.Kind != Assert && slices.ContainsFunc(t.Parts, usesOld)
}

func (th Theorem) symmetric() Theorem { return concluding(th.equation.flipped(), th) }

func (th Theorem) transitive(next Theorem) (Theorem, error) {
	a, b := th.equation, next.equation
	if !sameType(a.Right, b.Left) || !sameTerm(a.Right, b.Left) {
		return Theorem{}, fmt.Errorf("%s is not %s", cited(a.Right), cited(b.Left))
	}
	return concluding(Equation{a.Left, b.Right, a.Relation | b.Relation}, th, next), nil
}

// idleWeakness is the weakness that makes no difference between f and g.
func idleWeakness(f, g *Term) (idle lang.Relation) {
	if max(f.Effects.State, g.Effects.State) < 2 {
		idle |= lang.WeakForState
	}
	if max(f.Effects.Exceptions, g.Effects.Exceptions) < 2 {
		idle |= lang.WeakForExceptions
	}
	return idle
}

func (th Theorem) strengthened() Theorem {
	th.equation.Relation &^= idleWeakness(th.equation.Left, th.equation.Right)
	return th
}

// as strengthens and weakens th to a relation.
func (th Theorem) as(relation lang.Relation) (Theorem, error) {
	e := th.strengthened().equation
	excess := e.Relation &^ relation
	if excess == 0 {
		th.equation.Relation = relation
		return th, nil
	}
	needs := noCatcher
	if excess&lang.WeakForState != 0 {
		needs = noModifier
	}
	return Theorem{}, fmt.Errorf("it gives only `%v`, and %w", e.Relation,
		needs.of(fmt.Sprintf("strengthening that to `%v`", relation), e.Left, e.Right))
}

var errTypes = errors.New("the types do not fit")

// substituted gives f1 ∘ h R f2 ∘ h.
func (th Theorem) substituted(h *Term) (Theorem, error) {
	e := th.equation
	if !h.To.equal(e.Left.From) {
		return Theorem{}, errTypes
	}
	if e.Relation&lang.WeakForExceptions != 0 {
		if err := exceptionFree.of("substitution in an exception-weak equation", h); err != nil {
			return Theorem{}, err
		}
	}
	return concluding(e.mapped(func(f *Term) *Term { return then(h, f) }), th), nil
}

// replaced gives h ∘ f1 R h ∘ f2.
func (th Theorem) replaced(h *Term) (Theorem, error) {
	e := th.equation
	if !h.From.equal(e.Left.To) {
		return Theorem{}, errTypes
	}
	if e.Relation&lang.WeakForState != 0 {
		if err := stateFree.of("replacement in a state-weak equation", h); err != nil {
			return Theorem{}, err
		}
	}
	return concluding(e.mapped(func(f *Term) *Term { return then(f, h) }), th), nil
}

// congruent puts each side of th in the place of one part of a pair, copair,
// down or loop. Where weakness would be unsound in a pair or a copair, the part
// is too pure to have any, or the result is ill-formed.
func (th Theorem) congruent(atom *Term, part int) (Theorem, error) {
	e := th.strengthened().equation
	if !hasParts(atom) || !sameType(atom.Parts[part], e.Left) {
		return Theorem{}, errTypes
	}
	if atom.Kind == Loop && e.Relation&lang.WeakForState != 0 {
		return Theorem{}, fmt.Errorf("rewriting inside a loop needs an equation that is strong for state, but this one is `%v`", e.Relation)
	}
	if e = e.mapped(func(f *Term) *Term { return withPart(atom, part, f) }); e.Left == nil || e.Right == nil {
		return Theorem{}, fmt.Errorf("it would make the %v around it ill-formed", atom.Kind)
	}
	if atom.Kind == Down {
		e.Relation &^= lang.WeakForExceptions
	}
	return concluding(e, th), nil
}

// A condition is a side condition on a decoration.
type condition struct {
	wording string
	holds   func(*Term) bool
}

var (
	stateFree     = condition{"is pure for state", func(t *Term) bool { return t.Effects.State == 0 }}
	noModifier    = condition{"is no modifier", func(t *Term) bool { return t.Effects.State < 2 }}
	exceptionFree = condition{"is pure for exceptions", func(t *Term) bool { return t.Effects.Exceptions == 0 }}
	noCatcher     = condition{"is no catcher", func(t *Term) bool { return t.Effects.Exceptions < 2 }}
	ending        = condition{"always ends", func(t *Term) bool { return marksOf(t)&MayNotEnd == 0 }}
	deterministic = condition{"is deterministic", func(t *Term) bool { return t.Effects.Marks&NonDeterministic == 0 }}
	silent        = condition{"does no input or output", func(t *Term) bool { return t.Effects.Marks&InputOutput == 0 }}
)

// of checks c on terms. Its error names a smallest subterm that is to blame.
func (c condition) of(who string, terms ...*Term) error {
	for _, t := range terms {
		if !c.holds(t) {
			return &brokenCondition{c, who, t}
		}
	}
	return nil
}

func require(who string, conditions []condition, terms ...*Term) error {
	for _, c := range conditions {
		if err := c.of(who, terms...); err != nil {
			return err
		}
	}
	return nil
}

// A brokenCondition is worded only on demand, since a search meets many.
type brokenCondition struct {
	condition
	who  string
	term *Term
}

func (b *brokenCondition) Error() string {
	t := b.term
	for t.Kind == Compose || hasParts(t) {
		i := slices.IndexFunc(t.Parts, func(part *Term) bool { return !b.holds(part) })
		if i < 0 {
			break
		}
		t = t.Parts[i]
	}
	fact := "is " + t.Effects.String()
	if b.wording == ending.wording && t.Effects.Marks&MayNotEnd == 0 {
		fact = "may break an annotation"
	}
	return fmt.Sprintf("%s needs a term that %s, but %s %s", b.who, b.wording, cited(t), fact)
}
