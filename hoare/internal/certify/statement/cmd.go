package statement

import (
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/lang"
)

// block prints commands on lines of their own, indented, before the word that ends them.
func (s *scope) block(cmds []lang.Cmd) *doc {
	lines := lists.Map(cmds, s.cmd)
	if len(lines) == 0 {
		lines = append(lines, text("skip"))
	}
	return group(2, newline, separated(lines, text(";;"), newline))
}

func (s *scope) cmd(c lang.Cmd) *doc {
	switch c := c.(type) {
	case *lang.Skip:
		return text("skip")
	case *lang.Break:
		return text("break")
	case *lang.Continue:
		return text("continue")
	case *lang.Return:
		return text("return")
	case *lang.Assign:
		return row(commas(lists.Map(c.Targets, s.target)), " ::= ", commas(lists.Map(c.Values, s.expr)))
	case *lang.Call:
		return s.call(c)
	case *lang.If:
		return s.conditional(c)
	case *lang.While:
		head := group(2, "while ", s.expr(c.Cond), space, "invariant ", s.clauses(c.Invariants), space, "decreases ", s.measure(c.Decreases))
		return row(row(head, space, "do"), s.block(c.Body), newline, "end")
	case *lang.For:
		head := group(2, "for ", s.variable(c.Var), s.bounds(c.Lo, c.Hi), space, "invariant ", s.clauses(c.Invariants))
		return row(row(head, space, "do"), s.block(c.Body), newline, "end")
	case *lang.Throw:
		return row("throw ", s.of[c.Exception], s.arguments(c.Args))
	case *lang.Try:
		return s.try(c)
	case *lang.Assert:
		return row("assert ", s.expr(c.Cond))
	case *lang.Assume:
		return row("assume ", s.expr(c.Cond))
	case *lang.Read:
		return row("read ", s.target(c.Target))
	case *lang.Print:
		return row("print", s.arguments(c.Args))
	case *lang.Ghost:
		return row("ghost ", s.cmd(c.Cmd))
	}
	return unknown
}

func (s *scope) target(t *lang.Target) *doc {
	return row(s.variable(t.Var), lists.Map(t.Indices, func(i lang.Expr) *doc { return row("[", s.expr(i), "]") }))
}

func (s *scope) call(c *lang.Call) *doc {
	d := row("call ", s.of[c.Proc], s.arguments(c.Args))
	if len(c.Targets) > 0 {
		d = row(commas(lists.Map(c.Targets, s.target)), " ::= ", d)
	}
	if c.Proc.Kind == lang.Lemma {
		d = row("ghost ", d)
	}
	return d
}

func (s *scope) conditional(c *lang.If) *doc {
	var parts []*doc
	word := "if "
	for _, arm := range c.Arms {
		parts, word = append(parts, row(word, s.expr(arm.Cond), " then"), s.block(arm.Body), newline), "elif "
	}
	if len(c.Else) > 0 {
		parts = append(parts, text("else"), s.block(c.Else), newline)
	}
	return row(parts, "end")
}

func (s *scope) try(c *lang.Try) *doc {
	parts := []*doc{text("try"), s.block(c.Body), newline}
	for _, h := range c.Handlers {
		parts = append(parts, row("catch ", s.pattern(h.Exception, h.Binds), " =>"), s.block(h.Body), newline)
	}
	if len(c.Finally) > 0 {
		parts = append(parts, text("finally"), s.block(c.Finally), newline)
	}
	return row(parts, "end")
}

// pattern prints an exception with the names of its values.
func (s *scope) pattern(e *lang.Exception, binds []*lang.Var) *doc {
	if len(binds) < len(e.Payload) {
		return text(s.of[e] + "(_)")
	}
	return row(s.of[e], s.names(binds))
}

func (s *scope) names(vars []*lang.Var) *doc {
	return row("(", commas(lists.Map(lists.Map(vars, s.variable), text)), ")")
}

func (s *scope) measure(m *lang.Measure) *doc {
	if m == nil {
		return list(nil)
	}
	return s.clauses(m.Parts)
}
