package semantics

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// A Format is a way to print terms.
type Format string

// The formats.
const (
	Text  Format = "text"
	ASCII Format = "ascii" // the notation of theorems; names stay as they are
	LaTeX Format = "latex" // a whole document
	DOT   Format = "dot"   // a Graphviz graph with a node for each command
)

// Write prints each routine of p: its type, decoration and contract, then its
// term, a line for each command. The theorems follow, and a legend defines the
// derived forms that occur.
func Write(w io.Writer, p *Program, format Format) error {
	out := bufio.NewWriter(w)
	switch format {
	case Text:
		writeText(out, newListing(p), textStyle)
	case ASCII:
		writeText(out, newListing(p), asciiStyle)
	case LaTeX:
		writeLaTeX(out, newListing(p))
	case DOT:
		writeDOT(out, newListing(p))
	default:
		return fmt.Errorf("unknown format %q: use text, ascii, latex or dot", string(format))
	}
	return out.Flush()
}

// A style draws symbols and names.
type style struct {
	symbol, name func(string) string
}

func asItIs(text string) string { return text }

var (
	textStyle  = style{asItIs, asItIs}
	asciiStyle = style{strings.NewReplacer("∘", "o", "⟨", "<", "⟩", ">", "→", "->").Replace, asItIs}
)

func (s style) draw(tokens []token) string {
	var text strings.Builder
	for _, t := range tokens {
		if t.class == nameToken {
			text.WriteString(s.name(t.text))
		} else {
			text.WriteString(s.symbol(t.text))
		}
	}
	return text.String()
}

// A row is a line, or what wrapping made of a part of it.
type row struct {
	indent int
	tokens []token
}

// wrap breaks at a space if what follows, up to the next space of no higher
// rank, does not fit; and after a bracket that was itself broken.
func (l *line) wrap(width int) []row {
	rows, start, column, brokenRank := []row{{indent: l.indent}}, 0, 2*l.indent, 0
	for i, t := range l.tokens {
		indent := l.indent + 2 + min(t.rank/2, maxIndent)
		if t.class == spaceToken &&
			(t.rank < brokenRank || column > 2*indent+8 && !fits(l.tokens[i+1:], t.rank, width-column-1)) {
			brokenRank = t.rank
			rows[len(rows)-1].tokens = l.tokens[start:i]
			rows, start, column = append(rows, row{indent: indent}), i+1, 2*indent
			continue
		}
		column += utf8.RuneCountInString(t.text)
	}
	rows[len(rows)-1].tokens = l.tokens[start:]
	return rows
}

func fits(tokens []token, rank, room int) bool {
	for _, t := range tokens {
		if room < 0 || t.class == spaceToken && t.rank <= rank {
			break
		}
		room -= utf8.RuneCountInString(t.text)
	}
	return room >= 0
}

func (r row) text(s style) string { return strings.Repeat("  ", r.indent) + s.draw(r.tokens) }

const textWidth = 100

func writeText(out *bufio.Writer, l *listing, s style) {
	for i, section := range l.sections {
		if i > 0 {
			fmt.Fprintln(out)
		}
		writeLines(out, section.heading, "", s)
		fmt.Fprintln(out)
		writeTable(out, section.body(), s)
	}
	if len(l.legend) > 0 {
		fmt.Fprint(out, "\nwhere\n")
		writeLines(out, l.legend, "  ", s)
	}
}

func (s *section) body() []*line {
	var lines []*line
	for _, d := range s.definitions {
		lines = append(lines, d.lines...)
	}
	return lines
}

func writeLines(out *bufio.Writer, lines []*line, margin string, s style) {
	for _, l := range lines {
		for _, r := range l.wrap(textWidth - len(margin)) {
			fmt.Fprintln(out, margin+r.text(s))
		}
	}
}

func writeTable(out *bufio.Writer, lines []*line, s style) {
	numbers, decorations := len("line"), len("(s,e)")
	for _, l := range lines {
		numbers, decorations = max(numbers, len(l.number)), max(decorations, len(l.decoration))
	}
	margin := func(number, decoration string) string {
		return fmt.Sprintf("  %*s  %-*s  ", numbers, number, decorations, decoration)
	}
	fmt.Fprintln(out, margin("line", "(s,e)")+"term")
	for _, l := range lines {
		lead := margin(l.number, l.decoration)
		for _, r := range l.wrap(textWidth - len(lead)) {
			fmt.Fprintln(out, lead+r.text(s))
			lead = margin("", "")
		}
	}
}
