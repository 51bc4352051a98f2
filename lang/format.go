package lang

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/alecthomas/participle/v2/lexer"
)

// Format returns the source of a program in the standard layout. Only white
// space changes: every word, symbol and comment stays as it was spelt, and
// formatting the result changes nothing.
//
// The result is read back, and compared with the source, before it is returned.
// An error means that it did not pass, as when it would be over a limit.
func Format(program *Program) (string, error) {
	source := program.Source
	atoms := atomsOf(source.Text)
	(&planner{atoms: atoms}).file()
	spaceDashes(source.Text, atoms)
	text := typeset(atoms)
	if text == source.Text {
		return text, nil
	}
	again, err := Parse(source.Path, []byte(text))
	if problems, ok := errors.AsType[Errors](err); ok {
		return "", fmt.Errorf("once formatted, the file would be refused: %s", problems[0].Message)
	}
	if !sameTokens(source.Text, again.Source.Text) { // on which alone the tree depends
		return "", errors.New("formatting would change more than white space")
	}
	return text, nil
}

// A lexeme is a token or a comment, with its place in the author's layout.
type lexeme struct {
	text     string // as spelt
	newlines int    // between the lexeme before and this one
	column   int    // in bytes, if it starts a line
}

// An atom is a token with all that stands between it and the token before.
// The last atom of a file is empty.
type atom struct {
	lexeme
	value    string // the canonical spelling
	isName   bool
	line     int
	span     Span
	comments []lexeme
	gap      gap
}

// sameTokens reports whether two texts have the same tokens and comments, spelt alike.
func sameTokens(a, b string) bool {
	for inA, inB := newScanner(a), newScanner(b); ; {
		x, y := inA.next(), inB.next()
		if same := spelt(a, &x) == spelt(b, &y); !same || x.EOF() {
			return same
		}
	}
}

func spelt(text string, token *lexer.Token) string {
	span := spanOf(token)
	return strings.TrimRightFunc(text[span.Start:span.End], unicode.IsSpace) // which only a comment can end in
}

func atomsOf(text string) []atom {
	count := 1 // spares a large file the copies of a growing slice
	for s := newScanner(text); s.next().Type != lexer.EOF; {
		count++
	}
	atoms := make([]atom, 0, count)
	var comments []lexeme
	s, end, line, afterLineComment := newScanner(text), 0, 0, false
	for {
		token := s.next()
		span := spanOf(&token)
		blank := text[end:span.Start]
		next := lexeme{
			text:     spelt(text, &token),
			newlines: strings.Count(blank, "\n"),
			column:   len(blank) - strings.LastIndexByte(blank, '\n'),
		}
		if afterLineComment { // which other characters than "\n" end too
			next.newlines = max(next.newlines, 1)
		}
		end, line = span.End, line+next.newlines
		afterLineComment = token.Type == commentToken && strings.HasPrefix(next.text, "//")
		if token.Type == commentToken {
			comments, line = append(comments, next), line+strings.Count(next.text, "\n")
			continue
		}
		atoms = append(atoms, atom{
			lexeme: next, value: token.Value, isName: token.Type == nameToken, line: line, span: span, comments: comments,
		})
		if comments = nil; token.Type == lexer.EOF {
			return atoms
		}
	}
}

// commentsBreak reports whether the comments before a have a line break
// before, between or after them. Such a break is kept.
func (a *atom) commentsBreak() bool {
	return len(a.comments) > 0 &&
		(a.newlines > 0 || slices.ContainsFunc(a.comments, func(c lexeme) bool { return c.newlines > 0 }))
}
