package lang

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// This file picks the line breaks and writes the text, in one pass and in the
// manner of Oppen's pretty printer: the gaps of a group all break unless the
// group fits on its line.

const (
	lineWidth  = 100
	indentStep = 2
	maxIndent  = 80 // so that the text grows in proportion, however deep it is nested
)

type gapKind uint8

const (
	spaceGap gapKind = iota
	tightGap
	softGap // a space, or a line break if its group is broken
	fillGap // a space, or a line break if its group does not fit after it
	hardGap
)

// A gap is the white space before an atom.
type gap struct {
	kind   gapKind
	group  *group
	anchor int  // after a break, the line is indented like that of this atom,
	steps  int8 // and by so many steps more
	flush  bool // but by none if the anchor starts its line
	blank  bool // a blank line here is kept
}

// A group is the atoms from one index up to, and without, another.
type group struct {
	from, to  int
	asWritten bool     // it is also broken if the author wrote it on several lines
	rows      []*group // if any, it is broken when one of them is, each on a line of its own
	decided   bool
	broken    bool
}

type typesetter struct {
	atoms  []atom
	widths []int // of all before each atom, on one line
	forced []int // how many gaps up to each atom's cannot be on one line
	stops  []int // the first atom from each on before which a line may end
	places []spot

	out            strings.Builder
	column, indent int
}

// A spot is where an atom was written, and the indentation of that line.
type spot struct{ column, indent int }

func typeset(atoms []atom) string {
	t := &typesetter{atoms: atoms, places: make([]spot, len(atoms))}
	t.measure()
	for i := range atoms {
		t.writeGap(i)
		t.places[i] = spot{t.column, t.indent}
		t.write(atoms[i].text)
	}
	return t.out.String()
}

func (t *typesetter) measure() {
	n := len(t.atoms)
	t.widths, t.forced, t.stops = make([]int, n+1), make([]int, n), make([]int, n)
	forced := 0
	for i := range t.atoms {
		a := &t.atoms[i]
		t.widths[i+1] = t.widths[i] + utf8.RuneCountInString(a.text)
		if a.gap.kind != tightGap {
			t.widths[i+1]++
		}
		for _, comment := range a.comments {
			t.widths[i+1] += utf8.RuneCountInString(comment.text) + 1
		}
		tall := slices.ContainsFunc(a.comments, func(c lexeme) bool { return strings.Contains(c.text, "\n") })
		if a.gap.kind == hardGap || a.commentsBreak() || tall {
			forced++
		}
		t.forced[i] = forced
	}
	for i := n - 1; i > 0; i-- {
		t.stops[i] = i
		if t.atoms[i].gap.kind < softGap && t.forced[i] == t.forced[i-1] {
			t.stops[i] = t.stops[i+1]
		}
	}
}

// fits reports whether g, with what cannot be parted from its end, may stand
// on one line from a column on.
func (t *typesetter) fits(g *group, column int) bool {
	if len(g.rows) > 0 {
		return !slices.ContainsFunc(g.rows, func(row *group) bool { return !t.fits(row, column) })
	}
	first, last := &t.atoms[g.from], &t.atoms[g.to-1]
	if t.forced[g.to-1] > t.forced[g.from] || g.asWritten && first.line != last.line {
		return false
	}
	return column+utf8.RuneCountInString(first.text)+t.widths[t.stops[g.to]]-t.widths[g.from+1] <= lineWidth
}

func (t *typesetter) breaks(i int) bool {
	a := &t.atoms[i]
	switch g := a.gap.group; {
	case a.gap.kind == hardGap || a.commentsBreak():
		return true
	case a.gap.kind == fillGap:
		return !t.fits(g, t.column+t.widths[i+1]-t.widths[i]-utf8.RuneCountInString(a.text))
	case a.gap.kind == softGap:
		if !g.decided {
			g.decided, g.broken = true, !t.fits(g, t.places[g.from].column)
		}
		return g.broken
	}
	return false
}

func (t *typesetter) indentOf(g gap) int {
	anchor := t.places[g.anchor]
	if g.flush && anchor.column == anchor.indent {
		return anchor.indent
	}
	return anchor.indent + int(g.steps)*indentStep
}

// writeGap writes the white space and the comments before an atom. Comments
// keep their lines: one that follows code goes on following it.
func (t *typesetter) writeGap(i int) {
	a := &t.atoms[i]
	indent, tight := t.indentOf(a.gap), a.gap.kind == tightGap
	pending := !a.commentsBreak() && t.breaks(i)
	if pending && a.gap.blank && a.text != "" { // a comment in the middle of a line goes with the next command
		t.newline(indent, len(a.comments) == 0 && a.newlines > 1)
		pending = false
	}
	for k, comment := range a.comments {
		switch {
		case comment.newlines > 0:
			t.newline(indent+a.commentIndent(comment), comment.newlines > 1 && (a.gap.blank || k > 0))
		case k > 0 || !tight || a.commentsBreak() || !t.atoms[i-1].opens():
			t.space()
		}
		t.write(comment.text)
	}
	switch {
	case a.text == "":
		t.newline(0, false)
	case pending || len(a.comments) > 0 && a.newlines > 0:
		t.newline(indent, a.newlines > 1 && a.gap.blank)
	case !tight || len(a.comments) > 0 && !a.is(")", "]", ",", ";"):
		t.space()
	}
}

// commentIndent sets in a comment that ends a block or a list of clauses.
// Before the next part of a construct, it may also be about that part.
func (a *atom) commentIndent(comment lexeme) int {
	switch {
	case a.gap.steps > 0 || a.newlines == 0:
	case a.is("end", "do"), a.is("elif", "else", "catch", "finally") && comment.column > a.column:
		return indentStep
	}
	return 0
}

func (a *atom) is(values ...string) bool { return slices.Contains(values, a.value) }

func (a *atom) opens() bool { return a.is("(", "[") }

func (t *typesetter) write(text string) {
	t.out.WriteString(text)
	if end := strings.LastIndexByte(text, '\n'); end >= 0 {
		t.column, text = 0, text[end+1:]
	}
	t.column += utf8.RuneCountInString(text)
}

func (t *typesetter) space() {
	if text := t.out.String(); text != "" && !strings.HasSuffix(text, " ") && !strings.HasSuffix(text, "\n") {
		t.write(" ")
	}
}

func (t *typesetter) newline(indent int, blank bool) {
	if t.out.Len() == 0 {
		return
	}
	if blank {
		t.write("\n")
	}
	t.indent = min(indent, maxIndent)
	t.write("\n")
	t.write(strings.Repeat(" ", t.indent))
}
