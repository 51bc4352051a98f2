package term

import (
	"slices"

	"github.com/impexc/impexc/internal/value"
)

// A Primitive describes an atom whose type and decoration are declared, not
// inferred. Two that differ in anything but Origin are different atoms, so a
// false description says nothing about the atom that it imitates.
type Primitive struct {
	Kind     Kind // Constant, Operator, Attempt, Unknown or Opaque
	Name     string
	From, To Type
	Value    value.Value // of a Constant

	Effects       Effects
	Reads, Writes []Location
	Throws        []Exception
	UsesOld       bool

	// Key, which is comparable, and Operands tell apart atoms of one name.
	Key      any
	Operands []Term

	Origin any // what it was made from
}

// NewPrimitive returns the atom that p describes. Only an Unknown may give a type
// that can be empty: that such a term exists is an assumption, which theorems record.
func NewPrimitive(p Primitive) Term {
	wellFormed(Constant <= p.Kind && p.Kind <= Opaque && (p.Kind == Unknown || p.To.HasValues(false)), "primitive")
	wellFormed(min(p.Effects.State, p.Effects.Exceptions) >= 0 && max(p.Effects.State, p.Effects.Exceptions) <= 2, "decoration")
	p.Reads, p.Writes, p.Throws, p.Operands = slices.Clone(p.Reads), slices.Clone(p.Writes), slices.Clone(p.Throws), slices.Clone(p.Operands)
	t := pure(p.Kind, p.From, p.To)
	t.n.primitive, t.n.Effects, t.n.throws = &p, p.Effects, p.Throws
	if p.Kind == Unknown {
		t.n.unknowns = []Term{t}
	}
	return t
}

// NewConstant returns the term from unit that gives an integer or a Boolean.
func NewConstant(v value.Value) Term {
	to := intType
	if v.Kind() == value.BoolKind {
		to = boolType
	}
	return NewPrimitive(Primitive{Kind: Constant, From: unitType, To: to, Value: v})
}

func (p *Primitive) same(q *Primitive) bool {
	return p.Name == q.Name && p.Key == q.Key && p.From == q.From && p.To == q.To && p.Effects == q.Effects && p.UsesOld == q.UsesOld &&
		slices.Equal(p.Reads, q.Reads) && slices.Equal(p.Writes, q.Writes) && slices.Equal(p.Throws, q.Throws) &&
		slices.EqualFunc(p.Operands, q.Operands, Same) && (p.Kind != Constant || value.Equal(p.Value, q.Value))
}
