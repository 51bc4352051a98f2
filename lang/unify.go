package lang

// A partialType is an unknown under some pairs of brackets. Since a type has
// at most one part, unification is union-find with depths as offsets.
type partialType struct {
	unknown int
	depth   int
}

func (t partialType) array() partialType { return partialType{t.unknown, t.depth + 1} }

// The first unknowns are the base types, which are never bound.
const baseTypes = int(CmdType) + 1

func known(t Type) partialType { return partialType{int(t.Base), t.Depth} }

// A unifier holds what is known of the unknowns.
type unifier struct {
	meanings []partialType // an unknown that is not bound means itself
	reasons  []Span        // where each was bound
}

func newUnifier() *unifier {
	u := &unifier{}
	for range baseTypes {
		u.fresh()
	}
	return u
}

func (u *unifier) fresh() partialType {
	t := partialType{unknown: len(u.meanings)}
	u.meanings, u.reasons = push(u.meanings, t), push(u.reasons, Span{})
	return t
}

// find returns t in terms of a base type or an unbound unknown.
func (u *unifier) find(t partialType) partialType {
	for {
		next := u.meanings[t.unknown]
		if next.unknown == t.unknown {
			return t
		}
		after := u.meanings[next.unknown]
		shortcut := partialType{after.unknown, next.depth + after.depth}
		u.meanings[t.unknown] = shortcut
		t = partialType{shortcut.unknown, t.depth + shortcut.depth}
	}
}

// unify makes two types the same, if they can be.
func (u *unifier) unify(a, b partialType, reason Span) bool {
	a, b = u.find(a), u.find(b)
	if a.unknown == b.unknown {
		return a.depth == b.depth
	}
	if a.unknown < baseTypes || a.depth > b.depth {
		a, b = b, a
	}
	if a.unknown < baseTypes || a.depth > b.depth {
		return false
	}
	u.meanings[a.unknown], u.reasons[a.unknown] = partialType{b.unknown, b.depth - a.depth}, reason
	return true
}

// final returns t with int for what is still unknown.
func (u *unifier) final(t partialType) Type {
	t = u.find(t)
	if t.unknown >= baseTypes {
		return Type{IntType, t.depth}
	}
	return Type{BaseType(t.unknown), t.depth}
}

// describe words a type for a message, with its article.
func (u *unifier) describe(t partialType) string {
	switch t = u.find(t); {
	case t.unknown >= baseTypes && t.depth == 1, t.depth > maxArrayDepth:
		return "an array"
	case t.unknown >= baseTypes:
		return "an array of arrays"
	case t.unknown == int(IntType):
		return "an " + u.final(t).String()
	}
	return "a " + u.final(t).String()
}
