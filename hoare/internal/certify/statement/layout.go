package statement

import (
	"strings"
	"unicode/utf8"
)

const (
	lineWidth = 110
	// A chain of comparisons repeats its middle operands, so a text can be far larger than its source.
	maxSize = 1 << 26
)

// A doc is text that may be laid out in several ways, after Oppen: a group
// stands on one line if it fits, and otherwise each of its own gaps ends a line.
type doc struct {
	text   string
	gap    bool // a place for a line break, where text stands if there is none
	parts  []*doc
	indent int // of the lines that its gaps begin
	width  int // on one line; at most maxSize
	broken bool
}

var (
	space   = &doc{text: " ", gap: true, width: 1}
	joint   = &doc{gap: true}
	newline = &doc{gap: true, broken: true}
)

func text(s string) *doc { return &doc{text: s, width: utf8.RuneCountInString(s)} }

// group joins strings, docs and lists of docs.
func group(indent int, parts ...any) *doc {
	d := &doc{indent: indent}
	for _, part := range parts {
		switch part := part.(type) {
		case string:
			d.parts = append(d.parts, text(part))
		case *doc:
			d.parts = append(d.parts, part)
		case []*doc:
			d.parts = append(d.parts, part...)
		}
	}
	for _, part := range d.parts {
		d.width, d.broken = min(d.width+part.width, maxSize), d.broken || part.broken
	}
	return d
}

func row(parts ...any) *doc { return group(0, parts...) }

// separated puts the separators between each two items.
func separated(items []*doc, separators ...*doc) (parts []*doc) {
	for i, item := range items {
		if i > 0 {
			parts = append(parts, separators...)
		}
		parts = append(parts, item)
	}
	return parts
}

func commas(items []*doc) *doc { return group(2, separated(items, text(","), space)) }

// list has one item on each line, unless all fit on one.
func list(items []*doc) *doc {
	if len(items) < 2 {
		return row("[", items, "]")
	}
	return group(2, "[", joint, separated(items, text(";"), space), "]")
}

type page struct {
	strings.Builder
	column, margin int // margin is the indentation of the current line
}

func (p *page) write(d *doc) {
	p.WriteString(d.text)
	p.column += utf8.RuneCountInString(d.text)
	fits, margin := !d.broken && p.column+d.width <= lineWidth, min(p.margin+d.indent, lineWidth/2)
	for _, part := range d.parts {
		if part.gap && !fits {
			p.WriteString("\n" + strings.Repeat(" ", margin))
			p.column, p.margin = margin, margin
		} else {
			p.write(part)
		}
	}
}
