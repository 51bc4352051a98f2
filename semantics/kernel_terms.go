package semantics

// This file gives the kernel its view of terms: up to the category laws.

import (
	"slices"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// plainLoop is the LoopSpec of every canonical loop without annotations.
var plainLoop = &LoopSpec{}

// canonical replaces Derived and Located terms by their bodies, so that a term
// is a flat run of atoms. The kernel works on canonical terms only.
func canonical(t *Term) *Term {
	switch {
	case t.Kind == Derived || t.Kind == Located:
		return canonical(t.Body)
	case t.Kind == Compose:
		return then(mapTerms(t.Parts, canonical)...)
	case hasParts(t):
		return withParts(t, mapTerms(t.Parts, canonical))
	}
	return t
}

func (e Equation) mapped(f func(*Term) *Term) Equation {
	return Equation{f(e.Left), f(e.Right), e.Relation}
}

func (e Equation) flipped() Equation { return Equation{e.Right, e.Left, e.Relation} }

func mapTerms(terms []*Term, f func(*Term) *Term) []*Term {
	mapped := make([]*Term, len(terms))
	for i, t := range terms {
		mapped[i] = f(t)
	}
	return mapped
}

// hasParts reports whether rules reach inside the atom t. They do not enter
// annotations, nor a loop that has some.
func hasParts(t *Term) bool {
	return t.Kind == Pair || t.Kind == Copair || t.Kind == Down ||
		t.Kind == Loop && len(t.Loop.Invariants) == 0 && t.Loop.Measure == nil
}

// withParts is the constructor of t on other parts, or nil if their
// decorations make that ill-formed.
func withParts(t *Term, parts []*Term) *Term {
	f, g := parts[0], parts[len(parts)-1]
	switch {
	case t.Kind == Down:
		return down(f)
	case f.Effects.Exceptions == 2:
		return nil
	case t.Kind == Copair:
		return copair(f, g)
	case g.Effects.Exceptions == 2:
		return nil
	case t.Kind == Loop:
		return loop(f, g, plainLoop)
	case f.Effects.State == 2:
		return nil
	}
	return pair(f, g)
}

func withPart(t *Term, i int, part *Term) *Term {
	parts := slices.Clone(t.Parts)
	parts[i] = part
	return withParts(t, parts)
}

// atomsOf lists the factors of t in the order in which they run.
func atomsOf(t *Term) []*Term {
	switch t.Kind {
	case Identity:
		return nil
	case Compose:
		return t.Parts
	}
	return []*Term{t}
}

// segment composes the atoms of t from start up to end.
func segment(t *Term, start, end int) *Term {
	switch atoms := atomsOf(t); {
	case end-start == len(atoms):
		return t
	case start < end:
		return then(atoms[start:end]...)
	case start < len(atoms):
		return identity(atoms[start].From)
	}
	return identity(t.To)
}

// findAtom returns the first atom, at any depth, that passes test, or nil.
func findAtom(t *Term, test func(*Term) bool) *Term {
	for _, atom := range atomsOf(t) {
		if test(atom) {
			return atom
		}
		if !hasParts(atom) {
			continue
		}
		for _, part := range atom.Parts {
			if found := findAtom(part, test); found != nil {
				return found
			}
		}
	}
	return nil
}

func eachAtom(t *Term, visit func(*Term)) {
	findAtom(t, func(atom *Term) bool { visit(atom); return false })
}

func sameType(f, g *Term) bool { return f.From.equal(g.From) && f.To.equal(g.To) }

// sameTerm ignores the types between atoms. Written terms can leave those open,
// and the meaning of a term of a given type does not depend on them.
func sameTerm(f, g *Term) bool { return f == g || slices.EqualFunc(atomsOf(f), atomsOf(g), sameAtom) }

func sameSides(a, b Equation) bool {
	return sameType(a.Left, b.Left) && sameTerm(a.Left, b.Left) && sameTerm(a.Right, b.Right)
}

func sameAtom(f, g *Term) bool {
	switch {
	case f == g:
		return true
	case f.Kind != g.Kind || f.Name != g.Name || f.Location != g.Location || f.Exception != g.Exception || f.Routine != g.Routine:
		return false
	case hasParts(f) && hasParts(g):
		return slices.EqualFunc(f.Parts, g.Parts, sameTerm)
	}
	switch f.Kind {
	case First, Second, Left, Right, Forget, Empty, Lookup, Initial, Update, Tag, Untag, Call, Apply, Input:
		return true
	case Constant:
		return sameType(f, g) && value.Equal(f.Value, g.Value)
	case Operator, Attempt, Choose:
		return sameType(f, g) && mayFail(f) == mayFail(g)
	case Output:
		return sameType(f, g) && slices.Equal(printed(f.Node.(*lang.Print)), printed(g.Node.(*lang.Print)))
	case Assert, Assume:
		return slices.EqualFunc(mapTerms(f.Parts, canonical), mapTerms(g.Parts, canonical), sameTerm)
	}
	return false
}

// mayFail reports whether an atom can break an annotation, which no decoration records.
func mayFail(atom *Term) bool {
	switch atom.Kind {
	case Assert, Assume, Call, Apply, Forall, Exists:
		return true
	case Operator:
		return atom.Span != lang.Span{}
	}
	return atom.Kind == Loop && !hasParts(atom)
}

// marksOf counts a term that may fail as one that may not end.
func marksOf(t *Term) Marks {
	if findAtom(t, mayFail) != nil {
		return t.Effects.Marks | MayNotEnd
	}
	return t.Effects.Marks
}

// A vocabulary is the locations and exceptions that some terms name.
type vocabulary struct {
	locations, written []*Location
	exceptions, caught []*Exception
}

func vocabularyOf(equations ...Equation) vocabulary {
	var v vocabulary
	for _, e := range equations {
		for _, side := range []*Term{e.Left, e.Right} {
			eachAtom(side, func(atom *Term) {
				if effects := atom.Effects; !hasParts(atom) {
					v.locations = including(including(v.locations, effects.Reads...), effects.Writes...)
					v.exceptions = including(including(v.exceptions, effects.Throws...), effects.catches...)
					v.written, v.caught = including(v.written, effects.Writes...), including(v.caught, effects.catches...)
				}
			})
		}
	}
	return v
}

// including returns the union, and leaves the array under set alone.
func including[T comparable](set []T, more ...T) []T {
	for _, x := range more {
		if !slices.Contains(set, x) {
			set = append(slices.Clip(set), x)
		}
	}
	return set
}
