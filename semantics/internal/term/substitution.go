package term

import "maps"

// A Substitution gives terms for unknowns and types for type variables, and
// renames locations and exceptions. What it leaves out stays as it is.
type Substitution struct {
	Terms      map[Term]Term
	Types      map[string]Type
	Locations  map[Location]Location
	Exceptions map[Exception]Exception
}

// NewSubstitution returns one that changes nothing yet.
func NewSubstitution() Substitution {
	return Substitution{map[Term]Term{}, map[string]Type{}, map[Location]Location{}, map[Exception]Exception{}}
}

// Clone returns a copy that shares no map with s.
func (s Substitution) Clone() Substitution {
	return Substitution{maps.Clone(s.Terms), maps.Clone(s.Types), maps.Clone(s.Locations), maps.Clone(s.Exceptions)}
}

// Renamed returns the image of x, which is x if it has none.
func Renamed[T comparable](x T, renaming map[T]T) T {
	if y, ok := renaming[x]; ok {
		return y
	}
	return x
}

// Type applies s to a type.
func (s Substitution) Type(t Type) Type {
	switch t.Kind() {
	case VariableType:
		if image, ok := s.Types[t.Name()]; ok {
			return image
		}
	case ProductType:
		return Product(s.Type(t.Left()), s.Type(t.Right()))
	case SumType:
		return Sum(s.Type(t.Left()), s.Type(t.Right()))
	}
	return t
}

// Term applies s to a term. That stays well-formed if s keeps to the types, and
// lets no decoration grow.
func (s Substitution) Term(t Term) Term {
	switch t.Kind() {
	case Compose, Pair, Copair, Down, Loop:
		return t.MapParts(s.Term)
	case Identity, First, Second, Left, Right, Forget, Empty:
		return pure(t.Kind(), s.Type(t.From()), s.Type(t.To()))
	case Lookup:
		return NewLookup(Renamed(t.Location(), s.Locations))
	case Update:
		return NewUpdate(Renamed(t.Location(), s.Locations))
	case Tag:
		return NewTag(Renamed(t.Exception(), s.Exceptions))
	case Untag:
		return NewUntag(Renamed(t.Exception(), s.Exceptions))
	case Unknown:
		return Renamed(t, s.Terms)
	}
	return t
}
