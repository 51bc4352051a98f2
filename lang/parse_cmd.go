package lang

import (
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// cmds reads commands up to a word that none can start with.
func (p *parser) cmds() []Cmd {
	var cmds []Cmd
	for held := len(p.windows); !p.done() && !p.atCloser() && !p.at("throws"); p.recycle(held) {
		if p.atDecl() && (p.depth == 0 || !p.at("var", "ghost")) {
			break
		}
		if !p.accept(";") {
			p.attempt(func() { cmds = append(cmds, p.cmd()) })
		}
	}
	return cmds
}

// body reads the commands inside a construct.
func (p *parser) body() []Cmd {
	defer p.enter()()
	return p.cmds()
}

// block reads the rest of a construct whose head has been read.
func (p *parser) block(opener *lexer.Token) []Cmd {
	cmds := p.body()
	p.end(opener)
	return cmds
}

func (p *parser) end(opener *lexer.Token) {
	for !p.at("end") {
		if len(p.errors) == 0 && !p.stopped { // After an error, blocks may be out of step.
			p.reportMissingEnd(opener)
		}
		if p.done() || !p.atCloser() {
			return
		}
		p.skipPhrase(p.take())
		p.body()
	}
	closer := p.take()
	p.noteIndentation(opener, closer)
	allowed, special := closes[strings.ToLower(p.spelling(closer))]
	if special && !slices.Contains(allowed, opener.Value) && len(p.errors) == 0 {
		p.errorf(codeSyntax, spanOf(closer), "%s cannot close the %s of line %d, which needs its own `end`",
			p.quote(spanOf(closer)), p.quote(spanOf(opener)), opener.Pos.Line)
	}
}

func (p *parser) cmd() Cmd {
	first := p.peek()
	if first.Type == nameToken {
		return p.assignOrCall()
	}
	if is(secondToken(p.tokens), ":=") {
		panic(expected(first, aName))
	}
	switch first.Value {
	case "if":
		return p.conditional()
	case "while":
		return p.while()
	case "for":
		return p.forLoop()
	case "try":
		return p.try()
	case "ghost":
		defer p.enter()()
		p.take()
		inner := p.cmd()
		return &Ghost{Span: p.from(first), Cmd: inner}
	}
	return p.simpleCmd()
}

func (p *parser) simpleCmd() Cmd {
	first := p.peek()
	switch first.Value {
	case "skip":
		return &Skip{spanOf(p.take())}
	case "break":
		return &Break{spanOf(p.take())}
	case "continue":
		return &Continue{spanOf(p.take())}
	case "return":
		p.take()
		p.checkNoReturnValue(first)
		return &Return{spanOf(first)}
	case "throw":
		syntax := throwPhrase.parse(p)
		return &Throw{Span: p.from(first), Exception: newException(&syntax.Name), Args: syntax.Args}
	case "assert", "{":
		syntax := claimPhrase.parse(p)
		return &Assert{Span: p.from(first), Cond: syntax.Cond}
	case "assume":
		syntax := claimPhrase.parse(p)
		return &Assume{Span: p.from(first), Cond: syntax.Cond}
	case "read":
		syntax := readPhrase.parse(p)
		return &Read{Span: p.from(first), Target: syntax.Target.tree()}
	case "print":
		syntax := printPhrase.parse(p)
		return &Print{Span: p.from(first), Args: syntax.Args}
	}
	panic(expected(first, aCommand))
}

func (p *parser) assignOrCall() Cmd {
	first := p.peek()
	if is(secondToken(p.tokens), "(") {
		syntax := callPhrase.parse(p)
		return &Call{Span: p.from(first), Proc: &Proc{Name: first.Value}, NameSpan: spanOf(first), Args: syntax.Args}
	}
	syntax := assignPhrase.parse(p)
	if len(syntax.Targets) > maxNames {
		panic(limitError(first, fmt.Sprintf("this assignment has more than the limit of %d targets", maxNames)))
	}
	assign := &Assign{Span: p.from(first), Values: syntax.Values}
	for _, target := range syntax.Targets {
		assign.Targets = append(assign.Targets, target.tree())
	}
	return assign
}

func (s *targetSyntax) tree() *Target {
	return &Target{Span: spanOfAll(s.Tokens), Var: newVar(&s.Name, StateVar), Indices: s.Indices}
}

func (p *parser) conditional() *If {
	first := p.peek()
	c := &If{}
	for len(c.Arms) == 0 || !p.done() && p.at("elif") {
		start, arm := p.peek(), &Arm{}
		p.attempt(func() { arm.Cond = armPhrase.parse(p).Cond })
		arm.Body = p.body()
		arm.Span = p.from(start)
		c.Arms = append(c.Arms, arm)
	}
	if p.accept("else") {
		elseWord, next := p.previous(), p.peek()
		c.Else = p.body()
		p.noteElseIf(elseWord, next)
	}
	p.end(first)
	c.Span = p.from(first)
	return c
}

func (p *parser) while() *While {
	first := p.peek()
	c := &While{}
	p.attempt(func() {
		head := whilePhrase.parse(p)
		c.Cond, c.Invariants, c.Decreases, c.Do = head.Cond, head.Invariants, p.measure(head.Measures), spanOf(&head.Do)
	})
	c.Body = p.block(first)
	c.Span = p.from(first)
	return c
}

func (p *parser) forLoop() *For {
	first := p.peek()
	c := &For{}
	p.attempt(func() {
		head := forPhrase.parse(p)
		c.Var, c.Lo, c.Hi = newVar(&head.Name, BoundVar), head.Lo, head.Hi
		c.Invariants, c.Do = head.Invariants, spanOf(&head.Do)
	})
	c.Body = p.block(first)
	c.Span = p.from(first)
	return c
}

func (p *parser) try() *Try {
	first := p.take()
	c := &Try{Body: p.body()}
	for !p.done() && p.at("catch") {
		start, handler := p.peek(), &Handler{}
		p.attempt(func() {
			pattern := catchPhrase.parse(p).Pattern
			handler.Exception, handler.Binds = newException(&pattern.Name), newVars(pattern.Binds, BoundVar)
		})
		handler.Body = p.body()
		handler.Span = p.from(start)
		c.Handlers = append(c.Handlers, handler)
	}
	if p.accept("finally") {
		c.Finally = p.body()
	}
	p.end(first)
	c.Span = p.from(first)
	return c
}
