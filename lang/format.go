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
	atoms := atomsOf(program.Source.Text)
	(&planner{atoms: atoms}).file()
	text := typeset(atoms)
	if text == program.Source.Text {
		return text, nil
	}
	again, err := Parse(program.Source.Path, []byte(text))
	if problems, ok := errors.AsType[Errors](err); ok {
		return "", fmt.Errorf("once formatted, the file would be refused: %s", problems[0].Message)
	}
	// The tree depends on nothing but the tokens.
	if !slices.EqualFunc(atoms, atomsOf(again.Source.Text), sameAtom) {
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
	comments []lexeme
	gap      gap
}

func sameAtom(a, b atom) bool {
	return a.text == b.text && slices.EqualFunc(a.comments, b.comments, func(c, d lexeme) bool { return c.text == d.text })
}

func atomsOf(text string) []atom {
	var atoms []atom
	var comments []lexeme
	s, end, line, afterLineComment := newScanner(text), 0, 0, false
	for {
		token := s.next()
		span := spanOf(&token)
		blank := text[end:span.Start]
		next := lexeme{
			text:     text[span.Start:span.End],
			newlines: strings.Count(blank, "\n"),
			column:   len(blank) - strings.LastIndexByte(blank, '\n'),
		}
		if afterLineComment { // which other characters than "\n" end too
			next.newlines = max(next.newlines, 1)
		}
		end, line = span.End, line+next.newlines
		afterLineComment = token.Type == commentToken && strings.HasPrefix(next.text, "//")
		if token.Type == commentToken {
			next.text = strings.TrimRightFunc(next.text, unicode.IsSpace)
			comments, line = append(comments, next), line+strings.Count(next.text, "\n")
			continue
		}
		atoms = append(atoms, atom{
			lexeme: next, value: token.Value, isName: token.Type == nameToken, line: line, comments: comments,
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
