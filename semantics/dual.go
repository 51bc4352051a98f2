package semantics

// Duality reverses every arrow. It swaps state with exceptions, products with
// sums, and unit with void.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/proofcheck"
	"github.com/impexc/impexc/semantics/internal/term"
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
	m := newMirror()
	original := m.importer.equation(e)
	if err := m.admit(term.Sides(original)); err != nil {
		return Equation{}, err
	}
	return exportedEquation(m.equation(original)), nil
}

// Dual returns the dual of each step of d, checked by the kernel afresh. It
// includes the duals of the theorems that d cites; each name gains the prefix co_.
func (d *Derivation) Dual() (*Derivation, error) {
	if restsOn := d.RestsOn(); len(restsOn) > 0 {
		return nil, fmt.Errorf("`%s` has no derivation to dualise", restsOn[0])
	}
	dual, err := newMirror().derivation(&d.checked, false)
	if err != nil {
		return nil, err
	}
	return &Derivation{*dual}, nil
}

const dualPrefix = "co_"

// A mirror gives each name and binder one dual.
type mirror struct {
	importer   importer
	exceptions map[term.Location]term.Exception
	locations  map[term.Exception]term.Location
	binders    map[term.Term]term.Term
	known      proofcheck.Library
}

func newMirror() *mirror {
	return &mirror{newImporter(), map[term.Location]term.Exception{}, map[term.Exception]term.Location{}, map[term.Term]term.Term{}, proofcheck.Library{}}
}

// admit checks that terms have a dual, and makes the duals of their names.
func (m *mirror) admit(terms []term.Term) error {
	var state, exceptions int
	for _, t := range terms {
		state, exceptions = max(state, t.Effects().State), max(exceptions, t.Effects().Exceptions)
		if atom, found := t.Find(lacksDual); found {
			return fmt.Errorf("%s has no dual", cited(atom))
		}
	}
	if state > 0 && exceptions > 0 {
		return errors.New("only terms of one effect have a dual, but these use both state and exceptions")
	}
	v := term.VocabularyOf(terms...)
	for _, l := range v.Locations {
		if _, done := m.exceptions[l]; !done {
			m.exceptions[l] = m.importer.exception(&Exception{Name: l.Value().Name, Payload: exportedType(l.Value().Type), index: len(m.exceptions)})
		}
	}
	for _, e := range v.Exceptions {
		if _, done := m.locations[e]; !done {
			m.locations[e] = m.importer.location(&Location{Name: e.Value().Name, Type: e.Value().Payload.Data(), index: len(m.locations)})
		}
	}
	return nil
}

// lacksDual also holds where the dual would be ill-formed, or need a location
// of a type that no variable has.
func lacksDual(atom term.Term) bool {
	switch atom.Kind() {
	case term.Lookup, term.Update:
		return atom.Location().Value().Type.Kind() != term.DataType
	case term.Tag, term.Untag:
		return atom.Exception().Value().Payload.Kind() != term.DataType
	case term.Copair:
		return atom.Effects().State == 2
	case term.Unknown, term.Pair, term.First, term.Second, term.Left, term.Right, term.Forget, term.Empty:
		return false
	}
	return true
}

func dualType(t term.Type) term.Type {
	switch t.Kind() {
	case term.UnitType:
		return term.Void()
	case term.VoidType:
		return term.Unit()
	case term.ProductType:
		return term.Sum(dualType(t.Left()), dualType(t.Right()))
	case term.SumType:
		return term.Product(dualType(t.Left()), dualType(t.Right()))
	}
	return t
}

func dualRelation(r lang.Relation) lang.Relation {
	if r == lang.WeakForState || r == lang.WeakForExceptions {
		return r ^ lang.WeakForBoth
	}
	return r
}

func (m *mirror) equation(e term.Equation) term.Equation {
	e.Relation = dualRelation(e.Relation)
	return e.Map(m.term)
}

func (m *mirror) term(t term.Term) term.Term {
	from, to := dualType(t.To()), dualType(t.From())
	switch parts := mapped(t.Parts(), m.term); t.Kind() {
	case term.Identity:
		return term.NewIdentity(from)
	case term.Compose:
		slices.Reverse(parts)
		return term.Then(parts...)
	case term.Pair:
		return term.Build(term.Copair, parts...)
	case term.Copair:
		return term.Build(term.Pair, parts...)
	case term.First:
		return term.NewLeft(to)
	case term.Second:
		return term.NewRight(to)
	case term.Left:
		return term.NewFirst(from)
	case term.Right:
		return term.NewSecond(from)
	case term.Forget:
		return term.NewEmpty(to)
	case term.Empty:
		return term.NewForget(from)
	case term.Lookup:
		return term.NewTag(m.exceptions[t.Location()])
	case term.Update:
		return term.NewUntag(m.exceptions[t.Location()])
	case term.Tag:
		return term.NewLookup(m.locations[t.Exception()])
	case term.Untag:
		return term.NewUpdate(m.locations[t.Exception()])
	}
	if e := t.Effects(); m.binders[t].IsZero() {
		m.binders[t] = m.importer.term(&Term{
			Kind: Unknown, Name: t.Name(), From: exportedType(from), To: exportedType(to),
			Effects: &Effects{State: e.Exceptions, Exceptions: e.State, Open: e.Open},
		})
	}
	return m.binders[t]
}

func (m *mirror) derivation(d *proofcheck.Derivation, auxiliary bool) (*proofcheck.Derivation, error) {
	if done := m.known.Derivation(dualPrefix + d.Name); done != nil {
		return done, nil
	}
	for _, used := range d.Cites {
		if _, err := m.derivation(used, true); err != nil {
			return nil, err
		}
	}
	if err := m.admit(d.Terms()); err != nil {
		return nil, err
	}
	s := proofcheck.Script{Name: dualPrefix + d.Name, Auxiliary: auxiliary, Start: m.term(d.Start)}
	s.Binders, s.Givens, s.Claim = mapped(d.Binders, m.term), mapped(d.Givens, m.equation), m.equation(d.Claim)
	for _, step := range d.Steps {
		names := append([]string{step.Rule}, step.Premises...)
		for i, name := range names {
			if names[i] = dualName(name); names[i] == "" {
				return nil, fmt.Errorf("the rule `%s` has no dual", name)
			}
		}
		s.Steps = append(s.Steps, proofcheck.Step{Relation: dualRelation(step.Relation), Term: m.term(step.Term), Rule: names[0], Premises: names[1:]})
	}
	dual, rejection := s.Check(m.known)
	if rejection != nil {
		return nil, fmt.Errorf("the dual of `%s` is rejected: %w", d.Name, stepError(rejection))
	}
	m.known.Add(dual)
	return dual, nil
}

var dualRules = [][2]string{
	{"fst", "left"}, {"snd", "right"}, {"lookup_update", "untag_tag"}, {"lookup_other", "untag_other"},
	{"pair_eta", "copair_eta"}, {"pair_compose", "copair_compose"}, {"pair_unique", "copair_unique"},
	{"unit", "void"}, {"effect", "coeffect"}, {"observe", "coobserve"}, {proofcheck.Given, proofcheck.Given},
}

// dualName is empty for a rule that has no dual.
func dualName(name string) string {
	for _, both := range dualRules {
		if i := slices.Index(both[:], name); i >= 0 {
			return both[1-i]
		}
	}
	if !kernel.RuleNamed(name).IsZero() {
		return ""
	}
	return dualPrefix + name
}
