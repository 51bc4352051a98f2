package lang

import (
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
)

func (p *parser) theorem() *Theorem {
	first := p.peek()
	head := theoremPhrase.parse(p)
	t := &Theorem{Name: head.Name.Value, NameSpan: spanOf(&head.Name)}
	for _, binder := range head.Binders {
		t.Binders = append(t.Binders, binder.tree())
	}
	for p.accept("given") {
		t.Givens = append(t.Givens, p.equation())
	}
	p.expect(":")
	t.Claim = p.equation()
	if p.atContextual("proof") {
		t.Proof = p.proof()
	}
	t.Span = p.from(first)
	return t
}

// atContextual reports whether a word that is not reserved comes next, other
// than as the start of an assignment of the main program.
func (p *parser) atContextual(word string) bool {
	return p.at(word) && !is(secondToken(p.tokens), ":=", ",")
}

func (s *binderSyntax) tree() *TermBinder {
	if _, taken := termArguments[s.Name.Value]; taken {
		panic(mistake(&s.Name, quoted(s.Name.Value)+" is a built-in term; give the binder another name"))
	}
	if len(s.Tokens) > 4*maxNesting {
		panic(limitError(&s.Name, tooDeep))
	}
	return &TermBinder{
		Span: spanOfAll(s.Tokens), Name: s.Name.Value, From: s.From.tree(), To: s.To.tree(),
		State: decoration(&s.State), Exceptions: decoration(&s.Exceptions),
	}
}

func decoration(number *lexer.Token) int {
	if !is(number, "0", "1", "2") {
		panic(mistake(number, "each part of a decoration is 0, 1 or 2"))
	}
	return int(number.Value[0] - '0')
}

func (s sumType) tree() *TermType     { return foldTypes("+", s.Parts) }
func (s productType) tree() *TermType { return foldTypes("*", s.Parts) }

func (s basicType) tree() *TermType {
	t := &TermType{Name: s.Name.Value}
	switch {
	case s.Inner != nil:
		t = s.Inner.tree()
	case t.Name == "V" && s.Exception != nil:
		t.Exception = newException(&s.Exception.Token)
	case t.Name == "V" || s.Exception != nil:
		panic(mistake(&s.Tokens[0], "the type of the values of an exception `T` is written `V(T)`"))
	}
	t.Span = spanOfAll(s.Tokens)
	return t
}

// foldTypes groups to the left.
func foldTypes[S interface{ tree() *TermType }](operator string, parts []S) *TermType {
	t := parts[0].tree()
	for _, part := range parts[1:] {
		right := part.tree()
		t = &TermType{Span: Span{t.Start, right.End}, Name: operator, Parts: []*TermType{t, right}}
	}
	return t
}

func (p *parser) equation() *Equation {
	first := p.peek()
	e := &Equation{Left: p.term(), Relation: p.relation(), Right: p.term()}
	e.Span = p.from(first)
	return e
}

func (p *parser) proof() *Proof {
	first := p.take()
	proof := &Proof{First: p.term()}
	for !p.accept("end") {
		start := p.peek()
		if _, ok := relations[start.Value]; !ok {
			panic(expected(start, "another step, such as `=== term by rule`, or the `end` of the proof"))
		}
		step := &ProofStep{Relation: p.relation(), Term: p.term()}
		p.expect("by")
		step.Rule = p.anyWord("the name of a rule")
		if p.accept("(") {
			for more := true; more; more = p.accept(",") {
				step.Premises = append(step.Premises, p.anyWord("the name of a premise"))
			}
			p.expect(")")
		}
		step.Span = p.from(start)
		proof.Steps = append(proof.Steps, step)
	}
	proof.Span = p.from(first)
	return proof
}

// anyWord takes a name, or a reserved word that a term or rule may be called.
func (p *parser) anyWord(what string) string {
	token := p.peek()
	spelling := p.spelling(token)
	initial, _ := utf8.DecodeRuneInString(spelling)
	switch {
	case token.Type == nameToken:
		return p.take().Value
	case isNameStart(initial) && p.accept("throw", "try", "&&", "||", "!", "/", "mod"):
		return strings.ToLower(spelling)
	}
	panic(expected(token, what))
}

func (p *parser) term() *TermSyntax {
	defer p.enter()()
	first := p.peek()
	parts := []*TermSyntax{p.basicTerm()}
	for p.at("∘") || p.atContextual("o") {
		p.take()
		parts = append(parts, p.basicTerm())
	}
	if len(parts) == 1 {
		return parts[0]
	}
	if len(parts) > maxExprDepth {
		panic(limitError(first, exprTooDeep))
	}
	return &TermSyntax{Span: p.from(first), Form: ComposeTerm, Parts: parts}
}

func (p *parser) basicTerm() *TermSyntax {
	first := p.peek()
	t := &TermSyntax{}
	switch {
	case p.accept("("):
		inner := p.term()
		p.expect(")")
		return inner
	case p.accept("<"):
		t.Form, t.Parts = PairTerm, p.twoTerms(",", ">")
	case p.accept("⟨"):
		t.Form, t.Parts = PairTerm, p.twoTerms(",", "⟩")
	case p.accept("["):
		t.Form, t.Parts = CopairTerm, p.twoTerms("|", "]")
	case p.accept("do"):
		t.Form, t.Block = BlockTerm, p.block(first)
	default:
		t.Name = p.anyWord("a term")
		p.termArguments(t)
	}
	t.Span = p.from(first)
	return t
}

func (p *parser) twoTerms(separator, closer string) []*TermSyntax {
	left := p.term()
	p.expect(separator)
	right := p.term()
	p.expect(closer)
	return []*TermSyntax{left, right}
}

// An argumentKind is something that stands in the parentheses of a term.
type argumentKind int

const (
	termArgument argumentKind = iota
	locationArgument
	exceptionArgument
	constantArgument
)

var termArguments = map[string][]argumentKind{
	"lookup": {locationArgument}, "update": {locationArgument},
	"tag": {exceptionArgument}, "untag": {exceptionArgument}, "throw": {exceptionArgument},
	"const": {constantArgument},
	"down":  {termArgument}, "loop": {termArgument, termArgument},
	"try": {termArgument, exceptionArgument, termArgument},
}

func (p *parser) termArguments(t *TermSyntax) {
	kinds, takesSome := termArguments[t.Name]
	if !takesSome {
		if p.at("(") {
			panic(mistake(p.peek(), quoted(t.Name)+" takes no arguments; terms are composed with `o`"))
		}
		return
	}
	p.expect("(")
	for i, kind := range kinds {
		if i > 0 {
			p.expect(",")
		}
		switch kind {
		case termArgument:
			t.Parts = append(t.Parts, p.term())
		case locationArgument:
			t.Location = newVar(p.name(), StateVar)
		case exceptionArgument:
			t.Exception = newException(p.name())
		case constantArgument:
			t.Constant = p.constant()
		}
	}
	p.expect(")")
}

func (p *parser) name() *lexer.Token {
	if p.peek().Type != nameToken {
		panic(expected(p.peek(), aName))
	}
	return p.take()
}

func (p *parser) constant() Expr {
	first := p.peek()
	if p.accept("true", "false") {
		return &BoolLit{Typed: Typed{p.from(first), boolType}, Value: first.Value == "true"}
	}
	negative := p.accept("-")
	if p.peek().Type != numberToken {
		panic(expected(p.peek(), "an integer, `true` or `false`"))
	}
	value := parseInt(p.take().Value)
	if negative {
		value.Neg(value)
	}
	return &IntLit{Typed: Typed{p.from(first), intType}, Value: value}
}
