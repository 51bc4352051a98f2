// Package term holds decorated terms as the rule kernel sees them: up to the
// category laws, so that a term is a flat run of atoms.
//
// Unlike the terms of package semantics, whose fields are public, these are
// abstract. Only the constructors make one, they infer its type and decoration,
// and nothing changes it afterwards. So no client can lie to the kernel about a
// term, or alter a theorem through the terms that it states.
package term

import (
	"slices"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A Term is a typed, decorated term. The zero Term is none.
type Term struct{ n *node } // a pointer alone could be assigned through

type node struct {
	kind     Kind
	from, to Type
	decoration
	parts     []Term
	location  Location
	exception Exception
	primitive *Primitive
}

// A Kind is a term's outermost constructor.
type Kind uint8

// The kinds. All but Opaque mean what they do in package semantics.
const (
	Identity Kind = iota
	Compose
	Pair
	Copair
	Down
	Loop // one without annotations
	First
	Second
	Left
	Right
	Forget
	Empty
	Lookup
	Update
	Tag
	Untag

	// The rest are primitives.
	Constant
	Operator
	Attempt
	Unknown
	Opaque // the rules know only its type and decoration
)

// IsZero reports whether t is no term.
func (t Term) IsZero() bool { return t.n == nil }

func (t Term) Kind() Kind           { return t.n.kind }
func (t Term) From() Type           { return t.n.from }
func (t Term) To() Type             { return t.n.to }
func (t Term) Effects() Effects     { return t.n.Effects }
func (t Term) Location() Location   { return t.n.location }
func (t Term) Exception() Exception { return t.n.exception }

// Name, Value and Origin are those of a Primitive.
func (t Term) Name() string       { return t.n.primitive.Name }
func (t Term) Value() value.Value { return t.n.primitive.Value }
func (t Term) Origin() any        { return t.n.primitive.Origin }

// IsPrimitive reports whether t was made from a Primitive.
func (t Term) IsPrimitive() bool { return t.n.primitive != nil }

// Unknowns lists the Unknown atoms of t, at any depth.
func (t Term) Unknowns() []Term { return slices.Clone(t.n.unknowns) }

// HasParts reports whether t is an atom that rules reach inside.
func (t Term) HasParts() bool { return Pair <= t.n.kind && t.n.kind <= Loop }

// Parts lists the parts of an atom, or the atoms of a Compose.
func (t Term) Parts() []Term { return slices.Clone(t.n.parts) }

// Part is Parts()[i].
func (t Term) Part(i int) Term { return t.n.parts[i] }

// Len counts the atoms of t. An identity has none.
func (t Term) Len() int {
	switch t.n.kind {
	case Identity:
		return 0
	case Compose:
		return len(t.n.parts)
	}
	return 1
}

// Atom returns the atom of t that runs after i others.
func (t Term) Atom(i int) Term {
	if t.Len() == 1 {
		return [...]Term{t}[i]
	}
	return t.n.parts[i]
}

// Atoms lists the atoms of t in the order in which they run.
func (t Term) Atoms() []Term {
	if t.Len() == 1 {
		return []Term{t}
	}
	return t.Parts()
}

// Segment composes the atoms of t from start up to end.
func (t Term) Segment(start, end int) Term {
	switch n := t.Len(); {
	case end-start == n:
		return t
	case start < end:
		return Then(t.n.parts[start:end]...)
	case start < n:
		return NewIdentity(t.Atom(start).From())
	}
	return NewIdentity(t.To())
}

// IsRun reports whether t is atoms of just these kinds, in the order in which they run.
func (t Term) IsRun(kinds ...Kind) bool {
	if t.Len() != len(kinds) {
		return false
	}
	for i, kind := range kinds {
		if t.Atom(i).Kind() != kind {
			return false
		}
	}
	return true
}

// SplitLast writes t as atom ∘ rest, if its last atom is of that kind.
func (t Term) SplitLast(kind Kind) (rest, atom Term, ok bool) {
	if n := t.Len(); n > 0 && t.Atom(n-1).Kind() == kind {
		return t.Segment(0, n-1), t.Atom(n - 1), true
	}
	return rest, atom, false
}

// SplitTest writes t as [yes | no] ∘ test, for a test from unit to bool.
func (t Term) SplitTest() (test, yes, no Term, ok bool) {
	rest, choice, ok := t.SplitLast(Copair)
	if !ok || t.From() != unitType || choice.From() != boolType {
		return test, yes, no, false
	}
	return rest, choice.Part(0), choice.Part(1), true
}

// Find returns the first atom, at any depth, that passes test.
func (t Term) Find(test func(atom Term) bool) (Term, bool) {
	if t.Len() == 1 && test(t) {
		return t, true
	}
	for _, part := range t.n.parts {
		if atom, found := part.Find(test); found {
			return atom, true
		}
	}
	return Term{}, false
}

// Each visits the atoms of t, at any depth.
func (t Term) Each(visit func(atom Term)) {
	t.Find(func(atom Term) bool { visit(atom); return false })
}

// UsesOld reports whether t reads the state at the start of its side.
func (t Term) UsesOld() bool {
	_, found := t.Find(func(atom Term) bool { return atom.IsPrimitive() && atom.n.primitive.UsesOld })
	return found
}

// SameType reports whether f and g have one source and one target.
func SameType(f, g Term) bool { return f.n.from == g.n.from && f.n.to == g.n.to }

// Same ignores the types between atoms. Written terms can leave those open,
// and the meaning of a term of a given type does not depend on them.
func Same(f, g Term) bool {
	a, b := f.n, g.n
	switch {
	case a == b:
		return true
	case a.kind != b.kind || a.location != b.location || a.exception != b.exception:
		return false
	case a.primitive != nil:
		return a.primitive.same(b.primitive)
	}
	return slices.EqualFunc(a.parts, b.parts, Same)
}

// An Equation relates two terms of one type.
type Equation struct {
	Left, Right Term
	Relation    lang.Relation
}

// Map applies f to both sides.
func (e Equation) Map(f func(Term) Term) Equation {
	return Equation{f(e.Left), f(e.Right), e.Relation}
}

// Flipped swaps the sides.
func (e Equation) Flipped() Equation { return Equation{e.Right, e.Left, e.Relation} }

// SameSides reports whether a and b differ at most in their relations.
func SameSides(a, b Equation) bool {
	return SameType(a.Left, b.Left) && Same(a.Left, b.Left) && Same(a.Right, b.Right)
}

// Sides lists both sides of each equation.
func Sides(equations ...Equation) []Term {
	sides := make([]Term, 0, 2*len(equations))
	for _, e := range equations {
		sides = append(sides, e.Left, e.Right)
	}
	return sides
}
