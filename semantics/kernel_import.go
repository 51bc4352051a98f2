package semantics

// This file restates terms in the kernel's own, abstract terms. Derived and
// Located forms give way to their bodies.

import (
	"fmt"
	"slices"
	"unique"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

// An importer gives each binder one image.
type importer struct {
	binders map[*Term]term.Term
	types   map[*Type]term.Type
}

func newImporter() importer { return importer{map[*Term]term.Term{}, map[*Type]term.Type{}} }

func statementOf(c *Conjecture) kernel.Statement { return newImporter().statement(c) }

func (in importer) statement(c *Conjecture) kernel.Statement {
	return kernel.Statement{Binders: mapped(c.Binders, in.term), Givens: mapped(c.Givens, in.equation), Claim: in.equation(c.Claim)}
}

func (in importer) equation(e Equation) term.Equation {
	return term.Equation{Left: in.term(e.Left), Right: in.term(e.Right), Relation: e.Relation}
}

func (in importer) term(t *Term) term.Term {
	switch t.Kind {
	case Derived, Located:
		return in.term(t.Body)
	case Identity:
		return term.NewIdentity(in.typ(t.From))
	case Compose:
		return term.Then(mapped(t.Parts, in.term)...)
	case Pair:
		return term.Build(term.Pair, mapped(t.Parts, in.term)...)
	case Copair:
		return term.Build(term.Copair, mapped(t.Parts, in.term)...)
	case Down:
		return term.Build(term.Down, in.term(t.Parts[0]))
	case Loop:
		if len(t.Loop.Invariants) == 0 && t.Loop.Measure == nil {
			return term.Build(term.Loop, mapped(t.Parts, in.term)...)
		}
	case First:
		return term.NewFirst(in.typ(t.From))
	case Second:
		return term.NewSecond(in.typ(t.From))
	case Left:
		return term.NewLeft(in.typ(t.To))
	case Right:
		return term.NewRight(in.typ(t.To))
	case Forget:
		return term.NewForget(in.typ(t.From))
	case Empty:
		return term.NewEmpty(in.typ(t.To))
	case Lookup:
		return term.NewLookup(in.location(t.Location))
	case Update:
		return term.NewUpdate(in.location(t.Location))
	case Tag:
		return term.NewTag(in.exception(t.Exception))
	case Untag:
		return term.NewUntag(in.exception(t.Exception))
	case Constant:
		return term.NewConstant(t.Value)
	case Unknown:
		if in.binders[t].IsZero() {
			in.binders[t] = in.primitive(t)
		}
		return in.binders[t]
	}
	return in.primitive(t)
}

// primitive says which atoms count as the same, and which may break an annotation.
func (in importer) primitive(t *Term) term.Term {
	e := t.Effects
	p := term.Primitive{
		Kind: term.Opaque, Name: t.Kind.String(), From: in.typ(t.From), To: in.typ(t.To), Origin: t, UsesOld: usesOld(t),
		Reads: mapped(e.Reads, in.location), Writes: mapped(e.Writes, in.location), Throws: mapped(e.Throws, in.exception),
		Effects: term.Effects{
			State: e.State, Exceptions: e.Exceptions, Open: e.Open,
			MayNotEnd: e.Marks&MayNotEnd != 0, NonDeterministic: e.Marks&NonDeterministic != 0, InputOutput: e.Marks&InputOutput != 0,
		},
	}
	switch t.Kind {
	case Unknown:
		p.Kind, p.Name, p.Key = term.Unknown, t.Name, t
	case Operator:
		p.Kind, p.Name, p.Effects.MayFail = term.Operator, t.Name, t.Span != lang.Span{}
	case Attempt:
		p.Kind, p.Name = term.Attempt, t.Name
	case Initial, Choose, Input:
	case Output:
		p.Key = fmt.Sprint(printed(t.Node.(*lang.Print)))
	case Call, Apply:
		p.Key, p.Effects.MayFail = t.Routine, true
	case Assert, Assume:
		p.Operands, p.Effects.MayFail = mapped(t.Parts, in.term), true
	default: // a quantifier, or a loop with annotations
		p.Key, p.Effects.MayFail = t, true
	}
	return term.NewPrimitive(p)
}

// usesOld leaves out callees, whose old is their own.
func usesOld(t *Term) bool {
	if t.Body != nil {
		return usesOld(t.Body)
	}
	return t.Kind == Initial || t.Kind != Assert && slices.ContainsFunc(t.Parts, usesOld)
}

func (in importer) location(l *Location) term.Location {
	decl := term.LocationDecl{Name: l.Name, Type: in.typ(typeOf(l.Type)), Stream: l.stream, Origin: l}
	if v := l.Var; v != nil {
		decl.Ghost, decl.Bound = v.Ghost, v.Kind != lang.GlobalVar && v.Kind != lang.StateVar
	}
	return unique.Make(decl)
}

func (in importer) exception(e *Exception) term.Exception {
	return unique.Make(term.ExceptionDecl{Name: e.Name, Payload: in.typ(e.Payload), Origin: e})
}

func (in importer) typ(t *Type) term.Type {
	image, known := in.types[t]
	if known {
		return image
	}
	switch t.Kind {
	case UnitType:
		image = term.Unit()
	case VoidType:
		image = term.Void()
	case DataType:
		image = term.Data(t.Data)
	case ProductType:
		image = term.Product(in.typ(t.Left), in.typ(t.Right))
	case SumType:
		image = term.Sum(in.typ(t.Left), in.typ(t.Right))
	case VariableType:
		image = term.Variable(t.Name)
	}
	in.types[t] = image
	return image
}

func mapped[A, B any](all []A, f func(A) B) (images []B) {
	for _, x := range all {
		images = append(images, f(x))
	}
	return images
}
