package semantics

// Duality reverses every arrow. It swaps state with exceptions, products with
// sums, and unit with void.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/impexc/impexc/lang"
)

// Dual returns the dual of a term that has state or exceptions but not both.
// A location becomes a new exception of the same name, and the reverse.
// Constants, operators, down and loop have no dual.
func (t *Term) Dual() (*Term, error) {
	e, err := Equation{Left: t, Right: t}.Dual()
	return e.Left, err
}

// Dual returns the equation between the duals of the sides, with the two
// weaknesses swapped.
func (e Equation) Dual() (Equation, error) {
	m, e := newMirror(), e.mapped(canonical)
	if err := m.admit([]Equation{e}); err != nil {
		return Equation{}, err
	}
	return m.equation(e), nil
}

// Dual returns the dual of each step of d, checked by the kernel afresh. It
// includes the duals of the theorems that d cites; each name gains the prefix co_.
func (d *Derivation) Dual() (*Derivation, error) {
	if len(d.theorem.restsOn) > 0 {
		return nil, fmt.Errorf("`%s` has no derivation to dualise", d.theorem.restsOn[0])
	}
	return newMirror().derivation(d, false)
}

const dualPrefix = "co_"

// A mirror gives each name and binder one dual.
type mirror struct {
	exceptions map[*Location]*Exception
	locations  map[*Exception]*Location
	binders    map[*Term]*Term
	known      library
}

func newMirror() *mirror {
	return &mirror{map[*Location]*Exception{}, map[*Exception]*Location{}, map[*Term]*Term{}, library{}}
}

var dualKinds = map[Kind]Kind{
	Identity: Identity, Unknown: Unknown, Pair: Copair, Copair: Pair, First: Left, Left: First, Second: Right, Right: Second,
	Forget: Empty, Empty: Forget, Lookup: Tag, Tag: Lookup, Update: Untag, Untag: Update,
}

// admit checks that equations have a dual, and makes the duals of their names.
func (m *mirror) admit(equations []Equation) error {
	var state, exceptions int
	for _, e := range equations {
		for _, t := range []*Term{e.Left, e.Right} {
			state, exceptions = max(state, t.Effects.State), max(exceptions, t.Effects.Exceptions)
			if atom := findAtom(t, lacksDual); atom != nil {
				return fmt.Errorf("%s has no dual", cited(atom))
			}
		}
	}
	if state > 0 && exceptions > 0 {
		return errors.New("only terms of one effect have a dual, but these use both state and exceptions")
	}
	v := vocabularyOf(equations...)
	for _, l := range v.locations {
		if m.exceptions[l] == nil {
			m.exceptions[l] = &Exception{Name: l.Name, Payload: typeOf(l.Type), index: len(m.exceptions)}
		}
	}
	for _, e := range v.exceptions {
		if m.locations[e] == nil {
			m.locations[e] = &Location{Name: e.Name, Type: e.Payload.Data, index: len(m.locations)}
		}
	}
	return nil
}

// lacksDual also holds where the dual would be ill-formed, or need a location
// of a type that no variable has.
func lacksDual(atom *Term) bool {
	switch atom.Kind {
	case Lookup, Update:
		return typeOf(atom.Location.Type).Kind != DataType
	case Tag, Untag:
		return atom.Exception.Payload.Kind != DataType
	case Copair:
		return atom.Effects.State == 2
	}
	_, ok := dualKinds[atom.Kind]
	return !ok
}

func dualType(t *Type) *Type {
	switch t.Kind {
	case UnitType:
		return voidType
	case VoidType:
		return unitType
	case ProductType:
		return sum(dualType(t.Left), dualType(t.Right))
	case SumType:
		return product(dualType(t.Left), dualType(t.Right))
	}
	return t
}

func dualRelation(r lang.Relation) lang.Relation {
	if r == weakState || r == weakExceptions {
		return r ^ lang.WeakForBoth
	}
	return r
}

func (m *mirror) equation(e Equation) Equation {
	return Equation{m.term(e.Left), m.term(e.Right), dualRelation(e.Relation)}
}

func (m *mirror) term(t *Term) *Term {
	switch t.Kind {
	case Compose:
		parts := mapTerms(t.Parts, m.term)
		slices.Reverse(parts)
		return then(parts...)
	case Pair:
		return copair(m.term(t.Parts[0]), m.term(t.Parts[1]))
	case Copair:
		return pair(m.term(t.Parts[0]), m.term(t.Parts[1]))
	case Lookup:
		return tag(m.exceptions[t.Location], lang.Span{})
	case Update:
		return untag(m.exceptions[t.Location])
	case Tag:
		return lookup(m.locations[t.Exception])
	case Untag:
		return update(m.locations[t.Exception])
	}
	if b := m.binders[t]; b != nil {
		return b
	}
	dual := pureTerm(dualKinds[t.Kind], dualType(t.To), dualType(t.From))
	if t.Kind == Unknown {
		dual.Name, m.binders[t] = t.Name, dual
		dual.Effects = &Effects{State: t.Effects.Exceptions, Exceptions: t.Effects.State, Open: t.Effects.Open}
	}
	return dual
}

func (m *mirror) derivation(d *Derivation, auxiliary bool) (*Derivation, error) {
	if done := m.known[dualPrefix+d.name].derivation; done != nil {
		return done, nil
	}
	for _, used := range d.cites {
		if _, err := m.derivation(used, true); err != nil {
			return nil, err
		}
	}
	if err := m.admit(d.terms()); err != nil {
		return nil, err
	}
	s := script{name: dualPrefix + d.name, auxiliary: auxiliary, start: m.term(d.start)}
	s.binders, s.claim = mapTerms(d.binders, m.term), m.equation(d.claim)
	for _, given := range d.givens {
		s.givens = append(s.givens, m.equation(given))
	}
	for _, step := range d.steps {
		names := append([]string{step.rule}, step.premises...)
		for i, name := range names {
			if names[i] = m.dualName(name); names[i] == "" {
				return nil, fmt.Errorf("the rule `%s` has no dual", name)
			}
		}
		s.steps = append(s.steps, scriptStep{relation: dualRelation(step.relation), term: m.term(step.term), rule: names[0], premises: names[1:]})
	}
	dual, err := s.check(m.known)
	if err != nil {
		return nil, fmt.Errorf("the dual of `%s` is rejected: %w", d.name, err)
	}
	m.known.add(dual)
	return dual, nil
}

func (m *mirror) dualName(name string) string {
	if u, isRule := rules[name]; isRule {
		return u.dual
	}
	if name == givenName {
		return name
	}
	return dualPrefix + name
}
