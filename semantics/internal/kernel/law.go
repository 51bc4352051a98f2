package kernel

// This file says when a theorem proves a statement, and how a statement that
// holds is used again.

import (
	"errors"
	"slices"

	"github.com/impexc/impexc/semantics/internal/term"
)

// A Statement says that Claim holds for all Binders that meet Givens.
type Statement struct {
	Binders []term.Term // Unknown atoms
	Givens  []term.Equation
	Claim   term.Equation
}

// Equations lists the givens, then the claim.
func (s Statement) Equations() []term.Equation { return append(slices.Clone(s.Givens), s.Claim) }

func (s Statement) clone() Statement {
	return Statement{slices.Clone(s.Binders), slices.Clone(s.Givens), s.Claim}
}

func sameEquation(a, b term.Equation) bool { return a.Relation == b.Relation && term.SameSides(a, b) }

func (s Statement) same(other Statement) bool {
	return slices.EqualFunc(s.Binders, other.Binders, term.Same) && slices.EqualFunc(s.Equations(), other.Equations(), sameEquation)
}

// Proves returns nil if th gives the claim of s from no more than its givens and
// binders, and takes on trust only statements that decided has under their names.
func (th Theorem) Proves(s Statement, decided func(name string) (Statement, bool)) error {
	for _, t := range th.restsOn {
		if known, ok := decided(t.name); !ok || !known.same(t.Statement) {
			return term.Errorf("the derivation rests on a `%s` that was not decided", t.name)
		}
	}
	return th.states(s)
}

func (th Theorem) states(s Statement) error {
	if !th.gives(s.Claim, s.Givens) || !within(th.unknowns, s.Binders, term.Same) {
		return errors.New("the derivation does not prove the claim")
	}
	return nil
}

// gives reports whether th is goal or stronger, on no hypotheses but givens.
func (th Theorem) gives(goal term.Equation, givens []term.Equation) bool {
	e, err := th.strongest()
	return err == nil && term.SameSides(e, goal) && e.Relation&^goal.Relation == 0 && within(th.hypotheses, givens, sameEquation)
}

func within[T any](some, all []T, same func(a, b T) bool) bool {
	for _, a := range some {
		if !slices.ContainsFunc(all, func(b T) bool { return same(a, b) }) {
			return false
		}
	}
	return true
}

// A Law is a statement that is known to hold.
type Law struct {
	statement Statement
	restsOn   []*trusted
	proof     Theorem
}

// A trusted statement has no derivation.
type trusted struct {
	name string
	Statement
}

// Statement returns what l states.
func (l Law) Statement() Statement { return l.statement.clone() }

// Proof returns the theorem that l was made from, or the zero Theorem if it is trusted.
func (l Law) Proof() Theorem { return l.proof }

func newLaw(s Statement, restsOn []*trusted, proof Theorem) (Law, error) {
	for _, side := range term.Sides(s.Equations()...) {
		if len(term.Including(s.Binders, side.Unknowns()...)) > len(s.Binders) {
			return Law{}, errors.New("the statement has an unknown term that is none of its binders")
		}
	}
	return Law{s.clone(), restsOn, proof}, nil
}

// Generalised makes s a law, if th proves it.
func (th Theorem) Generalised(s Statement) (Law, error) {
	if err := th.states(s); err != nil {
		return Law{}, err
	}
	return newLaw(s, th.restsOn, th)
}

// Trust makes a law of a statement that was decided in the model. Each theorem
// that comes of it records the name and the statement, for Proves to check.
func Trust(name string, s Statement) (Law, error) {
	if err := checkExplicit(s.Equations()...); err != nil {
		return Law{}, term.Errorf("it was decided in the model, and the rules %v", err)
	}
	// In the model no binder touches a ghost, but a term in its place might.
	if slices.ContainsFunc(s.Binders, func(b term.Term) bool { return !StateFree.Holds(b) }) {
		for _, l := range term.VocabularyOf(term.Sides(s.Equations()...)...).Locations {
			if decl := l.Value(); decl.Ghost {
				return Law{}, term.Errorf("it was decided in the model, and the rules cannot hide the ghost `%s` from its binders", decl.Name)
			}
		}
	}
	return newLaw(s, []*trusted{{name, s.clone()}}, Theorem{})
}

// Instance gives the claim of l under in. The givens of l are its premises, which
// ask must prove from givens.
func (l Law) Instance(in term.Substitution, givens []term.Equation, ask Oracle) (Theorem, error) {
	if l.statement.Claim.Left.IsZero() {
		return Theorem{}, errNothing
	}
	switch binders, names := l.checkBinders(in), l.checkNames(in); {
	case binders != nil && names != nil:
		return Theorem{}, term.Errorf("%v\n%v", binders, names)
	case binders != nil:
		return Theorem{}, binders
	case names != nil:
		return Theorem{}, names
	}
	// All use of in comes before ask runs, which could change it.
	granted, claim := Theorem{restsOn: l.restsOn}, l.statement.Claim.Map(in.Term)
	step := Step{Kind: Citation, Cited: &Cited{l, in.Clone()}}
	for _, b := range l.statement.Binders {
		granted.unknowns = term.Including(granted.unknowns, in.Terms[b].Unknowns()...)
	}
	var needed []Premise
	for _, given := range l.statement.Givens {
		needed = append(needed, Premise{Equation: given.Map(in.Term)})
	}
	proved, _, err := ask.prove(needed, givens)
	if err != nil {
		return Theorem{}, err
	}
	return concluding(claim.Left, claim.Right, claim.Relation, append(proved, granted)...).by(step), nil
}

func (l Law) checkBinders(in term.Substitution) error {
	// Every binder needs a term: of some types there is none, and then l says nothing.
	for _, b := range l.statement.Binders {
		t, bound := in.Terms[b], b.Effects()
		if t.IsZero() {
			return term.Errorf("nothing here determines its binder `%s`", b.Name())
		}
		if t.From() != in.Type(b.From()) || t.To() != in.Type(b.To()) {
			return ErrTypes
		}
		fits := func(t term.Term) bool {
			return t.Effects().State <= bound.State && t.Effects().Exceptions <= bound.Exceptions
		}
		if !fits(t) {
			t = culprit(t, fits)
			return term.Errorf("its binder `%s` needs a term that is at most %v, but %v is %v", b.Name(), bound, t, t.Effects())
		}
		if err := (Ending | Deterministic | Silent).require("its binder `"+b.Name()+"`", t); err != nil {
			return err
		}
	}
	for _, t := range in.Types {
		if len(l.restsOn) > 0 && !t.HasValues(true) {
			return term.Errorf("it rests on the model, where a type variable stands for a type with values, but %v has none", t)
		}
	}
	return nil
}

func (l Law) checkNames(in term.Substitution) error {
	sides := term.Sides(l.statement.Equations()...)
	v := term.VocabularyOf(sides...)
	if !keepsApart(v.Locations, in.Locations) || !keepsApart(v.Exceptions, in.Exceptions) {
		return errors.New("its different locations and exceptions must stay different")
	}
	for from, to := range in.Locations {
		if from.Value().Type != to.Value().Type {
			return ErrTypes
		}
		// Unlike a variable, a stream cannot hold every value of its type.
		if from != to && (from.Value().Stream || to.Value().Stream) {
			return errors.New("no stream can stand for another location, nor the other way round")
		}
	}
	for from, to := range in.Exceptions {
		if from.Value().Payload != to.Value().Payload {
			return ErrTypes
		}
	}
	// A call or a print uses names that cannot be changed from outside.
	pinsRenamed := func(atom term.Term) bool {
		if !atom.IsPrimitive() {
			return false
		}
		used := term.VocabularyOf(atom)
		return !keepsFixed(used.Locations, in.Locations) || !keepsFixed(used.Exceptions, in.Exceptions)
	}
	for _, side := range sides {
		if atom, found := side.Find(pinsRenamed); found {
			return term.Errorf("the names that %v uses cannot be changed", atom)
		}
	}
	return nil
}

func keepsApart[T comparable](names []T, renaming map[T]T) bool {
	var images []T
	for _, name := range names {
		images = term.Including(images, term.Renamed(name, renaming))
	}
	return len(images) == len(names)
}

func keepsFixed[T comparable](names []T, renaming map[T]T) bool {
	return !slices.ContainsFunc(names, func(name T) bool { return term.Renamed(name, renaming) != name })
}
