package lang

import (
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// This file recognises the habits of other languages, and of mathematics, by
// the tokens around a syntax error.

// A habit is a pattern with its advice. Each field lists what it matches, with
// spaces between, and an empty field matches anything. Besides its spelling, a
// token matches NAME or NUMBER if it is one.
type habit struct {
	first    string // the token that starts the phrase
	previous string // the token before the one found, on the same line
	found    string
	next     string // the token after the one found
	wanted   string // what was expected: a spelling, COMMAND, EXPRESSION, NAME or TYPE
	advice   string
}

const (
	ifForm       = "the form is `if b then … else … end`"
	whileForm    = "the form is `while b invariant I decreases m do … end`"
	tryForm      = "the form is `try … catch E => … end`"
	procForm     = "the form is `proc p(x: int) returns (r) requires P ensures Q do … end`"
	functionForm = "the form is `function f(x: int): int requires P := e`; for commands or `ensures`, declare a `proc`"
	printForm    = "the form is `print \"sum\", s`, with no brackets"
	readForm     = "the form is `read x`, a command for each integer"
	noDeclaring  = "variables need no declaration: just assign with `x := 0`"
	commentForm  = "a comment is written `// …` or `/* … */`"
	arrayForm    = "an array is written `[1, 2]` or `array(n, 0)`"
)

// habits are tried in order.
var habits = []habit{
	{wanted: ":=", found: "<", next: "-", advice: "assignment is `:=`"},
	{wanted: ":=", found: ":", next: "=", advice: "`:=` has no space in it"},
	{wanted: ":=", first: "NAME", found: ":", next: "int bool", advice: noDeclaring},

	{previous: "=", found: "< >", wanted: "EXPRESSION", advice: "write `<=` or `>=`"},
	{previous: "< >", found: "=", wanted: "EXPRESSION", advice: "`<=` and `>=` have no space in them"},
	{previous: "!= /", found: "=", wanted: "EXPRESSION", advice: "write `!=`"},
	{previous: "< >", found: "< >", wanted: "EXPRESSION", advice: "there are no shifts: multiply or divide by a power of 2"},
	{found: "=== is", wanted: "then do ) }", advice: "`==` compares"},
	{found: "AND And OR Or", advice: "write `and` and `or` in lower case"},
	{found: "in", wanted: "then do ) } COMMAND", advice: "to test a range, write `lo <= x < hi`"},
	{found: "|", wanted: "EXPRESSION", advice: "write `abs(x)`, or `len(a)` for a length"},
	{found: "|", wanted: "then do ) } COMMAND", advice: "write `||` for or, and `divides(d, n)` for divisibility"},
	{previous: "NUMBER )", found: "(", wanted: "then do ) } COMMAND", advice: "a product needs its `*`"},
	{previous: "NAME NUMBER )", found: "!", advice: "`!` negates what follows it; for a factorial, declare a `function`"},
	{found: "% mod", next: "(", wanted: "EXPRESSION", advice: "`mod` stands between its operands, as in `a mod m`"},
	{found: ",", wanted: "]", advice: "each index has its own brackets, as in `a[i][j]`"},
	{found: ": ..", wanted: "]", advice: "there are no slices: copy the elements in a loop"},
	{previous: "NAME NUMBER", found: "..", wanted: ",", advice: "a range is `lo..hi`, with no brackets, and stops before `hi`"},
	{previous: ",", found: "] )", advice: "leave out the last comma"},
	{previous: ":=", found: "{", advice: arrayForm},
	{first: "{", previous: "{", found: "}", advice: "an assertion that says nothing is `{ true }`"},
	{found: ",", wanted: "}", advice: "join conditions with `&&`"},

	{found: "read", wanted: "EXPRESSION", advice: readForm},
	{first: "read", found: "(", advice: readForm},
	{first: "print", found: ",", wanted: ")", advice: printForm},
	{first: "print", previous: "(", found: ")", advice: "an empty line is `print \"\"`"},
	{first: "throw catch throws exception", previous: "(", found: ")", advice: "an exception with no values has no brackets"},
	{first: "throw", wanted: "NAME", advice: "an exception has a name and may carry values, as in `throw Bad(3)`"},
	{first: "catch", wanted: "=> NAME", advice: "a handler is `catch E => …` or `catch E(v) => …`, and names one exception"},
	{previous: "try finally", found: ": do", advice: tryForm},
	{previous: "else", found: ": do then", advice: ifForm},

	{first: "if", found: "else", wanted: "then", advice: "a choice of values is `if b then x else y`"},
	{first: "if elif", found: ": do", wanted: "then", advice: ifForm},
	{first: "while", found: ";", next: "do invariant decreases", advice: "the clauses of a loop take no `;`"},
	{first: "while", found: ": then inv variant measure Invariant requires ensures", advice: whileForm},
	{found: "modifies", wanted: "do", advice: "there is no `modifies` clause: what a procedure writes is inferred"},
	{first: "proc lemma", found: ";", wanted: "do", advice: "the clauses of a contract take no `;`"},
	{previous: "int bool", found: "NAME", wanted: ")", advice: "a type follows its name, as in `x: int`"},
	{found: "nat", wanted: "TYPE", advice: "use `int`, and require that it is not negative"},
	{found: "array seq list List", wanted: "TYPE", advice: "an array of integers is `int[]`"},
	{first: "proc lemma", wanted: "(", advice: procForm},
	{first: "proc lemma", found: ": ==> return", wanted: "do", advice: procForm},
	{first: "function", found: "returns ensures do ==>", wanted: ":=", advice: functionForm},

	{found: "-", next: "-", wanted: "COMMAND", advice: commentForm},
	{found: "(", next: "*", wanted: "COMMAND", advice: commentForm},
	{found: ",", wanted: "COMMAND", advice: "commands are parted by `;`, and `read` and `assert` take one argument"},
}

var wantedKinds = map[string]string{aCommand: "COMMAND", anExpression: "EXPRESSION", aName: "NAME", aType: "TYPE"}

// habitHint returns the advice for the first habit that fits an error.
func (p *parser) habitHint(err *syntaxError, first *lexer.Token) string {
	wanted, isKind := wantedKinds[err.expected]
	if !isKind {
		wanted, _, _ = strings.Cut(strings.TrimPrefix(err.expected, "`"), "`")
	}
	found, previous, next := &err.found, p.previous(), secondToken(p.tokens)
	if at := p.tokens.RawCursor(); previous.Pos == found.Pos && at > 1 { // it was taken for an operand
		previous, next = &p.tokens.Range(at-2, at-1)[0], p.peek()
	}
	if previous.Pos.Line != found.Pos.Line {
		previous = &lexer.Token{}
	}
	for _, h := range habits {
		if fits(h.first, first) && fits(h.previous, previous) && fits(h.found, found) && fits(h.next, next) &&
			(h.wanted == "" || slices.Contains(strings.Fields(h.wanted), wanted)) {
			return h.advice
		}
	}
	return ""
}

func fits(pattern string, t *lexer.Token) bool {
	return pattern == "" || slices.ContainsFunc(strings.Fields(pattern), func(choice string) bool {
		return choice == t.Value || choice == "NAME" && t.Type == nameToken || choice == "NUMBER" && t.Type == numberToken
	})
}

// foreignWords advises on the words that start a command in other languages.
var foreignWords = map[string]string{
	"elseif": "write `elif`", "elsif": "write `elif`",
	"done": "write `end`", "endfor": "write `end`", "endtry": "write `end`", "wend": "write `end`",
	"raise": "write `throw`", "except": "write `catch`", "pass": "write `skip`",
	"procedure": "write `proc`", "def": "write `proc`", "method": "write `proc`", "void": "write `proc`",
	"func": "write `function`", "fun": "write `function`", "predicate": "write `function`",
	"write": "write `print`", "input": "write `read`",
	"int": noDeclaring, "bool": noDeclaring, "let": noDeclaring, "const": noDeclaring,
	"begin":  "commands need no `begin`, and a procedure's body starts with `do`",
	"repeat": "a loop is written `while … do … end`", "until": "a loop is written `while … do … end`",
	"switch": "write `if … elif … end`", "import": "a program is one file", "include": "a program is one file",
}

// foreignCallables advises on what other languages have built in.
var foreignCallables = map[string]string{
	"printf": printForm, "println": printForm, "puts": printForm, "write": printForm, "writeln": printForm,
	"input": readForm, "scanf": readForm, "readln": readForm,
	"length": "write `len(a)`", "size": "write `len(a)`",
	"pow":  "write `x^2`, or declare a `function` if the exponent varies",
	"exit": "`return` ends the main program",
}

// foreignExceptions gives the built-in exception for those of other languages.
var foreignExceptions = map[string]string{
	"ZeroDivisionError": "DivByZero", "DivisionByZero": "DivByZero", "Division_by_zero": "DivByZero", "ArithmeticException": "DivByZero",
	"IndexError": "IndexOutOfRange", "IndexOutOfBounds": "IndexOutOfRange", "EOFError": "EndOfInput", "EOF": "EndOfInput",
}
