// Package statement prints a checked program as the syntax of coq/Syntax.v, in the
// notations of coq/Notations.v, so that it can be read beside its source.
//
// Nothing that a user wrote becomes Coq's own text: names and strings stand in
// string literals, and identifiers only recall them. All but `the_program` is
// inside the module Source, so it hides nothing from the files that import it.
package statement

import (
	"errors"
	"fmt"

	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/lang"
)

// unknown stands for a piece of the tree that has no syntax in Coq. It is too wide to print.
var unknown = &doc{width: maxSize}

// Program returns the start of a Coq file, which ends by defining `the_program`.
func Program(p *lang.Program) (string, error) {
	top := declarations(p)
	var modules, functions, procedures []*doc
	add := func(list *[]*doc, routine lang.Node, vars []*lang.Var, what string, print func(*scope) *doc) {
		s, module := top.inner(routine, vars), top.of[routine]
		declaration := print(s)
		line, _ := p.Source.Position(routine.Where().Start)
		modules = append(modules, text("\n"), newline, text(fmt.Sprintf("(* Line %d: %s. *)", line, what)), newline,
			group(2, "Module ", module, ".", lines(s.definitions), newline, "Definition declaration := <{ ", declaration, " }>."),
			newline, row("End ", module, "."))
		*list = append(*list, text("Source."+module+".declaration"))
	}
	for _, f := range p.Functions {
		add(&functions, f, f.Vars, "the function "+String(f.Name), func(s *scope) *doc { return s.function(f) })
	}
	for _, q := range p.Procs {
		add(&procedures, q, q.Vars, "the "+kinds[q.Kind].word+" "+String(q.Name), func(s *scope) *doc { return s.procedure(q, q.Name) })
	}
	add(&procedures, p.Main, p.Main.Vars, "the main program", func(s *scope) *doc { return s.procedure(p.Main, ProcName(p, p.Main)) })

	file := row(header, lines(top.definitions), modules, "\n", newline, "End Source.\n", newline,
		group(2, "Definition the_program : program := {|", newline, "functions := ", list(functions), ";",
			newline, "procedures := ", list(procedures), " |}.\n"))
	if file.width >= maxSize {
		return "", errors.New("the program is too large to state in Coq")
	}
	var out page
	out.write(file)
	return out.String(), nil
}

const header = `From ImpExc Require Import Semantics.
From ImpExc Require Notations.

(* A name of more than one letter has a prime here, so that it is none of Coq's words. *)
Module Source.
Import ImpExc.Notations.
Local Open Scope string_scope.
`

func lines(texts []string) (parts []*doc) {
	for _, t := range texts {
		parts = append(parts, newline, text(t))
	}
	return parts
}

// declarations returns the scope of what all routines may mention.
func declarations(p *lang.Program) *scope {
	s := &scope{taken: Identifiers{}, of: map[any]string{}, namesakes: map[string]int{}}
	for _, v := range p.Globals {
		s.variable(v)
	}
	for i, e := range p.Exceptions {
		if i <= lang.EndOfInput {
			s.of[e] = e.Name
		} else {
			s.define(e, e.Name, fmt.Sprintf("Tag %s (Exception %s)", Type(e.Payload...), String(e.Name)))
		}
	}
	for _, f := range p.Functions {
		s.define(f, f.Name, fmt.Sprintf("Callee %s %s %s", typeOf(f.Params), Type(f.Result), String(f.Name)))
	}
	for _, q := range p.Procs {
		s.define(q, q.Name, fmt.Sprintf("Callee %s %s %s", typeOf(q.Params), typeOf(q.Results), String(q.Name)))
	}
	s.of[p.Main] = "Main"
	return s
}

var kinds = [...]struct{ constructor, word string }{
	lang.MainProgram: {"MainProgram", "main program"},
	lang.Procedure:   {"Procedure", "procedure"},
	lang.Lemma:       {"GhostLemma", "lemma"},
}

func (s *scope) function(f *lang.Function) *doc {
	return group(2, "function ", String(f.Name), " ", s.names(f.Params),
		newline, "requires ", s.clauses(f.Requires),
		newline, "decreases ", s.measure(f.Decreases),
		newline, ":= ", s.expr(f.Body))
}

func (s *scope) procedure(q *lang.Proc, name string) *doc {
	head := group(2, kinds[q.Kind].constructor, " ", String(name), " ", s.names(q.Params), " returns ", s.names(q.Results),
		newline, "requires ", s.clauses(q.Requires),
		newline, "ensures ", s.clauses(q.Ensures),
		newline, "throws ", list(lists.Map(q.Throws, s.throws)),
		newline, "decreases ", s.measure(q.Decreases))
	return row(head, newline, "do", s.block(q.Body), newline, "end")
}

func (s *scope) throws(c *lang.ThrowsClause) *doc {
	var conditions []lang.Expr
	if c.Cond != nil {
		conditions = append(conditions, c.Cond)
	}
	return row(s.pattern(c.Exception, c.Binds), " => ", s.clauses(conditions))
}
