package lsp

// This file finds what the name under the cursor means.

import (
	"slices"
	"strings"
	"unicode"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/impexc/impexc/lang"
)

// nodesWhere returns the nodes that are wanted, each before its parts.
func nodesWhere(program *lang.Program, wanted func(lang.Node) bool) (nodes []lang.Node) {
	for _, decl := range append(slices.Clone(program.Decls), program.Main) {
		lang.Inspect(decl, func(n lang.Node) bool {
			if wanted(n) {
				nodes = append(nodes, n)
			}
			return true
		})
	}
	return nodes
}

func covers(span lang.Span, offset int) bool { return span.Start <= offset && offset < span.End }

func isNamePart(r rune) bool {
	plain := lang.Normalize(string(r)) // empty for a character of no width
	return r == '_' || plain == "'" || plain == "" || unicode.In(r, unicode.L, unicode.Nd, unicode.M)
}

// wordAt returns the word that an offset is in or just after. It may be empty.
func wordAt(text string, offset int) lang.Span {
	return lang.Span{
		Start: len(strings.TrimRightFunc(text[:offset], isNamePart)),
		End:   len(text) - len(strings.TrimLeftFunc(text[offset:], isNamePart)),
	}
}

// A cursor is a place in a checked program.
type cursor struct {
	*checked
	offset int
	word   lang.Span
	path   []lang.Node // those around it, outermost first
}

// cursorAt returns nil for text that the checked program does not have.
func (d *document) cursorAt(p protocol.Position) *cursor {
	offset, ok := d.recall(p)
	if !ok {
		return nil
	}
	c := &cursor{checked: d.checked, offset: offset, word: wordAt(d.checked.Source.Text, offset)}
	if now := wordAt(d.text, d.offset(p)); d.text[now.Start:now.End] != c.Source.Text[c.word.Start:c.word.End] {
		return nil
	}
	c.path = nodesWhere(c.Program, func(n lang.Node) bool { return covers(n.Where(), c.word.Start) })
	return c
}

// meaning returns the variable, exception, binder or declaration that the word
// names, or nil.
func (c *cursor) meaning() (found lang.Node) {
	word := lang.Normalize(c.Source.Text[c.word.Start:c.word.End])
	for i, n := range slices.Backward(c.path) {
		for _, candidate := range c.namedIn(n) {
			switch name, at := c.declaration(candidate); {
			case name != word:
			case at == c.word:
				return candidate
			case found == nil && i == len(c.path)-1:
				found = candidate
			}
		}
	}
	return found
}

// namedIn returns what a node names by itself, and not through its parts.
func (c *cursor) namedIn(n lang.Node) []lang.Node {
	switch n := n.(type) {
	case *lang.Ref:
		return nodes(n.Var)
	case *lang.Target:
		return nodes(n.Var)
	case *lang.For:
		return nodes(n.Var)
	case *lang.Quantifier:
		return nodes(n.Var)
	case *lang.RunParam:
		return nodes(n.Param)
	case *lang.Call:
		return nodes(n.Proc)
	case *lang.Apply:
		return nodes(n.Function)
	case *lang.Throw:
		return nodes(n.Exception)
	case *lang.Handler:
		return append(nodes(n.Exception), nodes(n.Binds...)...)
	case *lang.ThrowsClause:
		return append(nodes(n.Exception), nodes(n.Binds...)...)
	case *lang.Exception:
		return nodes(n)
	case *lang.VarDecl:
		return nodes(n.Vars...)
	case *lang.Function:
		return append(nodes(n), nodes(n.Params...)...)
	case *lang.Proc:
		return slices.Concat(nodes(n), nodes(n.Params...), nodes(n.Results...))
	case *lang.Equiv:
		return slices.Concat(nodes(n.Params...), nodes(n.Observe...), nodes(n))
	case *lang.Theorem:
		return slices.Concat(nodes(n), nodes(n.Binders...), nodes(c.Exceptions...))
	case *lang.ProofStep:
		return nodes(c.Theorems...)
	case *lang.TermSyntax:
		named := append(nodes(n.Location), nodes(n.Exception)...)
		if theorem, ok := c.path[0].(*lang.Theorem); ok {
			named = append(named, nodes(theorem.Binders...)...)
		}
		return named
	}
	return nil
}

// nodes leaves out nil.
func nodes[N interface {
	lang.Node
	comparable
}](all ...N) (present []lang.Node) {
	var absent N
	for _, n := range all {
		if n != absent {
			present = append(present, n)
		}
	}
	return present
}

// declaration returns a name and where it is declared, or else first
// mentioned. That span is empty for main and for what is built in.
func (c *checked) declaration(n lang.Node) (name string, at lang.Span) {
	text := c.Source.Text
	switch n := n.(type) {
	case *lang.Var:
		return n.Name, n.Span
	case *lang.Function:
		return n.Name, n.NameSpan
	case *lang.Proc:
		return n.Name, n.NameSpan
	case *lang.Equiv:
		return n.Name, n.NameSpan
	case *lang.Theorem:
		return n.Name, n.NameSpan
	case *lang.TermBinder:
		return n.Name, wordAt(text, n.Start)
	case *lang.Exception:
		if at := strings.LastIndex(text[n.Start:n.End], n.Name); at >= 0 && !strings.Contains(text[n.Start:n.Start+at], "(") {
			return n.Name, wordAt(text, n.Start+at)
		}
		return n.Name, n.Span
	}
	return "", lang.Span{}
}

func definition(d *document, q question) (*protocol.Location, error) {
	c := d.cursorAt(q.Position)
	if c == nil {
		return nil, nil
	}
	_, at := c.declaration(c.meaning())
	if at.Start == at.End {
		return nil, nil
	}
	return &protocol.Location{URI: d.uri, Range: d.locate(at)}, nil
}
