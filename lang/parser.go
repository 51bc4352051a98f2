package lang

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/impexc/impexc/internal/textfile"
)

// A parser builds the tree with names unresolved: each mention of a variable,
// exception or procedure points to a stand-in that has only a name and a span.
type parser struct {
	*reporter
	scanner *scanner
	tokens  *lexer.PeekingLexer // the current window
	scanned lexer.Token         // the last token that went into a window
	ahead   lexer.Token         // the token after it
	earlier lexer.Token         // the last token of the window before
	depth   int                 // blocks and terms that are open
	stopped bool                // an error has made the rest not worth reading

	windows []window // in use, with the current one last
	spare   []window
	given   int // tokens put into the current window
	shapes  shapes

	beforePhrase lexer.Token // the token before the phrase whose error is being worded

	written   map[Node]bool // variables and functions whose type is written
	divisions []lexer.Token // comments that may be meant as a division
	sightings sightings
	suspect   *missingEnd // the likeliest cause, should an end be missing
}

func newParser(report *reporter) *parser {
	p := &parser{reporter: report, scanner: newScanner(report.source.Text), written: map[Node]bool{}}
	p.shapes.roots = map[any]*shape{}
	p.scan()
	p.refill()
	return p
}

func (p *parser) scan() {
	for p.ahead = p.scanner.next(); p.ahead.Type == commentToken; p.ahead = p.scanner.next() {
		if mayBeDivision(&p.scanned, &p.ahead) {
			p.divisions = append(p.divisions, p.ahead)
		}
	}
	p.sightings.look(&p.scanned, &p.ahead)
	if p.ahead.EOF() { // Errors at the end of the file point at its last line of code.
		end := spanOf(&p.scanned).End
		p.ahead = newToken(lexer.EOF, "", Span{end, end}, p.scanned.Pos.Line)
	}
}

func (p *parser) peek() *lexer.Token {
	if p.tokens.Peek().EOF() && !p.scanned.EOF() {
		p.refill()
	}
	return p.tokens.Peek()
}

func (p *parser) take() *lexer.Token {
	p.peek()
	return p.tokens.Next()
}

func (p *parser) at(values ...string) bool { return is(p.peek(), values...) }

func (p *parser) accept(values ...string) bool {
	if !p.at(values...) {
		return false
	}
	p.take()
	return true
}

func (p *parser) expect(value string) {
	if !p.accept(value) {
		panic(expected(p.peek(), quoted(value)))
	}
}

func (p *parser) previous() *lexer.Token {
	if p.tokens.Cursor() == 0 {
		return &p.earlier
	}
	return previousToken(p.tokens)
}

// from returns the span from a token to the last one taken.
func (p *parser) from(first *lexer.Token) Span {
	return Span{first.Pos.Offset, spanOf(p.previous()).End}
}

func (p *parser) spelling(t *lexer.Token) string { return textfile.Plain(p.source.Excerpt(spanOf(t))) }

func (p *parser) done() bool { return p.stopped || p.full() || p.peek().EOF() }

// enter opens a level of nesting; its result closes it.
func (p *parser) enter() func() {
	if p.depth >= maxNesting {
		panic(limitError(p.peek(), tooDeep))
	}
	p.depth++
	return func() { p.depth-- }
}

// attempt runs parse. If that panics with a *syntaxError, attempt reports it
// and skips to where a command or declaration is likely to start.
func (p *parser) attempt(parse func()) (ok bool) {
	first := p.peek()
	before := *p.previous()
	defer func() {
		if ok {
			return
		}
		failure := recover()
		err, isSyntax := failure.(*syntaxError)
		if !isSyntax {
			panic(failure)
		}
		for !p.done() && p.peek().Pos.Offset < err.found.Pos.Offset {
			p.take()
		}
		if err.found.EOF() { // perhaps only of a window
			err.found = *p.peek()
		}
		p.beforePhrase = before
		p.report(err, first)
		if p.peek() == first {
			p.take()
		}
		p.skipPhrase(first)
	}()
	parse()
	return true
}

// skipPhrase skips the rest of the phrase that starts at first.
func (p *parser) skipPhrase(first *lexer.Token) {
	for !p.done() && !p.atCloser() && !p.atDecl() {
		next := p.peek()
		mayGoOn := next.Type == symbolToken && !is(next, "(") || p.indentation(next) > p.indentation(first)
		if next.Pos.Line > p.previous().Pos.Line && (p.atCommand() || !mayGoOn) {
			return
		}
		if is(p.take(), ";", "do", "then") {
			return
		}
	}
}

func (p *parser) atCloser() bool { return p.at("end", "elif", "else", "catch", "finally") }

func (p *parser) atDecl() bool {
	return p.at("exception", "var", "function", "proc", "lemma", "equiv", "theorem") ||
		p.at("ghost") && is(secondToken(p.tokens), "var")
}

func (p *parser) atCommand() bool {
	if p.peek().Type == nameToken {
		return is(secondToken(p.tokens), ":=", ",", "[", "(", "=")
	}
	return p.at("skip", "break", "continue", "return", "if", "while", "for", "throw", "try",
		"assert", "assume", "{", "read", "print", "ghost")
}

func is(t *lexer.Token, values ...string) bool { return slices.Contains(values, t.Value) }

func previousToken(tokens *lexer.PeekingLexer) *lexer.Token {
	return &tokens.Range(tokens.RawCursor()-1, tokens.RawCursor())[0]
}

func secondToken(tokens *lexer.PeekingLexer) *lexer.Token {
	ahead := *tokens
	ahead.Next()
	return ahead.Peek()
}

func spanOfAll(tokens []lexer.Token) Span {
	return Span{tokens[0].Pos.Offset, spanOf(&tokens[len(tokens)-1]).End}
}

func newVar(name *lexer.Token, kind VarKind) *Var {
	return &Var{Span: spanOf(name), Name: name.Value, Kind: kind}
}

func newException(name *lexer.Token) *Exception {
	return &Exception{Span: spanOf(name), Name: name.Value}
}

// A syntaxError is how the parser leaves a phrase that it cannot read.
type syntaxError struct {
	found    lexer.Token
	expected string // what should have stood there, if message is empty
	message  string
}

func expected(found *lexer.Token, what string) *syntaxError {
	return &syntaxError{found: *found, expected: what}
}

func mistake(at *lexer.Token, message string) *syntaxError {
	return &syntaxError{found: *at, message: message}
}

func limitError(at *lexer.Token, message string) *syntaxError {
	return &syntaxError{found: newToken(limitToken, message, spanOf(at), at.Pos.Line)}
}
