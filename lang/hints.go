package lang

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// This file words syntax errors, and recognises the typical slips behind them.

// What the parser may have expected, besides a certain word or symbol.
const (
	aName        = "a name"
	aType        = "a type (`int`, `bool`, `int[]`, …)"
	aCommand     = "a command"
	anExpression = "an expression"
)

// expectation words the first thing that participle says it expected.
func expectation(err *participle.UnexpectedTokenError) string {
	message := err.Message()
	_, rest, found := strings.Cut(message[max(strings.LastIndex(message, " (expected "), 0):], " (expected ")
	if !found {
		return aName
	}
	rest = strings.TrimLeft(rest, "(")
	if literal, ok := strings.CutPrefix(rest, `"`); ok {
		literal, _, _ = strings.Cut(literal, `"`)
		return quoted(strings.Replace(literal, "==>", "=>", 1))
	}
	switch production := strings.ToLower(rest); {
	case strings.HasPrefix(production, "expr"):
		return anExpression
	case strings.HasPrefix(production, "<number>"):
		return "a number"
	case strings.HasPrefix(production, "typesyntax"):
		return aType
	case strings.HasPrefix(production, "sumtype"), strings.HasPrefix(production, "producttype"), strings.HasPrefix(production, "basictype"):
		return "a type"
	}
	return aName
}

// report words an error in the phrase that starts at first. The parser stands
// at the token that was found.
func (p *parser) report(err *syntaxError, first *lexer.Token) {
	at := spanOf(&err.found)
	switch {
	case p.stopped:
	case err.found.Type == limitToken:
		p.errorf(codeLimit, at, "%s", err.found.Value)
		p.stopped = true
	case len(p.errors) > 0 && p.line(p.errors[len(p.errors)-1].Span) == err.found.Pos.Line:
		// A second error on a line is likely to follow from the first.
	case err.found.Type == badToken:
		p.errorf(codeSyntax, at, "%s", err.found.Value)
	case err.message != "":
		p.errorf(codeSyntax, at, "%s", err.message)
	default:
		p.reportUnexpected(err, first)
	}
}

func (p *parser) reportUnexpected(err *syntaxError, first *lexer.Token) {
	found, previous := &err.found, p.previous()
	at, what := spanOf(found), "the end of the file"
	if !found.EOF() {
		what = p.quote(at)
	}
	if err.expected == "`:=`" && previous == first && !is(&p.beforePhrase, "new") {
		if hint := commandHint(first, found); hint != "" {
			p.errorf(codeSyntax, spanOf(first), "%s does not start a command; %s", p.quote(spanOf(first)), hint)
			return
		}
	}
	if hint := p.leftoverHint(err, first); hint != "" {
		p.errorf(codeSyntax, spanOf(first), "unexpected %s; %s", p.quote(spanOf(first)), hint)
		return
	}
	message := "expected " + err.expected + ", found " + what
	if hint := p.hint(err, first); hint != "" {
		message += "; " + hint
	} else if found.Pos.Line > previous.Pos.Line && found.Pos.Offset != first.Pos.Offset {
		// What is missing belongs to the line before.
		at = Span{spanOf(previous).End, spanOf(previous).End}
		message = fmt.Sprintf("expected %s after %s, found %s on line %d", err.expected, p.quote(spanOf(previous)), what, found.Pos.Line)
	}
	p.errorf(codeSyntax, at, "%s", message)
}

// leftoverHint explains a word that was taken to start a command, but is more
// likely the rest of the command before it on its line.
func (p *parser) leftoverHint(err *syntaxError, first *lexer.Token) string {
	before := &p.beforePhrase
	if before.Pos.Line != first.Pos.Line {
		return ""
	}
	alone := p.previous() == first && (err.found.EOF() || err.found.Pos.Line > first.Pos.Line || is(&err.found, ";", "end"))
	switch {
	case is(before, "end") && is(first, "if", "while", "for", "try") && (alone || err.found.Pos.Line > first.Pos.Line):
		return "a block is closed by `end` alone"
	case first.Type != nameToken || err.expected != "`:=`":
		return ""
	case is(before, "new"):
		return arrayForm
	case is(first, "AND", "And", "OR", "Or"):
		return "write `and` and `or` in lower case"
	case alone && before.Type != symbolToken:
		return "an operator or a comma may be missing before it"
	}
	return ""
}

// bracesBeforeDo reports whether the next braces are followed by `do`.
func (p *parser) bracesBeforeDo() bool {
	ahead := newScanner(p.source.Text[p.peek().Pos.Offset:])
	for t := ahead.next(); !t.EOF() && !is(&t, ":="); t = ahead.next() {
		if is(&t, "}") {
			t = ahead.next()
			return is(&t, "do")
		}
	}
	return false
}

func (p *parser) hint(err *syntaxError, first *lexer.Token) string {
	found, wanted := &err.found, strings.Trim(err.expected, "`")
	opensBlock := wanted == "then" || wanted == "do"
	if advice := p.habitHint(err, first); advice != "" && !p.lostToDivision(first, found) {
		return advice
	}
	switch {
	case is(first, "while") && is(found, "{") && p.bracesBeforeDo():
		return "an invariant is written `invariant I`, with no braces"
	case is(found, "{") && (opensBlock || wanted == ":=" || wanted == "=>"),
		wanted == "}" && is(found, ":=", ";"),
		is(first, "{") && p.atCommand() && wanted == anExpression:
		p.stopped = true
		return "braces hold assertions only: blocks are written `if … then … end` and `while … do … end`"
	case p.lostToDivision(first, found):
		return "`//` starts a comment, and division is `/`"
	case wanted == ":=" && is(found, "=", "=="):
		return "write `:=` here, as `=` compares"
	case wanted == ":=" && is(found, "+", "-", "*", "/", "%", "mod") && first.Type == nameToken:
		return "a variable is changed by " + quoted(fmt.Sprintf("%s := %[1]s %s …", first.Value, found.Value))
	case is(found, ":=") && (opensBlock || wanted == ")") && found.Pos.Line == first.Pos.Line:
		return "`:=` assigns, and `==` compares"
	case is(first, "for") && (opensBlock || wanted == "in" || wanted == ".." || wanted == aName):
		return "the form is `for i in lo..hi do … end`, which stops before `hi` and needs no `decreases`"
	case wanted == "::":
		return "the form is `forall i in lo..hi :: P`"
	case wanted == "else":
		return "an `if` inside an expression always has an `else`"
	case wanted == aCommand && is(found, ":=") && p.previous().Type == nameToken:
		if !p.startsLine(p.previous()) {
			return "commands are parted by `;`, and two variables are assigned at once by `x, y := 1, 2`"
		}
		return "the name before it was read as part of the command before, which may be incomplete"
	case wanted == aCommand:
		return misplacedWords[found.Value]
	case p.isReservedAsName(found, wanted):
		return "that is a reserved word, so choose another name"
	}
	return ""
}

var misplacedWords = map[string]string{
	"var":       "variables need no declaration: just assign with `x := 0` (`var` declares globals, outside all blocks)",
	"invariant": "an invariant stands between the loop's condition and its `do`",
	"decreases": "a measure stands before the `do` of a loop or procedure",
	"requires":  "the main program's precondition is a leading `{ P }`, and a procedure's stands before its `do`",
	"ensures":   "the main program's postcondition is a trailing `{ Q }`, and a procedure's stands before its `do`",
	"do":        "a loop is written `while … do … end`",
}

func (p *parser) isReservedAsName(found *lexer.Token, wanted string) bool {
	initial, _ := utf8.DecodeRuneInString(p.spelling(found))
	if found.Type != symbolToken || !isNameStart(initial) {
		return false
	}
	next := secondToken(p.tokens)
	switch {
	case wanted == anExpression:
		return found.Pos.Line == p.previous().Pos.Line && !is(found, "then", "do", "else", "end")
	case wanted == aName, wanted == ")" && is(p.previous(), "("):
		return is(next, ":=", ",", ")", ":") || found.Pos.Line == p.previous().Pos.Line && !is(found, "do", "end")
	}
	return false
}

// commandHint explains a name that starts a command and is not followed by `:=`.
func commandHint(name, next *lexer.Token) string {
	if next.Type == symbolToken && is(next, "=", "==", "+", "-", "*", "/", "%", "mod", ":") {
		return ""
	}
	if advice, ok := foreignWords[strings.ToLower(name.Value)]; ok {
		return advice
	}
	return strings.TrimPrefix(didYouMean(name.Value, slices.Values(commandWords)), "; ")
}

var commandWords = strings.Fields(`skip break continue return if elif else while for throw try catch finally end
	assert assume read print ghost exception var function proc lemma equiv theorem`)

func (p *parser) checkNoReturnValue(keyword *lexer.Token) {
	const advice = "`return` takes no value; assign to a result named in `returns (r)`, as in `r := x; return`"
	next := p.peek()
	switch {
	case next.Pos.Line != keyword.Pos.Line || !startsExpr(next):
	case !p.atCommand():
		panic(mistake(next, advice))
	case next.Type == nameToken:
		p.warn(codeUnreachable, spanOf(next), "this never runs: "+advice)
	}
}

// runOnNumber explains digits that are followed at once by a name.
func runOnNumber(digits, name string) string {
	switch rest := strings.TrimLeft(name, "0123456789_"); {
	case rest == "":
		return "a number is decimal digits, with nothing between them"
	case len(name) > 1 && strings.ContainsRune("eE", rune(name[0])) && strings.Trim(name[1:], "0123456789") == "":
		return "a number is decimal digits; write " + quoted(digits+" * 10^"+name[1:])
	case strings.IndexFunc(name, isOffLine) == 0, strings.HasPrefix(name, circumflex):
		return powerForm
	case digits == "0" && len(name) > 1 && strings.ContainsRune("xXbo", rune(name[0])):
		return "numbers are written in decimal only"
	}
	return "a number runs into a name: numbers are decimal digits, and a product is written " + quoted(digits+" * "+name)
}

func strayCharacter(r rune) string {
	switch {
	case r == '\x1B':
		return "unexpected control character U+001B; leave out the terminal's colour codes"
	case r == '`':
		return "unexpected backquote; leave out the Markdown around the program"
	case '₀' <= r && r <= '₉':
		return fmt.Sprintf("unexpected `%c`; write a name as `x1`, or an element as `x[1]`", r)
	case r == utf8.RuneError:
		return "this character was lost when the file was saved; type it again and save as UTF-8"
	case r == '?':
		return "unexpected `?`; a choice of values is `if b then x else y`, and a symbol may turn into `?` unless saved as UTF-8"
	case r == '#':
		return "unexpected `#`; a comment starts with `//`"
	case r == '&':
		return "unexpected `&`; write `&&` or `and`"
	case r == '.' || r == '…':
		return fmt.Sprintf("unexpected `%c`; a range is `lo..hi`, arrays have `len(a)` and `append(a, v)`, and a quantifier's body follows `::`", r)
	case r == '←':
		return "unexpected `←`; assignment is `:=`"
	case isPrime(r) || r == '‘':
		return fmt.Sprintf("unexpected `%c`; a string stands between double quotes", r)
	case strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", r):
		return fmt.Sprintf("unexpected `%c`; a power is written `x^2`", r)
	case unicode.Is(unicode.Co, r):
		return fmt.Sprintf("unexpected character %U, which belongs to a symbol font; type the symbol again", r)
	case !unicode.IsGraphic(r):
		return fmt.Sprintf("unexpected control character %U", r)
	case r >= utf8.RuneSelf:
		return fmt.Sprintf("unexpected character `%c` (%U)", r, r)
	}
	return fmt.Sprintf("unexpected character `%c`", r)
}

// didYouMean returns a clause that offers the candidate nearest to a name, or
// nothing if none is near.
func didYouMean(name string, candidates iter.Seq[string]) string {
	const longest = 60
	typed := []rune(strings.ToLower(name))
	if len(typed) > longest {
		return ""
	}
	best, least := "", min(len(typed)/3, 2)+1
	for candidate := range candidates {
		if candidate == name || len(candidate) > longest || len(candidate) < len(typed)-least {
			continue
		}
		distance := editDistance(typed, []rune(strings.ToLower(candidate)))
		if distance < least || distance == least && candidate < best {
			best, least = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + quoted(best) + "?"
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b []rune) int {
	before, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		before, above, row = above, row, before
		row[0] = i + 1
		for j := range b {
			row[j+1] = min(above[j], above[j+1], row[j]) + 1
			if a[i] == b[j] {
				row[j+1] = above[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
