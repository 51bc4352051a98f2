package lsp

// This file writes declarations as the language does, with inferred types filled in.

import (
	"strings"

	"github.com/impexc/impexc/lang"
)

func joined[T any](all []T, text func(T) string) string {
	texts := make([]string, len(all))
	for i, one := range all {
		texts[i] = text(one)
	}
	return strings.Join(texts, ", ")
}

// bracketed returns nothing for an empty list.
func bracketed(before, list string) string {
	if list == "" {
		return ""
	}
	return before + "(" + list + ")"
}

func typed(v *lang.Var) string { return v.Name + ": " + v.Type.String() }

// signature returns the word that declares n, and what follows its name.
func (c *checked) signature(n lang.Node) (keyword, rest string) {
	switch n := n.(type) {
	case *lang.Var:
		return "", ": " + n.Type.String()
	case *lang.Exception:
		return "exception", bracketed("", joined(n.Payload, lang.Type.String))
	case *lang.Function:
		return "function", "(" + joined(n.Params, typed) + "): " + n.Result.String()
	case *lang.Equiv:
		return "equiv", bracketed("", joined(n.Params, typed))
	case *lang.TermBinder:
		return "", strings.TrimPrefix(c.Source.Excerpt(n.Span), n.Name)
	case *lang.Theorem:
		return "theorem", bracketed("", joined(n.Binders, func(b *lang.TermBinder) string { return c.Source.Excerpt(b.Span) }))
	case *lang.Proc:
		rest = "(" + joined(n.Params, typed) + ")" + bracketed(" returns ", joined(n.Results, typed))
		switch n.Kind {
		case lang.Lemma:
			return "lemma", rest
		case lang.Procedure:
			return "proc", rest
		}
	}
	return "", ""
}

// contract returns a signature, then a line for each clause.
func (c *checked) contract(n lang.Node) string {
	name, _ := c.declaration(n)
	keyword, rest := c.signature(n)
	lines := []string{strings.TrimSpace(keyword + " " + name + rest)}
	clauses := func(word string, all ...lang.Expr) {
		for _, e := range all {
			lines = append(lines, word+" "+lang.ExprString(e))
		}
	}
	measure := func(m *lang.Measure) {
		if m != nil {
			lines = append(lines, "decreases "+joined(m.Parts, lang.ExprString))
		}
	}
	switch n := n.(type) {
	case *lang.Function:
		clauses("requires", n.Requires...)
		measure(n.Decreases)
		clauses(":=", n.Body)
	case *lang.Equiv:
		clauses("requires", n.Requires...)
	case *lang.Theorem:
		for _, given := range n.Givens {
			lines = append(lines, "given "+c.Source.Excerpt(given.Span))
		}
		lines = append(lines, ": "+c.Source.Excerpt(n.Claim.Span))
	case *lang.Proc:
		clauses("requires", n.Requires...)
		clauses("ensures", n.Ensures...)
		for _, clause := range n.Throws {
			head := "throws " + clause.Exception.Name + bracketed("", joined(clause.Binds, func(v *lang.Var) string { return v.Name }))
			if clause.Cond != nil {
				head += " => " + lang.ExprString(clause.Cond)
			}
			lines = append(lines, head)
		}
		measure(n.Decreases)
	}
	return strings.Join(lines, "\n  ")
}
