package coqproof

// This file writes types, terms and equations.

import (
	"fmt"
	"strings"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/term"
	"github.com/impexc/impexc/semantics/internal/window"
)

// code writes a type of data as one of coq/Values.v.
func code(t term.Type) string {
	switch t.Kind() {
	case term.UnitType:
		return "Unit"
	case term.ProductType:
		return apply("Pair", code(t.Left()), code(t.Right()))
	case term.DataType:
		return data(t.Data(), "Array", "Int", "Bool")
	}
	return "Bool"
}

func data(t lang.Type, array, integer, boolean string) string {
	switch {
	case t.Depth > 0:
		return apply(array, data(t.Elem(), array, integer, boolean))
	case t.Base == lang.BoolType:
		return boolean
	}
	return integer
}

func (s *scope) typ(t term.Type) string {
	switch t.Kind() {
	case term.UnitType:
		return "unit"
	case term.VoidType:
		return "void"
	case term.DataType:
		return data(t.Data(), "list", "Z", "bool")
	case term.VariableType:
		return s.variable(t.Name())
	case term.ProductType:
		return apply(s.typ(t.Left()), "*", s.typ(t.Right()))
	}
	if t == term.Bool() {
		return "boolean"
	}
	return apply(s.typ(t.Left()), "+", s.typ(t.Right()))
}

func (s *scope) arrow(t term.Term) string { return "term " + s.typ(t.From()) + " " + s.typ(t.To()) }

// A style says how much of a term is left for Coq to infer.
type style uint8

const (
	explicit    style = iota // nothing, and no derived form is used
	sourceKnown              // what follows from its source
	typeKnown                // what follows from its source and its target
)

// term writes t so that it can be an argument.
func (s *scope) term(t term.Term) string { return s.argument(t, explicit) }

func (s *scope) argument(t term.Term, how style) string {
	text := s.run(t, how)
	if t.Len() > 1 || t.Kind() != term.Pair && t.Kind() != term.Copair && strings.Contains(text, " ") {
		return apply(text)
	}
	return text
}

// run writes the atoms of t, the last first.
func (s *scope) run(t term.Term, how style) string {
	if t.Len() == 0 {
		return s.atom(t, how)
	}
	var words []string
	for i := t.Len() - 1; i >= 0; i-- {
		atom := t.Atom(i)
		if how != explicit && i > 0 && t.Segment(i-1, i+1).IsRun(term.Tag, term.Empty) {
			i--
			words = append(words, s.typed("throw", how == typeKnown, t.Atom(i).From(), atom.To())+" "+s.exception(t.Atom(i).Exception()))
		} else {
			words = append(words, s.atom(atom, how))
		}
		if next := t.Atom(i); how != explicit {
			if how = sourceKnown; next.IsPrimitive() || next.Kind() == term.Update || next.Kind() == term.Tag {
				how = typeKnown
			}
		}
	}
	return strings.Join(words, " ∘ ")
}

func (s *scope) typed(name string, inferred bool, types ...term.Type) string {
	if inferred {
		return name
	}
	for _, t := range types {
		name += " " + s.typ(t)
	}
	return "@" + name
}

func (s *scope) atom(t term.Term, how style) string {
	from, to, forwards := t.From(), t.To(), how != explicit
	switch t.Kind() {
	case term.Identity:
		return s.typed("id", forwards, from)
	case term.Forget:
		return s.typed("forget", forwards, from)
	case term.First:
		return s.typed("pi1", forwards, from.Left(), from.Right())
	case term.Second:
		return s.typed("pi2", forwards, from.Left(), from.Right())
	case term.Empty:
		return s.typed("empty", how == typeKnown, to)
	case term.Left:
		return s.typed("inl", how == typeKnown, to.Left(), to.Right())
	case term.Right:
		return s.typed("inr", how == typeKnown, to.Left(), to.Right())
	case term.Pair:
		return "⟨" + s.run(t.Part(0), how) + ", " + s.run(t.Part(1), how) + "⟩"
	case term.Copair:
		return "⟦" + s.run(t.Part(0), how) + " | " + s.run(t.Part(1), how) + "⟧"
	case term.Loop:
		return "loop " + s.argument(t.Part(0), how) + " " + s.argument(t.Part(1), how)
	case term.Down:
		return s.down(t, how)
	case term.Lookup:
		return "lookup " + s.location(t.Location())
	case term.Update:
		return "update " + s.location(t.Location())
	case term.Tag:
		return "tag " + s.exception(t.Exception())
	case term.Untag:
		return "untag " + s.exception(t.Exception())
	}
	return s.primitive(t)
}

func (s *scope) down(t term.Term, how style) string {
	body := t.Part(0)
	_, hidden := body.Find(func(atom term.Term) bool { return isOpaque(atom) && atom.Effects().Exceptions > 0 })
	if hidden && t.Effects().Exceptions == 0 {
		panic(refusal("it catches all that a call or an annotated loop throws, and a certificate does not say what that is"))
	}
	if f, e, handler, ok := window.AsTry(body); ok && how != explicit {
		return "try " + s.argument(f, how) + " " + s.exception(e) + " " + s.argument(handler, typeKnown)
	}
	return "down " + s.argument(body, how)
}

func (s *scope) primitive(t term.Term) string {
	switch {
	case t.Kind() == term.Unknown || isOpaque(t):
		return s.unknown(t)
	case t.Kind() == term.Opaque:
		return s.typed("choose", false, t.To())
	case t.Kind() != term.Constant:
		return operator(t)
	case t.To() == term.Bool():
		return fmt.Sprintf("const (truth %v)", t.Value())
	}
	return "const " + number(t.Value().String())
}

func number(digits string) string {
	if digits[0] == '-' {
		return apply(digits)
	}
	return digits
}

// isOpaque reports whether a claim is about every term with the decoration of
// this atom. The rules know no more of it than that.
func isOpaque(atom term.Term) bool {
	return atom.Kind() == term.Opaque && atom.Name() != "choose" || atom.Kind() == term.Operator && atom.Effects().MayFail
}

func (s *scope) equation(e term.Equation) string {
	return s.run(e.Left, explicit) + " " + e.Relation.String() + " " + s.run(e.Right, explicit)
}

// readable writes e much as the source does.
func (s *scope) readable(e term.Equation) string {
	return fmt.Sprintf("(%s : %s) %v %s", s.run(e.Left, typeKnown), s.arrow(e.Left), e.Relation, s.run(e.Right, typeKnown))
}

// weakness writes a relation as its two flags.
func weakness(r lang.Relation) (state, exceptions string) {
	return fmt.Sprint(r&lang.WeakForState != 0), fmt.Sprint(r&lang.WeakForExceptions != 0)
}

func equality(r lang.Relation) string {
	state, exceptions := weakness(r)
	return apply("Equality", state, exceptions)
}
