package semantics

// This file turns a theorem declaration into a Conjecture.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A theoremTyper types one theorem. Its first fault ends it.
type theoremTyper struct {
	*scope
	binders   map[string]*Term
	variables map[string]bool // the names of type variables that are taken
	arrows    map[*lang.TermSyntax]arrow
	operands  []operand
}

// theorems adds the file's conjectures, and a diagnostic for each ill-typed one.
func (t *translator) theorems() {
	for _, syntax := range t.program.Syntax.Theorems {
		typer := &theoremTyper{
			scope: t.newScope(syntax.Vars), binders: map[string]*Term{},
			variables: map[string]bool{}, arrows: map[*lang.TermSyntax]arrow{},
		}
		typer.add(syntax)
	}
}

func (t *theoremTyper) fail(at lang.Node, code, format string, args ...any) {
	panic(lang.Diagnostic{
		Severity: lang.SeverityError, Code: code, Source: t.program.Syntax.Source, Span: at.Where(), Message: fmt.Sprintf(format, args...),
	})
}

func (t *theoremTyper) add(syntax *lang.Theorem) {
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case lang.Diagnostic:
			t.program.faults = append(t.program.faults, failure)
		default:
			panic(failure)
		}
	}()
	c := &Conjecture{Syntax: syntax}
	for _, b := range syntax.Binders {
		c.Binders = append(c.Binders, t.binder(b))
	}
	claim := t.inferEquation(syntax.Claim)
	for _, given := range syntax.Givens {
		t.inferEquation(given)
	}
	// The statement is settled first, so that a proof cannot narrow it.
	t.settleOperands()
	t.generalise(claim)
	for _, given := range syntax.Givens {
		t.generalise(t.arrows[given.Left])
		c.Givens = append(c.Givens, t.equation(given))
	}
	c.Claim = t.equation(syntax.Claim)
	if proof := syntax.Proof; proof != nil {
		c.Chain = []*Term{t.link(proof.First, claim)}
		for _, step := range proof.Steps {
			c.Chain = append(c.Chain, t.link(step.Term, claim))
		}
	}
	t.program.Conjectures = append(t.program.Conjectures, c)
}

func (t *theoremTyper) binder(b *lang.TermBinder) *Term {
	if slices.Contains([]string{"id", "pi1", "pi2", "inl", "inr", "forget", "empty"}, b.Name) {
		t.fail(b, "name", "`%s` is a built-in term; give the binder another name", b.Name)
	}
	unknown := pureTerm(Unknown, t.written(b.From), t.written(b.To))
	if unknown.Name = b.Name; b.State+b.Exceptions > 0 {
		unknown.Effects = &Effects{State: b.State, Exceptions: b.Exceptions, Open: true}
	}
	t.binders[b.Name] = unknown
	return unknown
}

func (t *theoremTyper) written(w *lang.TermType) *Type {
	switch w.Name {
	case "V":
		return t.exception(w.Exception).Payload
	case "*":
		return product(t.written(w.Parts[0]), t.written(w.Parts[1]))
	case "+":
		return sum(t.written(w.Parts[0]), t.written(w.Parts[1]))
	}
	t.variables[w.Name] = true
	return namedType(w.Name)
}

func (t *theoremTyper) exception(e *lang.Exception) *Exception { return t.exceptions[e.Index] }

func (t *theoremTyper) inferEquation(e *lang.Equation) arrow {
	a := t.infer(e.Left)
	t.sameArrow(e, a, t.infer(e.Right), "the sides of an equation have one type, but these are %v and %v")
	t.limit(e, a.from, a.to)
	return a
}

func (t *theoremTyper) equation(e *lang.Equation) Equation {
	return Equation{Left: t.build(e.Left), Right: t.build(e.Right), Relation: e.Relation}
}

func (t *theoremTyper) link(s *lang.TermSyntax, claim arrow) *Term {
	t.sameArrow(s, t.infer(s), claim, "this term of the proof is %v, but the theorem is about %v")
	t.settleOperands()
	return t.build(s)
}

// quote shows a term as it was written, if that is short.
func (t *theoremTyper) quote(s *lang.TermSyntax) string {
	text := []rune(strings.Join(strings.Fields(t.program.Syntax.Source.Text[s.Start:s.End]), " "))
	if len(text) > 40 {
		text = append(text[:37], []rune("...")...)
	}
	return "`" + string(text) + "`"
}

func (t *theoremTyper) unknownName(s *lang.TermSyntax) {
	hint := fmt.Sprintf("declare it after the theorem's name, as in `(%s: int -> int @ (0,0))`", s.Name)
	isNamed := func(l *Location) bool { return l.Name == s.Name }
	if slices.ContainsFunc(t.locals, isNamed) || slices.ContainsFunc(t.program.Globals, isNamed) {
		hint = fmt.Sprintf("the value of the variable is `lookup(%s)`", s.Name)
	}
	t.fail(s, "name", "`%s` is neither a binder nor a built-in term; %s", s.Name, hint)
}

func (t *theoremTyper) build(s *lang.TermSyntax) *Term {
	t.limit(s, t.arrows[s].from, t.arrows[s].to)
	if s.Form == lang.ComposeTerm {
		return t.composition(s)
	}
	parts := make([]*Term, len(s.Parts))
	for i, part := range s.Parts {
		parts[i] = t.build(part)
	}
	switch s.Form {
	case lang.BlockTerm:
		return catching(t.block(s.Block), t.returning)
	case lang.PairTerm:
		if parts[0].Effects.State == 2 {
			t.fail(s.Parts[0], "type", "the first term of a pair cannot be a modifier, but %s is %v", t.quote(s.Parts[0]), parts[0].Effects)
		}
		t.noCatcher("a term of a pair", s.Parts, parts)
		return pair(parts[0], parts[1])
	case lang.CopairTerm:
		t.noCatcher("the left case of a copair", s.Parts, parts[:1])
		return copair(parts[0], parts[1])
	}
	return t.named(s, parts)
}

func (t *theoremTyper) noCatcher(role string, written []*lang.TermSyntax, terms []*Term) {
	for i, term := range terms {
		if term.Effects.Exceptions == 2 {
			t.fail(written[i], "type", "%s cannot be a catcher, but %s is %v", role, t.quote(written[i]), term.Effects)
		}
	}
}

// composition reads div, mod and pow as code does: by their right operand.
func (t *theoremTyper) composition(s *lang.TermSyntax) *Term {
	var terms []*Term
	for _, part := range slices.Backward(s.Parts) {
		if len(terms) > 0 && t.binders[part.Name] == nil && isTotalAfter(part.Name, terms[len(terms)-1]) {
			terms = append(terms, operator(part.Name, product(intType, intType), intType))
		} else {
			terms = append(terms, t.build(part))
		}
	}
	return then(terms...)
}

// maxExponent keeps a power small enough to write out as a product.
const maxExponent = 1000

func isTotalAfter(name string, operands *Term) bool {
	last := func(t *Term) *Term {
		if t.Kind == Compose {
			return t.Parts[len(t.Parts)-1]
		}
		return t
	}
	if operands = last(operands); operands.Kind != Pair || last(operands.Parts[1]).Kind != Constant {
		return false
	}
	switch literal := last(operands.Parts[1]).Value; name {
	case "div", "mod":
		return value.Sign(literal) != 0
	case "pow":
		return value.Sign(literal) >= 0 && value.Cmp(literal, value.Int(maxExponent)) <= 0
	}
	return false
}

func (t *theoremTyper) named(s *lang.TermSyntax, parts []*Term) *Term {
	if b := t.binders[s.Name]; b != nil {
		return b
	}
	from, to := t.arrows[s].from.settled(), t.arrows[s].to.settled()
	switch s.Name {
	case "id":
		return identity(from)
	case "pi1":
		return first(from)
	case "pi2":
		return second(from)
	case "inl":
		return left(to)
	case "inr":
		return right(to)
	case "forget":
		return forget(from)
	case "empty":
		return empty(to)
	case "const":
		return t.expr(s.Constant)
	case "lookup":
		return lookup(t.location(s.Location))
	case "update":
		return update(t.location(s.Location))
	case "tag":
		return tag(t.exception(s.Exception), s.Span)
	case "untag":
		return untag(t.exception(s.Exception))
	case "throw":
		return throw(t.exception(s.Exception), to, s.Span)
	case "down":
		return down(parts[0])
	case "try":
		return try(parts[0], t.exception(s.Exception), parts[1])
	case "loop":
		t.noCatcher("a part of a loop", s.Parts, parts)
		return loop(parts[0], parts[1], &LoopSpec{})
	case "div", "mod":
		return t.partial(s.Name, identity(from), to, lang.DivByZero, s.Span)
	case "index", "store", "array":
		return t.partial(s.Name, identity(from), to, lang.IndexOutOfRange, s.Span)
	case "pow":
		t.fail(s, "type", "`pow` needs a literal exponent from 0 to %d, as in `pow o <f, const(2)>`", maxExponent)
	}
	return operator(s.Name, from, to)
}
