// Package report presents what the impexc commands find, as text for people
// and as JSON for programs.
//
// Text may abridge long lines and big values, and never holds a raw control
// character that came from a file. JSON is complete and exact, and its fields
// may be added to but never changed.
package report

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// A Printer buffers text for one stream.
type Printer struct {
	out    *bufio.Writer
	colour bool
}

// NewPrinter returns a Printer that writes to w when it is flushed or full.
func NewPrinter(w io.Writer, colour bool) *Printer {
	return &Printer{out: bufio.NewWriter(w), colour: colour}
}

// Flush writes what is buffered, and returns the first error of any write.
func (p *Printer) Flush() error { return p.out.Flush() }

// Source writes a program's text exactly, since it may be saved as a file.
func (p *Printer) Source(text string) { _, _ = p.out.WriteString(text) }

// Linef writes a formatted line. Arguments that are strings are made printable.
func (p *Printer) Linef(format string, args ...any) {
	shown := make([]any, len(args))
	for i, arg := range args {
		switch arg := arg.(type) {
		case styled:
			shown[i] = p.paint(arg)
		case string:
			shown[i] = Printable(arg)
		default:
			shown[i] = arg
		}
	}
	fmt.Fprintln(p.out, strings.TrimRight(fmt.Sprintf(format, shown...), " "))
}

// A style is the parameter of an ANSI escape that sets a colour or weight.
type style string

const (
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	green  style = "1;32"
	yellow style = "1;33"
)

// A styled is a text that Linef colours if it may.
type styled struct {
	style style
	text  string
}

func (s styled) String() string { return s.text }

func (p *Printer) paint(s styled) string {
	if !p.colour || s.text == "" {
		return Printable(s.text)
	}
	return "\x1b[" + string(s.style) + "m" + Printable(s.text) + "\x1b[0m"
}

// steersTerminal reports whether r could move the cursor or reorder a line.
func steersTerminal(r rune) bool {
	return r != '\n' && r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Printable returns text with each control character but tab and line end
// written as an escape, and bytes that are not UTF-8 replaced.
func Printable(text string) string {
	text = strings.ToValidUTF8(text, string(unicode.ReplacementChar))
	return escaping(text, func(r rune) string { return strings.Trim(strconv.QuoteRuneToASCII(r), "'") })
}

func escaping(text string, escape func(rune) string) string {
	if !strings.ContainsFunc(text, steersTerminal) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if steersTerminal(r) {
			b.WriteString(escape(r))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// cells returns how many columns of a terminal a printable text fills.
func cells(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

func padded(text string, to int) string {
	return text + strings.Repeat(" ", max(0, to-cells(text)))
}

// abridged cuts the middle out of a text of more than limit characters.
func abridged(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	runes := []rune(text)
	if len(runes) <= limit {
		return text
	}
	return string(runes[:limit*2/3]) + " … " + string(runes[len(runes)-limit/4:])
}

// counted returns a number with its noun, as in "1 file" and "2 files".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
