package lang

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/impexc/impexc/internal/textfile"
)

// The kinds of token. The Value of a token is its canonical spelling; how it
// was written is the source text of its span.
const (
	nameToken lexer.TokenType = iota + 1
	numberToken
	stringToken  // Value is the text that it stands for, after one `"`
	symbolToken  // a reserved word, an operator or punctuation
	commentToken // Value is as written
	badToken     // Value says what is wrong
	limitToken   // Value says which limit is passed
)

// newToken keeps the end of the span in Pos.Column. A participle token has no
// field for it, and Source works out columns when they are needed.
func newToken(kind lexer.TokenType, value string, span Span, line int) lexer.Token {
	return lexer.Token{Type: kind, Value: value, Pos: lexer.Position{Offset: span.Start, Column: span.End, Line: line}}
}

func spanOf(t *lexer.Token) Span { return Span{t.Pos.Offset, t.Pos.Column} }

// A scanner splits text into tokens, comments among them. It never fails:
// what it cannot take becomes a badToken or a limitToken.
type scanner struct {
	text     string
	offset   int
	line     int
	brackets int // how many are open
	tokens   int // how many were given
}

func newScanner(text string) *scanner { return &scanner{text: text, line: 1} }

func (s *scanner) next() lexer.Token {
	s.skipWhile(textfile.Blank)
	start, line := s.offset, s.line
	kind, value := s.scan()
	if s.tokens++; s.tokens > maxTokens && kind != lexer.EOF {
		kind, value = limitToken, fmt.Sprintf("the file has more than the limit of %d words and symbols", maxTokens)
	}
	token := newToken(kind, value, Span{start, s.offset}, line)
	if kind == limitToken {
		s.offset = len(s.text)
	}
	return token
}

func (s *scanner) scan() (lexer.TokenType, string) {
	rest := s.text[s.offset:]
	first, _ := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return lexer.EOF, ""
	case isNameStart(first):
		return s.word()
	case isDigit(first):
		return s.number()
	case strings.ContainsRune(`"“”„＂`, first):
		return s.string()
	case strings.HasPrefix(rest, "//"):
		return commentToken, s.skipWhile(func(r rune) bool { return !isLineBreak(r) })
	case strings.HasPrefix(rest, "/*"):
		return s.blockComment()
	}
	return s.symbol()
}

func (s *scanner) skipWhile(holds func(rune) bool) string {
	start := s.offset
	for s.offset < len(s.text) {
		r, size := utf8.DecodeRuneInString(s.text[s.offset:])
		if !holds(r) {
			break
		}
		if r == '\n' {
			s.line++
		}
		s.offset += size
	}
	return s.text[start:s.offset]
}

func (s *scanner) word() (lexer.TokenType, string) {
	word := textfile.Plain(s.skipWhile(isNamePart))
	if form, reserved := canonical()[word]; reserved {
		return symbolToken, form
	}
	return nameToken, word
}

func (s *scanner) number() (lexer.TokenType, string) {
	digits := textfile.Plain(s.skipWhile(func(r rune) bool { return isDigit(r) || textfile.Invisible(r) }))
	rest := s.text[s.offset:]
	if len(rest) > 1 && rest[0] == '.' && isDigit(rune(rest[1])) {
		s.offset++
		s.skipWhile(isDigit)
		return badToken, "there are no fractions: numbers are integers"
	}
	if after, _ := utf8.DecodeRuneInString(rest); isNameStart(after) {
		if kind, name := newScanner(rest).word(); kind == nameToken {
			s.word()
			return badToken, runOnNumber(digits, name)
		}
	}
	if len(digits) > maxDigits {
		return limitToken, fmt.Sprintf("this number has more than the limit of %d digits", maxDigits)
	}
	return numberToken, digits
}

var stringUnescapes = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\n`, "\n", `\t`, "\t")

func (s *scanner) string() (lexer.TokenType, string) {
	opener, size := utf8.DecodeRuneInString(s.text[s.offset:])
	s.offset += size
	closers := `"`
	if opener != '"' {
		closers = `"“”＂`
	}
	escaped := false
	body := s.skipWhile(func(r rune) bool {
		inside := r != '\n' && (escaped || !strings.ContainsRune(closers, r))
		escaped = r == '\\' && !escaped
		return inside
	})
	closer, size := utf8.DecodeRuneInString(s.text[s.offset:])
	if size == 0 || closer == '\n' {
		return badToken, "this string is not closed by a `\"` on its line"
	}
	s.offset += size
	return stringToken, `"` + stringUnescapes.Replace(body)
}

func (s *scanner) blockComment() (lexer.TokenType, string) {
	rest := s.text[s.offset:]
	body, _, closed := strings.Cut(rest[len("/*"):], "*/")
	if !closed {
		s.offset = len(s.text)
		return badToken, "this comment is never closed by `*/`"
	}
	comment := rest[:len(body)+len("/**/")]
	s.offset += len(comment)
	s.line += strings.Count(comment, "\n")
	return commentToken, comment
}

func (s *scanner) symbol() (lexer.TokenType, string) {
	rest := s.text[s.offset:]
	plain, ends := plainPrefix(rest)
	if strings.HasPrefix(plain, ">==") { // a pair's bracket, then a relation
		plain = ">"
	}
	for size := min(longestSymbol, len(plain)); size > 0; size-- {
		if form, ok := canonical()[plain[:size]]; ok {
			s.offset += ends[size]
			return s.nest(form)
		}
	}
	before, _ := utf8.DecodeLastRuneInString(s.text[:s.offset])
	r, size := utf8.DecodeRuneInString(rest)
	s.offset += size
	if r >= utf8.RuneSelf && strings.ContainsRune("âÂÃ", before) {
		return badToken, "this looks like a symbol in UTF-8 that was read as Windows-1252 and saved again; type it anew"
	}
	return badToken, strayCharacter(r)
}

// plainPrefix returns enough of text for any symbol, in plain characters. Its
// first n bytes stand for the first ends[n] of text.
func plainPrefix(text string) (plain string, ends [longestSymbol + utf8.UTFMax]int) {
	prefix := make([]byte, 0, len(ends))
	for at := 0; at < len(text) && len(prefix) < longestSymbol; {
		r, size := utf8.DecodeRuneInString(text[at:])
		if at > 0 && (r == ' ' || r == '\n') {
			break
		}
		at += size
		if !textfile.Invisible(r) {
			prefix = utf8.AppendRune(prefix, textfile.PlainRune(r))
			ends[len(prefix)] = at
		}
	}
	if strings.HasPrefix(text, string(prefix)) { // spares an allocation
		return text[:len(prefix)], ends
	}
	return string(prefix), ends
}

func (s *scanner) nest(symbol string) (lexer.TokenType, string) {
	switch symbol {
	case "(", "[", "{":
		if s.brackets++; s.brackets > maxNesting {
			return limitToken, tooDeep
		}
	case ")", "]", "}":
		s.brackets = max(s.brackets-1, 0)
	}
	return symbolToken, symbol
}

var tooDeep = fmt.Sprintf("this is nested deeper than the limit of %d levels", maxNesting)

func isDigit(r rune) bool     { return '0' <= r && r <= '9' || '０' <= r && r <= '９' }
func isPrime(r rune) bool     { return textfile.PlainRune(r) == '\'' }
func isNameStart(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func isNamePart(r rune) bool {
	return isNameStart(r) || unicode.IsDigit(r) || isPrime(r) || textfile.Invisible(r) || r >= utf8.RuneSelf && unicode.IsMark(r)
}

// isLineBreak also holds for the breaks of slides and word processors, so that
// a comment never swallows what looks like the next line.
func isLineBreak(r rune) bool {
	return r == '\n' || r == '\v' || r == '\u0085' || r == '\u2028' || r == '\u2029'
}
