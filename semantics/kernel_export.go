package semantics

// This file restates the kernel's terms as this package's, to show them. No
// verdict depends on it.

import (
	"fmt"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/term"
	"github.com/impexc/impexc/semantics/internal/window"
)

// exported has no derived forms.
func exported(t term.Term) *Term { return exportedBy(exported, t) }

func exportedEquation(e term.Equation) Equation {
	return Equation{exported(e.Left), exported(e.Right), e.Relation}
}

// exportedBy restates the outermost constructor of t, and leaves its parts to inner.
func exportedBy(inner func(term.Term) *Term, t term.Term) *Term {
	switch parts := mapped(t.Parts(), inner); t.Kind() {
	case term.Compose:
		return then(parts...)
	case term.Pair:
		return pair(parts[0], parts[1])
	case term.Copair:
		return copair(parts[0], parts[1])
	case term.Down:
		return down(parts[0])
	case term.Loop:
		return loop(parts[0], parts[1], &LoopSpec{})
	case term.Lookup:
		return lookup(exportedLocation(t.Location()))
	case term.Update:
		return update(exportedLocation(t.Location()))
	case term.Tag:
		return tag(exportedException(t.Exception()), lang.Span{})
	case term.Untag:
		return untag(exportedException(t.Exception()))
	case term.Constant:
		return constant(t.Value())
	}
	if t.IsPrimitive() {
		return t.Origin().(*Term)
	}
	return pureTerm(pureKinds[t.Kind()], exportedType(t.From()), exportedType(t.To()))
}

var pureKinds = map[term.Kind]Kind{
	term.Identity: Identity, term.First: First, term.Second: Second, term.Left: Left, term.Right: Right, term.Forget: Forget, term.Empty: Empty,
}

// A location or exception that a rule made up has no origin here.

func exportedLocation(l term.Location) *Location {
	if origin, ok := l.Value().Origin.(*Location); ok {
		return origin
	}
	return &Location{Name: l.Value().Name}
}

func exportedException(e term.Exception) *Exception {
	if origin, ok := e.Value().Origin.(*Exception); ok {
		return origin
	}
	return &Exception{Name: e.Value().Name, Payload: exportedType(e.Value().Payload)}
}

func exportedType(t term.Type) *Type {
	switch t.Kind() {
	case term.UnitType:
		return unitType
	case term.VoidType:
		return voidType
	case term.DataType:
		return typeOf(t.Data())
	case term.ProductType:
		return product(exportedType(t.Left()), exportedType(t.Right()))
	case term.SumType:
		return sum(exportedType(t.Left()), exportedType(t.Right()))
	}
	return &Type{Kind: VariableType, Name: t.Name()}
}

// sugared is exported, but writes throw and try by name.
func sugared(t term.Term) *Term {
	if t.Kind() == term.Down {
		if f, e, g, ok := window.AsTry(t.Part(0)); ok {
			return try(sugared(f), exportedException(e), sugared(g))
		}
	}
	if t.Kind() != term.Compose {
		return exportedBy(sugared, t)
	}
	var parts []*Term
	for i, atom := range t.Atoms() {
		if atom.Kind() == term.Empty && i > 0 && t.Atom(i-1).Kind() == term.Tag {
			parts[len(parts)-1] = throw(parts[len(parts)-1].Exception, exportedType(atom.To()), lang.Span{})
		} else {
			parts = append(parts, sugared(atom))
		}
	}
	return then(parts...)
}

// explained words an error of the kernel or its clients.
func explained(err error) string {
	return term.Explain(err, func(mentioned any) any {
		switch x := mentioned.(type) {
		case term.Term:
			return cited(x)
		case term.Equation:
			return fmt.Sprintf("%s %v %s", spelled(x.Left), x.Relation, spelled(x.Right))
		case term.Type:
			return exportedType(x)
		case term.Effects:
			return exportedEffects(x)
		}
		return mentioned
	})
}

// exportedEffects names no locations and exceptions.
func exportedEffects(e term.Effects) *Effects {
	effects := &Effects{State: e.State, Exceptions: e.Exceptions, Open: e.Open}
	for mark, set := range map[Marks]bool{MayNotEnd: e.MayNotEnd, NonDeterministic: e.NonDeterministic, InputOutput: e.InputOutput} {
		if set {
			effects.Marks |= mark
		}
	}
	return effects
}
