package semantics

// This file is the kernel's rule for using an earlier theorem.

import (
	"errors"
	"fmt"
	"slices"
)

// A statement says that claim holds for all binders that meet givens.
type statement struct {
	binders []*Term
	givens  []Equation
	claim   Equation
}

func statementOf(c *Conjecture) statement {
	return statement{c.Binders, c.Givens, c.Claim}.mapped(canonical)
}

func (s statement) mapped(f func(*Term) *Term) statement {
	mapped := statement{binders: mapTerms(s.binders, f), claim: s.claim.mapped(f)}
	for _, given := range s.givens {
		mapped.givens = append(mapped.givens, given.mapped(f))
	}
	return mapped
}

func (s statement) equations() []Equation { return append(slices.Clone(s.givens), s.claim) }

// A law is a statement that is known to hold.
type law struct {
	statement
	restsOn []string
}

// generalised makes s a law, if th proves it.
func (th Theorem) generalised(s statement) (*law, error) {
	if !th.proves(s.claim, s.givens) {
		return nil, errors.New("the derivation does not prove the claim")
	}
	return &law{s, th.restsOn}, nil
}

// proves reports whether th gives goal, on no hypotheses but givens.
func (th Theorem) proves(goal Equation, givens []Equation) bool {
	return sameSides(th.equation, goal) && th.strengthened().equation.Relation&^goal.Relation == 0 &&
		len(including(givens, th.hypotheses...)) == len(givens)
}

// decidedLaw takes the model's verdict on trust, and records that it does.
func decidedLaw(name string, s statement) (*law, error) {
	if err := checkExplicit(s.equations()...); err != nil {
		return nil, fmt.Errorf("it was decided in the model, and the rules %w", err)
	}
	// In the model no binder touches a ghost, but a term in its place might.
	if slices.ContainsFunc(s.binders, func(b *Term) bool { return b.Effects.State > 0 }) {
		for _, l := range vocabularyOf(s.equations()...).locations {
			if isGhost(l) {
				return nil, fmt.Errorf("it was decided in the model, and the rules cannot hide the ghost `%s` from its binders", l.Name)
			}
		}
	}
	return &law{s, []string{name}}, nil
}

// An instantiation gives terms for binders, and renames the rest. What it leaves
// out stays as it is.
type instantiation struct {
	terms      map[*Term]*Term
	types      map[string]*Type
	locations  map[*Location]*Location
	exceptions map[*Exception]*Exception
}

// An oracle proposes a theorem for a premise. The kernel checks its answer.
type oracle func(goal Equation) (Theorem, bool)

func (ask oracle) premise(goal Equation, givens []Equation) (Theorem, bool) {
	if th, ok := ask(goal); ok && th.proves(goal, givens) {
		return th.strengthened(), true
	}
	return Theorem{}, false
}

type missingPremise struct {
	Equation
	met int // how many premises were proved before it
}

func (m missingPremise) Error() string {
	return fmt.Sprintf("it needs the premise `%s %v %s`; prove that first, and name it in parentheses",
		spelled(m.Left), m.Relation, spelled(m.Right))
}

// instance is the claim of l under in, with the givens of l as premises.
func (l *law) instance(in instantiation, givens []Equation, ask oracle) (Theorem, error) {
	if err := errors.Join(l.checkBinders(in), l.checkNames(in)); err != nil {
		return Theorem{}, err
	}
	premises := []Theorem{{restsOn: l.restsOn}}
	for i, given := range l.givens {
		given = given.mapped(in.term)
		th, ok := ask.premise(given, givens)
		if !ok {
			return Theorem{}, missingPremise{given, i}
		}
		premises = append(premises, th)
	}
	return concluding(l.claim.mapped(in.term), premises...), nil
}

func (l *law) checkBinders(in instantiation) error {
	// Every binder needs a term: of some types there is none, and then l says nothing.
	for _, b := range l.binders {
		t := in.terms[b]
		if t == nil {
			return fmt.Errorf("nothing here determines its binder `%s`", b.Name)
		}
		if !t.From.equal(in.typ(b.From)) || !t.To.equal(in.typ(b.To)) {
			return errTypes
		}
		within := condition{"is at most " + b.Effects.String(), func(t *Term) bool {
			return t.Effects.State <= b.Effects.State && t.Effects.Exceptions <= b.Effects.Exceptions
		}}
		if err := require("its binder `"+b.Name+"`", []condition{within, ending, deterministic, silent}, t); err != nil {
			return err
		}
	}
	for _, t := range in.types {
		if len(l.restsOn) > 0 && !hasValues(t) {
			return fmt.Errorf("it rests on the model, where a type variable stands for a type with values, but %v has none", t)
		}
	}
	return nil
}

func hasValues(t *Type) bool {
	switch t.Kind {
	case ProductType:
		return hasValues(t.Left) && hasValues(t.Right)
	case SumType:
		return hasValues(t.Left) || hasValues(t.Right)
	}
	return t.Kind != VoidType
}

func (l *law) checkNames(in instantiation) error {
	v := vocabularyOf(l.equations()...)
	if !keepsApart(v.locations, in.locations) || !keepsApart(v.exceptions, in.exceptions) {
		return errors.New("its different locations and exceptions must stay different")
	}
	for from, to := range in.locations {
		if from.Type != to.Type {
			return errTypes
		}
		// Unlike a variable, a stream cannot hold every value of its type.
		if from != to && (from.stream || to.stream) {
			return errors.New("no stream can stand for another location, nor the other way round")
		}
	}
	for from, to := range in.exceptions {
		if !from.Payload.equal(to.Payload) {
			return errTypes
		}
	}
	// A call or a print uses names that cannot be changed from outside.
	pinsRenamed := func(atom *Term) bool {
		if hasParts(atom) || slices.Contains([]Kind{Lookup, Update, Tag, Untag}, atom.Kind) {
			return false
		}
		e := atom.Effects
		return !keepsFixed(e.Reads, in.locations) || !keepsFixed(e.Writes, in.locations) || !keepsFixed(e.Throws, in.exceptions)
	}
	for _, e := range l.equations() {
		for _, side := range []*Term{e.Left, e.Right} {
			if atom := findAtom(side, pinsRenamed); atom != nil {
				return fmt.Errorf("the names that %s uses cannot be changed", cited(atom))
			}
		}
	}
	return nil
}

func renamed[T comparable](x T, renaming map[T]T) T {
	if y, ok := renaming[x]; ok {
		return y
	}
	return x
}

func keepsApart[T comparable](names []T, renaming map[T]T) bool {
	var images []T
	for _, name := range names {
		images = including(images, renamed(name, renaming))
	}
	return len(images) == len(names)
}

func keepsFixed[T comparable](names []T, renaming map[T]T) bool {
	return !slices.ContainsFunc(names, func(name T) bool { return renamed(name, renaming) != name })
}

func (in instantiation) typ(t *Type) *Type {
	switch {
	case t.Kind == VariableType && in.types[t.Name] != nil:
		return in.types[t.Name]
	case t.Left != nil:
		return &Type{Kind: t.Kind, Left: in.typ(t.Left), Right: in.typ(t.Right)}
	}
	return t
}

// term keeps t well-formed, because no decoration grows.
func (in instantiation) term(t *Term) *Term {
	switch t.Kind {
	case Unknown:
		return in.terms[t]
	case Compose:
		return then(mapTerms(t.Parts, in.term)...)
	case Lookup:
		return lookup(renamed(t.Location, in.locations))
	case Update:
		return update(renamed(t.Location, in.locations))
	case Tag:
		return tag(renamed(t.Exception, in.exceptions), t.Span)
	case Untag:
		return untag(renamed(t.Exception, in.exceptions))
	case Identity, First, Second, Left, Right, Forget, Empty:
		return pureTerm(t.Kind, in.typ(t.From), in.typ(t.To))
	}
	if hasParts(t) {
		return withParts(t, mapTerms(t.Parts, in.term))
	}
	return t
}
