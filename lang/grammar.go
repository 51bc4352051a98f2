package lang

import (
	"errors"
	"io"

	"github.com/alecthomas/participle/v2/lexer"
)

// This file is the participle grammar. Its unit is the phrase: a simple
// command, or the head of a declaration or block. The parser picks a phrase by
// its first word and nests the blocks, so that it can go on after an error,
// holds few tokens at a time, and builds only the phrases that a file uses.
// An Expr is read by parseExpr.
//
// So that phrases of one shape are alike, none may need backtracking, and a
// name or number is captured as a lexer.Token, never as a string.

// contextualWords are the words of this grammar that are not reserved.
var contextualWords = []string{"int", "bool", "cmd", "observe"}

type word struct {
	Token lexer.Token `parser:"@Name"`
}

type typeSyntax struct {
	Base     lexer.Token `parser:"@('int' | 'bool' | 'cmd')"`
	Brackets []string    `parser:"(@'[' ']')*"`
}

type paramSyntax struct {
	Name lexer.Token `parser:"@Name"`
	Type *typeSyntax `parser:"(':' @@)?"`
}

type measureSyntax struct {
	Tokens []lexer.Token
	Parts  []Expr `parser:"'decreases' @@ (',' @@)*"`
}

type patternSyntax struct {
	Name  lexer.Token `parser:"@Name"`
	Binds []word      `parser:"('(' @@ (',' @@)* ')')?"`
}

type throwsSyntax struct {
	Tokens  []lexer.Token
	Pattern patternSyntax `parser:"'throws' @@"`
	Cond    Expr          `parser:"('==>' @@)?"`
}

type exceptionSyntax struct {
	Name    lexer.Token  `parser:"'exception' @Name"`
	Payload []typeSyntax `parser:"('(' @@ (',' @@)* ')')?"`
}

type varSyntax struct {
	Ghost bool          `parser:"@'ghost'? 'var'"`
	Vars  []paramSyntax `parser:"@@ (',' @@)*"`
}

type functionSyntax struct {
	Name     lexer.Token     `parser:"'function' @Name"`
	Params   []paramSyntax   `parser:"'(' (@@ (',' @@)*)? ')'"`
	Result   *typeSyntax     `parser:"(':' @@)?"`
	Requires []Expr          `parser:"( 'requires' @@"`
	Measures []measureSyntax `parser:"| @@ )*"`
	Body     Expr            `parser:"':=' @@"`
}

type procHead struct {
	Lemma    bool            `parser:"('proc' | @'lemma')"`
	Name     lexer.Token     `parser:"@Name"`
	Params   []paramSyntax   `parser:"'(' (@@ (',' @@)*)? ')'"`
	Results  []paramSyntax   `parser:"('returns' '(' @@ (',' @@)* ')')?"`
	Requires []Expr          `parser:"( 'requires' @@"`
	Ensures  []Expr          `parser:"| 'ensures' @@"`
	Throws   []throwsSyntax  `parser:"| @@"`
	Measures []measureSyntax `parser:"| @@ )* 'do'"`
}

type equivHead struct {
	Name     lexer.Token   `parser:"'equiv' @Name"`
	Params   []paramSyntax `parser:"('(' (@@ (',' @@)*)? ')')?"`
	Requires []Expr        `parser:"( 'requires' @@"`
	Observe  []word        `parser:"| 'observe' @@ (',' @@)* )* 'do'"`
}

type theoremHead struct {
	Name    lexer.Token    `parser:"'theorem' @Name"`
	Binders []binderSyntax `parser:"('(' (@@ (',' @@)*)? ')')?"`
}

type binderSyntax struct {
	Tokens     []lexer.Token
	Name       lexer.Token `parser:"@Name ':'"`
	From       sumType     `parser:"@@ '==>'"`
	To         sumType     `parser:"@@ '@'"`
	State      lexer.Token `parser:"'(' @Number ','"`
	Exceptions lexer.Token `parser:"@Number ')'"`
}

type sumType struct {
	Parts []productType `parser:"@@ ('+' @@)*"`
}

type productType struct {
	Parts []basicType `parser:"@@ ('*' @@)*"`
}

type basicType struct {
	Tokens    []lexer.Token
	Inner     *sumType    `parser:"  '(' @@ ')'"`
	Name      lexer.Token `parser:"| @Name"`
	Exception *word       `parser:"  ('(' @@ ')')?"`
}

type targetSyntax struct {
	Tokens  []lexer.Token
	Name    lexer.Token `parser:"@Name"`
	Indices []Expr      `parser:"('[' @@ ']')*"`
}

type assignSyntax struct {
	Targets []targetSyntax `parser:"@@ (',' @@)*"`
	Values  []Expr         `parser:"':=' @@ (',' @@)*"`
}

type callSyntax struct {
	Name lexer.Token `parser:"@Name"`
	Args []Expr      `parser:"'(' (@@ (',' @@)*)? ')'"`
}

type throwSyntax struct {
	Name lexer.Token `parser:"'throw' @Name"`
	Args []Expr      `parser:"('(' @@ (',' @@)* ')')?"`
}

type claimSyntax struct {
	Cond Expr `parser:"('assert' | 'assume') @@ | '{' @@ '}'"`
}

type readSyntax struct {
	Target targetSyntax `parser:"'read' @@"`
}

type printSyntax struct {
	Args []Expr `parser:"'print' @@ (',' @@)*"`
}

type armHead struct {
	Cond Expr `parser:"('if' | 'elif') @@ 'then'"`
}

type whileHead struct {
	Cond       Expr            `parser:"'while' @@"`
	Invariants []Expr          `parser:"( 'invariant' @@"`
	Measures   []measureSyntax `parser:"| @@ )*"`
	Do         lexer.Token     `parser:"@'do'"`
}

type forHead struct {
	Name       lexer.Token `parser:"'for' @Name"`
	Lo         Expr        `parser:"'in' @@"`
	Hi         Expr        `parser:"'..' @@"`
	Invariants []Expr      `parser:"('invariant' @@)*"`
	Do         lexer.Token `parser:"@'do'"`
}

type catchHead struct {
	Pattern patternSyntax `parser:"'catch' @@ '==>'"`
}

var (
	exceptionPhrase = newPhrase[exceptionSyntax]()
	varPhrase       = newPhrase[varSyntax]()
	functionPhrase  = newPhrase[functionSyntax]()
	procPhrase      = newPhrase[procHead]()
	equivPhrase     = newPhrase[equivHead]()
	theoremPhrase   = newPhrase[theoremHead]()
	throwsPhrase    = newPhrase[throwsSyntax]()
	assignPhrase    = newPhrase[assignSyntax]()
	callPhrase      = newPhrase[callSyntax]()
	throwPhrase     = newPhrase[throwSyntax]()
	claimPhrase     = newPhrase[claimSyntax]()
	readPhrase      = newPhrase[readSyntax]()
	printPhrase     = newPhrase[printSyntax]()
	armPhrase       = newPhrase[armHead]()
	whilePhrase     = newPhrase[whileHead]()
	forPhrase       = newPhrase[forHead]()
	catchPhrase     = newPhrase[catchHead]()
)

// tokenKinds names the kinds of token for the grammar.
type tokenKinds struct{}

func (tokenKinds) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{"EOF": lexer.EOF, "Name": nameToken, "Number": numberToken}
}

func (tokenKinds) Lex(string, io.Reader) (lexer.Lexer, error) {
	return nil, errors.New("phrases are parsed from the tokens of a scanner")
}
