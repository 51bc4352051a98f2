package semantics

import (
	"fmt"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// The constructors infer each term's type and decoration. An ill-formed term
// is a fault of the caller, so they panic.

func wellFormed(ok bool, format string, args ...any) {
	if !ok {
		panic("semantics: ill-formed term: " + fmt.Sprintf(format, args...))
	}
}

func pureTerm(kind Kind, from, to *Type) *Term {
	return &Term{Kind: kind, From: from, To: to, Effects: pure}
}

func identity(t *Type) *Term { return pureTerm(Identity, t, t) }
func forget(t *Type) *Term   { return pureTerm(Forget, t, unitType) }
func empty(t *Type) *Term    { return pureTerm(Empty, voidType, t) }
func first(p *Type) *Term    { return pureTerm(First, p, p.Left) }
func second(p *Type) *Term   { return pureTerm(Second, p, p.Right) }
func left(s *Type) *Term     { return pureTerm(Left, s.Left, s) }
func right(s *Type) *Term    { return pureTerm(Right, s.Right, s) }

func constant(v Value) *Term {
	t := pureTerm(Constant, unitType, intType)
	if t.Value = v; v.Kind() == value.BoolKind {
		t.To = boolType
	}
	return t
}

func operator(name string, from, to *Type) *Term {
	t := pureTerm(Operator, from, to)
	t.Name = name
	return t
}

func effectsOf(terms []*Term) []*Effects {
	all := make([]*Effects, len(terms))
	for i, t := range terms {
		all[i] = t.Effects
	}
	return all
}

// then composes terms in the order in which they run: then(f, g) is g ∘ f.
func then(terms ...*Term) *Term {
	var parts []*Term
	for i, t := range terms {
		if i > 0 {
			wellFormed(terms[i-1].To.equal(t.From), "%v is given to a term on %v", terms[i-1].To, t.From)
		}
		switch t.Kind {
		case Identity:
		case Compose:
			parts = append(parts, t.Parts...)
		default:
			parts = append(parts, t)
		}
	}
	switch len(parts) {
	case 0:
		return terms[0]
	case 1:
		return parts[0]
	}
	from, to := terms[0].From, terms[len(terms)-1].To
	return &Term{Kind: Compose, From: from, To: to, Parts: parts, Effects: inSequence(effectsOf(terms))}
}

func pair(f, g *Term) *Term {
	wellFormed(f.From.equal(g.From), "a pair of terms on %v and %v", f.From, g.From)
	wellFormed(f.Effects.State < 2 && max(f.Effects.Exceptions, g.Effects.Exceptions) < 2,
		"a pair of %v and %v", f.Effects, g.Effects)
	return &Term{Kind: Pair, From: f.From, To: product(f.To, g.To), Parts: []*Term{f, g}, Effects: join(f.Effects, g.Effects)}
}

func copair(f, g *Term) *Term {
	wellFormed(f.To.equal(g.To), "a copair of terms to %v and %v", f.To, g.To)
	wellFormed(f.Effects.Exceptions < 2, "a catcher on the left of a copair")
	return &Term{Kind: Copair, From: sum(f.From, g.From), To: f.To, Parts: []*Term{f, g}, Effects: join(f.Effects, g.Effects)}
}

func down(f *Term) *Term {
	return &Term{Kind: Down, From: f.From, To: f.To, Parts: []*Term{f}, Effects: f.Effects.lowered()}
}

func lookup(l *Location) *Term {
	effects := &Effects{State: 1, Reads: []*Location{l}}
	return &Term{Kind: Lookup, From: unitType, To: typeOf(l.Type), Location: l, Effects: effects}
}

func update(l *Location) *Term {
	effects := &Effects{State: 2, Writes: []*Location{l}}
	return &Term{Kind: Update, From: typeOf(l.Type), To: unitType, Location: l, Effects: effects}
}

func tag(e *Exception, at lang.Span) *Term {
	effects := &Effects{Exceptions: 1, Throws: []*Exception{e}}
	return &Term{Kind: Tag, From: e.Payload, To: voidType, Exception: e, Span: at, Effects: effects}
}

func untag(e *Exception) *Term {
	effects := &Effects{Exceptions: 2, catches: []*Exception{e}}
	return &Term{Kind: Untag, From: voidType, To: e.Payload, Exception: e, Effects: effects}
}

func loop(guard, body *Term, spec *LoopSpec) *Term {
	wellFormed(guard.From.Kind == UnitType && guard.To.IsBool() && body.From.Kind == UnitType && body.To.Kind == UnitType,
		"a loop of terms to %v and %v", guard.To, body.To)
	wellFormed(max(guard.Effects.Exceptions, body.Effects.Exceptions) < 2, "a loop of a catcher")
	all := append(effectsOf(spec.Invariants), guard.Effects, body.Effects)
	if spec.Measure != nil {
		all = append(all, effectsOf(spec.Measure.Parts)...)
	}
	if spec.Counter == nil {
		all = append(all, &Effects{Marks: MayNotEnd})
	}
	t := &Term{Kind: Loop, From: unitType, To: unitType, Parts: []*Term{guard, body}, Loop: spec, Effects: join(all...)}
	if spec.Cmd != nil {
		t.Span = spec.Cmd.Where()
	}
	return t
}

func derived(name string, body *Term, arguments ...*Term) *Term {
	return &Term{Kind: Derived, From: body.From, To: body.To, Name: name, Body: body, Parts: arguments, Effects: body.Effects}
}

func located(node lang.Node, body *Term) *Term {
	return &Term{Kind: Located, From: body.From, To: body.To, Node: node, Span: node.Where(), Body: body, Effects: body.Effects}
}
