package lang

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
	"golang.org/x/text/unicode/norm"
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
	s.skipWhile(isSpace)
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
	case strings.ContainsRune(`"“”„`, first):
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
	word := clean(s.skipWhile(isNamePart))
	if form, reserved := canonical()[word]; reserved {
		return symbolToken, form
	}
	return nameToken, word
}

func (s *scanner) number() (lexer.TokenType, string) {
	digits := clean(s.skipWhile(func(r rune) bool { return isDigit(r) || isInvisible(r) }))
	rest := s.text[s.offset:]
	if len(rest) > 1 && rest[0] == '.' && isDigit(rune(rest[1])) {
		s.offset++
		s.skipWhile(isDigit)
		return badToken, "there are no fractions: numbers are integers"
	}
	if after, _ := utf8.DecodeRuneInString(rest); isNameStart(after) {
		if kind, name := newScanner(rest).word(); kind == nameToken {
			s.word()
			return badToken, "a number runs into a name: numbers are decimal digits, and a product is written " + quoted(digits+" * "+name)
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
		closers = `"“”`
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
	size := min(longestSymbol, len(rest))
	if strings.HasPrefix(rest, ">==") { // a pair's bracket, then a relation
		size = 1
	}
	for ; size > 0; size-- {
		if form, ok := canonical()[rest[:size]]; ok {
			s.offset += size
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

// clean makes words that look the same be the same.
func clean(word string) string {
	if utf8.RuneCountInString(word) == len(word) {
		return word
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case isInvisible(r):
			return -1
		case isPrime(r):
			return '\''
		}
		return r
	}, word))
}

func isDigit(r rune) bool     { return '0' <= r && r <= '9' }
func isPrime(r rune) bool     { return r == '\'' || r == '’' || r == '′' }
func isNameStart(r rune) bool { return r == '_' || unicode.IsLetter(r) }
func isSpace(r rune) bool     { return unicode.IsSpace(r) || isInvisible(r) }

func isNamePart(r rune) bool {
	return isNameStart(r) || unicode.IsDigit(r) || isPrime(r) || isInvisible(r) || r >= utf8.RuneSelf && unicode.IsMark(r)
}

// isLineBreak also holds for the breaks of slides and word processors, so that
// a comment never swallows what looks like the next line.
func isLineBreak(r rune) bool {
	return r == '\n' || r == '\v' || r == '\u0085' || r == '\u2028' || r == '\u2029'
}

// isInvisible holds for characters of no width, such as joiners and soft hyphens.
func isInvisible(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r) }
