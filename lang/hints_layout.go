package lang

import (
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/impexc/impexc/internal/textfile"
)

// This file finds the slips that only lines and indentation reveal. Neither
// has any bearing on what a program means.

// A missingEnd is a construct that seems to have taken another's end.
type missingEnd struct {
	at      Span
	message string
}

// noteIndentation suspects a construct whose end stands further left than
// the line that opened it.
func (p *parser) noteIndentation(opener, closer *lexer.Token) {
	if p.suspect != nil || opener.Pos.Line == closer.Pos.Line {
		return
	}
	if p.indentation(closer) < p.indentation(opener) {
		p.suspect = &missingEnd{spanOf(opener), fmt.Sprintf(
			"this %s has no `end`: going by the indentation, the one on line %d closes an outer block",
			p.quote(spanOf(opener)), closer.Pos.Line)}
	}
}

func (p *parser) indentation(t *lexer.Token) int {
	const deepest = 1000
	start := p.source.lineStarts[t.Pos.Line-1]
	line := p.source.Text[start:min(t.Pos.Offset, start+deepest)]
	return len(line) - len(strings.TrimLeft(line, " \t"))
}

func (p *parser) startsLine(t *lexer.Token) bool {
	return p.source.lineStarts[t.Pos.Line-1]+p.indentation(t) == t.Pos.Offset
}

// noteElseIf suspects an else that is followed by if, unless two ends stand
// where the inner if stops.
func (p *parser) noteElseIf(elseWord, next *lexer.Token) {
	if p.suspect != nil || !is(next, "if") || next.Pos.Line != elseWord.Pos.Line {
		return
	}
	if !p.at("end") || p.indentation(p.peek()) < p.indentation(elseWord) {
		p.suspect = &missingEnd{Span{elseWord.Pos.Offset, spanOf(next).End},
			"`else if` opens a second `if`, which needs an `end` of its own; write `elif` to go on with the first"}
	}
}

func (p *parser) reportMissingEnd(opener *lexer.Token) {
	switch {
	case p.at("else", "elif") && is(opener, "if"), p.at("catch", "finally") && is(opener, "try"):
		p.errorf(codeSyntax, spanOf(p.peek()), "%s cannot follow the last part of the %s of line %d; is an `end` missing?",
			p.quote(spanOf(p.peek())), p.quote(spanOf(opener)), opener.Pos.Line)
	case p.suspect != nil && p.suspect.at.Start > opener.Pos.Offset:
		p.errorf(codeSyntax, p.suspect.at, "%s", p.suspect.message)
	case p.peek().EOF():
		p.errorf(codeSyntax, spanOf(opener), "this %s is never closed: its `end` is missing", p.quote(spanOf(opener)))
	default:
		p.errorf(codeSyntax, spanOf(opener), "this %s needs its `end` before the %s on line %d",
			p.quote(spanOf(opener)), p.quote(spanOf(p.peek())), p.peek().Pos.Line)
	}
}

func (p *parser) strayCloser() string {
	closer := p.quote(spanOf(p.peek()))
	switch {
	case is(secondToken(p.tokens), ":="):
		return closer + " is a reserved word, so choose another name"
	case p.at("end"):
		return "this " + closer + " has nothing to close (a `function`, or an `if` inside an expression, takes none)"
	case p.at("catch", "finally"):
		return "this " + closer + " belongs to no `try`; the form is `try … catch E => … end`, with one `end`"
	}
	return "this " + closer + " belongs to no `if`; the form is `if … then … else … end`, with one `end`"
}

// mayBeDivision reports whether a line comment follows an operand and starts
// like the rest of an expression.
func mayBeDivision(before, comment *lexer.Token) bool {
	if before.Pos.Line != comment.Pos.Line || before.Type != nameToken && !is(before, ")", "]") {
		return false
	}
	return divisor(comment) != nil
}

// divisor returns the first operand in a comment, unless it reads as prose.
func divisor(comment *lexer.Token) *lexer.Token {
	text, ok := strings.CutPrefix(comment.Value, "//")
	if !ok {
		return nil
	}
	s := newScanner(text)
	first := s.next()
	for is(&first, "(") {
		first = s.next()
	}
	second := s.next()
	op, isOp := infixOps[second.Value]
	goesOn := isOp && (first.Type == numberToken || op.level() > compareLevel)
	ends := second.EOF() || second.Type == commentToken || is(&second, ";", ")", "]", "}", ",", "end", "then", "do")
	if (first.Type == numberToken || first.Type == nameToken) && (goesOn || ends) {
		return &first
	}
	return nil
}

// lostToDivision reports whether a comment inside a phrase may have swallowed
// the part of it that is missing.
func (p *parser) lostToDivision(first, found *lexer.Token) bool {
	return slices.ContainsFunc(p.divisions, func(comment lexer.Token) bool {
		return first.Pos.Offset < comment.Pos.Offset && comment.Pos.Line == p.previous().Pos.Line &&
			(found.EOF() || comment.Pos.Offset < found.Pos.Offset) && divisor(&comment).Type == numberToken
	})
}

// warnOfDivisions warns of comments whose text is a number, or a variable of
// the program, that the expression before them could be divided by.
func warnOfDivisions(report *reporter, program *Program, comments []lexer.Token) {
	if len(comments) == 0 {
		return
	}
	variables, integerEnds := map[string]bool{}, map[int]bool{}
	for _, unit := range program.units() {
		Inspect(unit, func(n Node) bool {
			if ref, ok := n.(*Ref); ok && ref.Of == intType {
				variables[ref.Var.Name] = true
			}
			if e, ok := n.(Expr); ok && e.Type() == intType {
				integerEnds[e.Where().End] = true
			}
			return true
		})
	}
	for _, comment := range comments {
		code := strings.TrimRightFunc(report.source.Text[:comment.Pos.Offset], textfile.Blank)
		afterInteger := integerEnds[len(code)] || integerEnds[len(strings.TrimRight(code, ") "))]
		if by := divisor(&comment); afterInteger && (by.Type == numberToken || variables[by.Value] || len(by.Value) == 1) {
			report.warn(codeCommentAsDivision, spanOf(&comment), "`//` starts a comment; to divide, write `/`")
		}
	}
}
