package semantics

import (
	"strconv"

	"github.com/impexc/impexc/lang"
)

// theorem lays out a conjecture: its type and binders, then a line for each
// side of its givens and of its claim.
func (l *lister) theorem(c *Conjecture) *section {
	typed := func(word, name string, t *Term, decoration string, indent int) *line {
		s := speller{tokens: []token{{text: word + " "}}}
		s.name(name)
		s.symbols(" : " + t.From.String() + " → " + t.To.String() + decoration)
		return &line{indent: indent, tokens: s.tokens}
	}
	heading := []*line{typed("theorem", c.Syntax.Name, c.Claim.Left, "", 0)}
	for _, b := range c.Binders {
		heading = append(heading, typed("for", b.Name, b, " @ "+b.Effects.String(), 1))
	}

	sides := &definition{name: "body"}
	side := func(lead token, t *Term, written *lang.TermSyntax, indent int) {
		s := speller{tokens: []token{lead}, meet: func(t *Term) { l.used[legendKey(t)] = true }}
		s.symbols(" ")
		s.term(t)
		number, _ := l.source.Position(written.Start)
		sides.lines = append(sides.lines, &line{number: strconv.Itoa(number), decoration: t.Effects.String(), indent: indent, tokens: s.tokens})
	}
	equation := func(word string, e Equation, written *lang.Equation) {
		side(token{text: word}, e.Left, written.Left, 0)
		side(token{text: e.Relation.String(), class: nameToken}, e.Right, written.Right, 1)
	}
	for i, given := range c.Givens {
		equation("given", given, c.Syntax.Givens[i])
	}
	equation("claim", c.Claim, c.Syntax.Claim)
	return &section{heading: heading, definitions: []*definition{sides}}
}
