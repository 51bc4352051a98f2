package kernel

// This file has the type of theorems, and the structural rules. Each concludes
// the strongest equality that it can; only As weakens.

import (
	"errors"
	"slices"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/term"
)

// A Theorem is an equation that the rules have derived.
type Theorem struct {
	equation   term.Equation
	hypotheses []term.Equation
	unknowns   []term.Term // all that the derivation used: of some types there is no term
	restsOn    []*trusted
	step       *Step
}

// Equation returns what th states.
func (th Theorem) Equation() term.Equation { return th.equation }

// Hypotheses returns the equations that th assumes.
func (th Theorem) Hypotheses() []term.Equation { return slices.Clone(th.hypotheses) }

// RestsOn names the statements that th takes on trust.
func (th Theorem) RestsOn() (names []string) {
	for _, t := range th.restsOn {
		names = term.Including(names, t.name)
	}
	return names
}

// A rule returns ErrNoMatch for terms of another form, ErrTypes for terms of
// other types, and any other error for a side condition that fails.
const (
	ErrNoMatch refusal = "the terms are of another form"
	ErrTypes   refusal = "the types do not fit"

	errNothing refusal = "nothing was derived"
)

type refusal string

func (r refusal) Error() string { return string(r) }

const (
	weakState      = lang.WeakForState
	weakExceptions = lang.WeakForExceptions
)

// IdleWeakness is the weakness that makes no difference between f and g.
func IdleWeakness(f, g term.Term) (idle lang.Relation) {
	if NoModifier.Holds(f) && NoModifier.Holds(g) {
		idle |= weakState
	}
	if NoCatcher.Holds(f) && NoCatcher.Holds(g) {
		idle |= weakExceptions
	}
	return idle
}

// strongest is how a rule reads a premise.
func (th Theorem) strongest() (term.Equation, error) {
	e := th.equation
	if e.Left.IsZero() {
		return e, errNothing
	}
	e.Relation &^= IdleWeakness(e.Left, e.Right)
	return e, nil
}

// concluding relates l to r, on all that the premises take for granted.
func concluding(l, r term.Term, relation lang.Relation, premises ...Theorem) Theorem {
	th := Theorem{equation: term.Equation{Left: l, Right: r, Relation: relation &^ IdleWeakness(l, r)}}
	th.unknowns, th.step = term.Including(l.Unknowns(), r.Unknowns()...), &Step{Premises: premises}
	for _, p := range premises {
		th.hypotheses = term.Including(th.hypotheses, p.hypotheses...)
		th.unknowns = term.Including(th.unknowns, p.unknowns...)
		th.restsOn = term.Including(th.restsOn, p.restsOn...)
	}
	return th
}

// Reflexive gives f === f.
func Reflexive(f term.Term) Theorem { return concluding(f, f, lang.Strong).by(Step{Kind: Reflexivity}) }

// Assume gives an equation under itself as a hypothesis.
func Assume(given term.Equation) (Theorem, error) {
	if err := checkExplicit(given); err != nil {
		return Theorem{}, term.Errorf("the rules cannot use this given, as they %v", err)
	}
	return concluding(given.Left, given.Right, given.Relation, Theorem{hypotheses: []term.Equation{given}}).by(Step{Kind: Hypothesis}), nil
}

// checkExplicit refuses an equation from outside the rules that says less than
// they would read into it. They compare every location, and use an equation at
// any point of a run. But the model compares no bound variable and no ghost, and
// takes old from the start of a side.
func checkExplicit(equations ...term.Equation) error {
	sides := term.Sides(equations...)
	v := term.VocabularyOf(sides...)
	for _, l := range v.Locations {
		switch decl := l.Value(); {
		case decl.Bound:
			return term.Errorf("cannot hide its bound variable `%s`", decl.Name)
		case decl.Ghost && slices.Contains(v.Written, l):
			return term.Errorf("cannot hide what it writes to the ghost `%s`", decl.Name)
		}
	}
	if slices.ContainsFunc(sides, term.Term.UsesOld) {
		return errors.New("cannot move an `old` away from the start of its side")
	}
	return nil
}

// Symmetric gives g R f from f R g.
func (th Theorem) Symmetric() (Theorem, error) {
	e, err := th.strongest()
	if err != nil {
		return Theorem{}, err
	}
	return concluding(e.Right, e.Left, e.Relation, th).by(Step{Kind: Symmetry}), nil
}

// Transitive gives f R h from f R g and g R h, with the weaknesses of both.
func (th Theorem) Transitive(next Theorem) (Theorem, error) {
	a, errA := th.strongest()
	b, errB := next.strongest()
	if errA != nil || errB != nil {
		return Theorem{}, errNothing
	}
	if !term.SameType(a.Right, b.Left) || !term.Same(a.Right, b.Left) {
		return Theorem{}, term.Errorf("%v is not %v", a.Right, b.Left)
	}
	return concluding(a.Left, b.Right, a.Relation|b.Relation, th, next).by(Step{Kind: Transitivity}), nil
}

// As strengthens and weakens th to a relation.
func (th Theorem) As(relation lang.Relation) (Theorem, error) {
	e, err := th.strongest()
	if err != nil {
		return Theorem{}, err
	}
	excess := e.Relation &^ relation
	if excess == 0 {
		th.equation.Relation = relation
		return th, nil
	}
	needs := NoCatcher
	if excess&weakState != 0 {
		needs = NoModifier
	}
	return Theorem{}, term.Errorf("it gives only `%v`, and %v", e.Relation,
		needs.require("strengthening that to `"+relation.String()+"`", e.Left, e.Right))
}

// Substituted gives f ∘ h R g ∘ h from f R g.
func (th Theorem) Substituted(h term.Term) (Theorem, error) {
	e, err := th.strongest()
	switch {
	case err != nil:
	case h.To() != e.Left.From():
		err = ErrTypes
	case e.Relation&weakExceptions != 0:
		err = ExceptionFree.require("substitution in an exception-weak equation", h)
	}
	if err != nil {
		return Theorem{}, err
	}
	return concluding(term.Then(h, e.Left), term.Then(h, e.Right), e.Relation, th).by(Step{Kind: Substitution, Term: h}), nil
}

// Replaced gives h ∘ f R h ∘ g from f R g.
func (th Theorem) Replaced(h term.Term) (Theorem, error) {
	e, err := th.strongest()
	switch {
	case err != nil:
	case h.From() != e.Left.To():
		err = ErrTypes
	case e.Relation&weakState != 0:
		err = StateFree.require("replacement in a state-weak equation", h)
	}
	if err != nil {
		return Theorem{}, err
	}
	return concluding(term.Then(e.Left, h), term.Then(e.Right, h), e.Relation, th).by(Step{Kind: Replacement, Term: h}), nil
}

var constructorNames = map[term.Kind]string{term.Pair: "pair", term.Copair: "copair", term.Loop: "loop"}

// Congruent puts each side of th in the place of one part of a pair, copair,
// down or loop. Where weakness would be unsound in a pair or a copair, the part
// is too pure to have any, or the result is ill-formed.
func (th Theorem) Congruent(atom term.Term, part int) (Theorem, error) {
	e, err := th.strongest()
	switch {
	case err != nil:
		return Theorem{}, err
	case !atom.HasParts() || !term.SameType(atom.Part(part), e.Left):
		return Theorem{}, ErrTypes
	case atom.Kind() == term.Loop && e.Relation&weakState != 0:
		return Theorem{}, term.Errorf("rewriting inside a loop needs an equation that is strong for state, but this one is `%v`", e.Relation)
	case atom.Kind() == term.Down:
		e.Relation &^= weakExceptions
	}
	l, r := atom.WithPart(part, e.Left), atom.WithPart(part, e.Right)
	if l.IsZero() || r.IsZero() {
		return Theorem{}, term.Errorf("it would make the %s around it ill-formed", constructorNames[atom.Kind()])
	}
	return concluding(l, r, e.Relation, th).by(Step{Kind: Congruence, Part: part}), nil
}
