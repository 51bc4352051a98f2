package semantics

// This file spells terms as tokens, which each format then draws.

import (
	"strconv"
	"strings"

	"github.com/impexc/impexc/lang"
)

// A token is a piece of a printed line.
type token struct {
	text  string
	class tokenClass
	rank  int // of a space: two for each open bracket, and one more before ∘
}

type tokenClass uint8

const (
	symbolToken tokenClass = iota // notation, which each format has its way to write
	nameToken                     // the program's own words, which stay text
	spaceToken                    // where a line may break
)

// A speller collects the tokens of one term.
type speller struct {
	tokens []token
	depth  int
	// refer, if set, gives the name that stands for a Located command.
	refer func(*Term) string
	// meet, if set, is told of every term that is spelled.
	meet func(*Term)
}

// String writes t on one line, with derived forms by name.
func (t *Term) String() string {
	var s speller
	s.term(t)
	return textStyle.draw(s.tokens)
}

// symbols adds notation, which may break at its spaces.
func (s *speller) symbols(text string) { s.words(text, symbolToken) }

func (s *speller) words(text string, class tokenClass) {
	for i, word := range strings.Split(text, " ") {
		if i > 0 {
			s.tokens = append(s.tokens, token{text: " ", class: spaceToken, rank: 2 * s.depth})
		}
		if word != "" {
			s.tokens = append(s.tokens, token{text: word, class: class})
		}
	}
}

func (s *speller) name(text string) {
	s.tokens = append(s.tokens, token{text: text, class: nameToken})
}

// infix adds an operator, which starts the new line if there is a break.
func (s *speller) infix(operator string) {
	space := token{text: " ", class: spaceToken, rank: 2 * s.depth}
	if operator == "∘" {
		space.rank++
	}
	s.tokens = append(s.tokens, space, token{text: operator + " "})
}

// list brackets items: terms, expressions, or names as strings.
func (s *speller) list(open, closing string, items ...any) {
	s.symbols(open)
	s.depth++
	for i, item := range items {
		switch {
		case i > 0 && open == "[":
			s.infix("|")
		case i > 0:
			s.symbols(", ")
		}
		switch item := item.(type) {
		case *Term:
			s.term(item)
		case lang.Expr:
			s.words(lang.ExprString(item), nameToken)
		case string:
			s.name(item)
		}
	}
	s.depth--
	s.symbols(closing)
}

func (s *speller) form(name string, items ...any) {
	if len(items) == 0 {
		s.symbols(name)
		return
	}
	s.list(name+"(", ")", items...)
}

func asItems[T any](values []T) []any {
	items := make([]any, len(values))
	for i, v := range values {
		items[i] = v
	}
	return items
}

func (s *speller) term(t *Term) {
	if s.meet != nil {
		s.meet(t)
	}
	switch t.Kind {
	case Compose:
		for i := len(t.Parts) - 1; i >= 0; i-- {
			if s.term(t.Parts[i]); i > 0 {
				s.infix("∘")
			}
		}
	case Pair:
		s.list("⟨", "⟩", asItems(t.Parts)...)
	case Copair:
		s.list("[", "]", asItems(t.Parts)...)
	case Constant:
		s.form("const", t.Value.String())
	case Operator:
		s.symbols(t.Name)
	case Attempt:
		s.symbols(t.Name + "?")
	case Lookup, Initial, Update:
		s.form(t.Kind.String(), t.Location.Name)
	case Tag, Untag:
		s.form(t.Kind.String(), t.Exception.Name)
	case Input:
		s.symbols("read?")
	case Output:
		s.form("print", printed(t.Node.(*lang.Print))...)
	case Call, Apply:
		s.form(t.Kind.String(), t.Routine.Name)
	case Forall, Exists:
		s.form(t.Kind.String(), t.Location.Name, t.Parts[0])
	case Unknown:
		s.name(t.Name)
	case Derived:
		s.derived(t)
	case Located:
		s.located(t)
	default:
		s.form(t.Kind.String(), asItems(t.Parts)...)
	}
}

// printed shows the texts of a print, with a blank for each value.
func printed(c *lang.Print) []any {
	items := make([]any, len(c.Args))
	for i, arg := range c.Args {
		items[i] = "_"
		if text, ok := arg.(*lang.Text); ok {
			items[i] = strconv.Quote(text.Value)
		}
	}
	return items
}

func (s *speller) derived(t *Term) {
	targets, isUpdate := strings.CutPrefix(t.Name, "update(")
	switch {
	case isUpdate:
		s.form("update", asItems(strings.Split(strings.TrimSuffix(targets, ")"), ", "))...)
	case t.Name == "try":
		s.form(t.Name, t.Parts[0], t.Exception.Name, t.Parts[1])
	case t.Exception != nil:
		s.form(t.Name, append([]any{t.Exception.Name}, asItems(t.Parts)...)...)
	case failures[t.Name] != "":
		s.symbols(t.Name + "!")
	default:
		s.form(t.Name, asItems(t.Parts)...)
	}
}

// located writes an annotation as in the source, and a command by its name.
func (s *speller) located(t *Term) {
	switch e, isAnnotation := t.Node.(lang.Expr); {
	case isAnnotation:
		s.list("{", "}", e)
	case s.refer != nil:
		s.name(s.refer(t))
	default:
		s.term(t.Body)
	}
}
