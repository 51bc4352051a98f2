package semantics

// This file lays a program out as lines, whatever the format.

import (
	"slices"
	"strconv"

	"github.com/impexc/impexc/lang"
)

// A listing is a program, ready to be drawn.
type listing struct {
	sections []*section
	legend   []*line
}

// A section is a routine: its type and contract, then its body by commands.
type section struct {
	routine     *Routine // nil for a theorem or a side of an equiv
	heading     []*line
	definitions []*definition
}

// A definition gives a name to a command, or to a routine's body.
type definition struct {
	name   string
	term   *Term
	lines  []*line // the equation, then the annotations of its loop
	parts  []*definition
	called []*Routine
}

// A line is wrapped when it is drawn. The first two fields may be empty.
type line struct {
	number, decoration string
	indent             int
	tokens             []token
}

// maxIndent keeps the output linear in the size of a deeply nested program.
const maxIndent = 8

type lister struct {
	source   *lang.Source
	commands int
	used     map[string]bool // keys of the legend
}

func newListing(p *Program) *listing {
	l := &lister{source: p.Syntax.Source, used: map[string]bool{}}
	result := &listing{}
	for _, r := range p.Routines {
		unwritten := r == p.Main && len(r.Proc.Body)+len(r.Requires)+len(r.Ensures) == 0
		if unwritten && len(p.Routines)+len(p.Conjectures)+len(p.Syntax.Equivs) > 1 {
			continue
		}
		s := &section{routine: r, heading: l.heading(r, r == p.Main)}
		l.define(s, &definition{name: "body", term: r.Body}, 0)
		result.sections = append(result.sections, s)
	}
	for _, decl := range p.Syntax.Equivs {
		result.sections = append(result.sections, l.sides(p, TranslateEquiv(p.Syntax, decl))...)
	}
	for _, c := range p.Conjectures {
		result.sections = append(result.sections, l.theorem(c))
	}
	result.legend = legendOf(l.used)
	return result
}

// sides returns a section for each side of an equiv of p.
func (l *lister) sides(p *Program, e *Equivalence) (sections []*section) {
	for i, side := range []*Term{e.Left, e.Right} {
		s := speller{tokens: []token{{text: "equiv "}}}
		s.name(e.Decl.Name)
		s.symbols([...]string{" (left)", " (right)"}[i] + " : unit → unit @ " + side.Effects.String())
		made := &section{heading: []*line{{tokens: s.tokens}}}
		l.define(made, &definition{name: "body", term: side}, 0)
		for _, d := range made.definitions {
			for k, callee := range d.called { // an equiv has its own copies
				d.called[k] = p.Routines[slices.IndexFunc(p.Routines, func(r *Routine) bool { return r.Proc == callee.Proc && r.Function == callee.Function })]
			}
		}
		sections = append(sections, made)
	}
	return sections
}

func (l *lister) heading(r *Routine, isMain bool) []*line {
	var s speller
	effects, to := r.Effects, typeOfAll(r.Results)
	switch {
	case isMain:
		effects = r.Body.Effects // nothing calls it, so its own variables are the state
	case r.Function != nil:
		s.symbols("function ")
		to = r.Body.To
	case r.Proc.Kind == lang.Lemma:
		s.symbols("lemma ")
	default:
		s.symbols("proc ")
	}
	s.name(r.Name)
	if len(r.Params) > 0 {
		s.list("(", ")", locationNames(r.Params)...)
	}
	if len(r.Results) > 0 {
		s.list(" returns (", ")", locationNames(r.Results)...)
	}
	s.symbols(" : " + typeOfAll(r.Params).String() + " → " + to.String() + " @ " + effects.String())

	var thrown []any
	for _, e := range effects.Throws {
		thrown = append(thrown, e.Name)
	}
	lines := []*line{{tokens: s.tokens}}
	lines = append(lines, clause("reads", 1, locationNames(effects.Reads))...)
	lines = append(lines, clause("writes", 1, locationNames(effects.Writes))...)
	lines = append(lines, clause("throws", 1, thrown)...)
	return append(lines, l.contract(r)...)
}

func (l *lister) contract(r *Routine) []*line {
	lines := append(l.annotations("requires", 1, r.Requires), l.annotations("ensures", 1, r.Ensures)...)
	for _, c := range r.Throws {
		var s speller
		s.symbols("on ")
		s.name(c.Exception.Name)
		if len(c.Binds) > 0 {
			s.list("(", ")", locationNames(c.Binds)...)
		}
		if len(c.Conditions) == 0 {
			s.symbols(" ensures {true}")
		} else {
			s.list(" ensures ", "", asItems(c.Conditions)...)
		}
		lines, l.used["annotation"] = append(lines, &line{indent: 1, tokens: s.tokens}), true
	}
	if r.Measure != nil {
		lines = append(lines, l.annotations("decreases", 1, r.Measure.Parts)...)
	}
	return lines
}

func (l *lister) annotations(word string, indent int, terms []*Term) []*line {
	l.used["annotation"] = l.used["annotation"] || len(terms) > 0
	return clause(word, indent, asItems(terms))
}

// clause is one line, or none if there are no items.
func clause(word string, indent int, items []any) []*line {
	if len(items) == 0 {
		return nil
	}
	var s speller
	s.tokens = []token{{text: word + " "}}
	s.list("", "", items...)
	return []*line{{indent: indent, tokens: s.tokens}}
}

// define adds d, then the commands that it is made of, in the order of the source.
func (l *lister) define(in *section, d *definition, depth int) {
	first := &line{decoration: d.term.Effects.String(), indent: min(depth, maxIndent)}
	body := d.term
	if d.name != "body" {
		number, _ := l.source.Position(d.term.Span.Start)
		first.number, body = strconv.Itoa(number), withElifNamed(d.term)
	}
	d.lines, in.definitions = []*line{first}, append(in.definitions, d)

	names := map[*Term]string{}
	for _, command := range commandsIn(body, nil) {
		part := &definition{name: "c" + strconv.Itoa(l.commands+1), term: command}
		l.commands++
		d.parts, names[command] = append(d.parts, part), part.name
		l.define(in, part, depth+1)
	}
	s := speller{refer: func(t *Term) string { return names[t] }}
	s.meet = func(t *Term) {
		l.used[legendKey(t)] = true
		switch t.Kind {
		case Call, Apply:
			d.called = append(d.called, t.Routine)
		case Loop:
			d.lines = append(d.lines, l.annotations("invariant", first.indent+2, t.Loop.Invariants)...)
			if t.Loop.Measure != nil {
				d.lines = append(d.lines, l.annotations("decreases", first.indent+2, t.Loop.Measure.Parts)...)
			}
		}
	}
	s.name(d.name)
	s.tokens = append(s.tokens, token{text: " = "})
	s.term(body)
	first.tokens = s.tokens
}

// withElifNamed returns a command's body, in which the arms after the first of
// an if stand as a command of their own.
func withElifNamed(command *Term) *Term {
	c, isIf := command.Node.(*lang.If)
	if !isIf || len(c.Arms) < 2 {
		return command.Body
	}
	parts := slices.Clone(command.Body.Parts)
	arms := parts[len(parts)-1].Parts
	rest := &lang.If{Span: c.Arms[1].Span, Arms: c.Arms[1:]}
	parts[len(parts)-1] = copair(arms[0], located(rest, arms[1]))
	return then(parts...)
}

// commandsIn appends the outermost commands of t as it is printed.
func commandsIn(t *Term, found []*Term) []*Term {
	if t.Kind == Located {
		if _, isAnnotation := t.Node.(lang.Expr); isAnnotation {
			return found
		}
		return append(found, t)
	}
	for _, part := range t.Parts {
		found = commandsIn(part, found)
	}
	return found
}

func locationNames(locations []*Location) []any {
	names := make([]any, len(locations))
	for i, l := range locations {
		names[i] = l.Name
	}
	return names
}

func typeOfAll(locations []*Location) *Type {
	types := make([]lang.Type, len(locations))
	for i, l := range locations {
		types[i] = l.Type
	}
	return tupleType(types)
}
