package report

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/impexc/impexc/lang"
)

// The most characters of a source line that are shown before, inside and
// after the part that is underlined, when the line is too long to show whole.
const (
	wholeLine    = 120
	shownBefore  = 40
	shownInside  = 60
	shownAfter   = 20
	spacesPerTab = 4
)

// excerpt shows the first line of a span, with the span underlined.
func (p *Printer) excerpt(source *lang.Source, span lang.Span, colour style) {
	start := min(max(span.Start, 0), len(source.Text))
	number, _ := source.Position(start)
	line := source.Line(number)
	from := start - (strings.LastIndexByte(source.Text[:start], '\n') + 1)
	to := min(from+max(span.End-start, 0), len(line))
	before, inside, after := line[:from], line[from:to], line[to:]
	if utf8.RuneCountInString(line) > wholeLine {
		before, inside, after = tail(before, shownBefore), abridged(inside, shownInside), head(after, shownAfter)
	}
	before, inside, after = flattened(before), flattened(inside), flattened(after)

	label := padLeft(strconv.Itoa(number), 4)
	underline := "^" + strings.Repeat("~", max(0, cells(strings.TrimRight(inside, " "))-1))
	p.Linef("%s %s", styled{faint, label + " |"}, before+inside+after)
	p.Linef("%s %s%s", styled{faint, padded("", len(label)) + " |"}, padded("", cells(before)), styled{colour, underline})
}

// flattened returns text in a form whose width does not depend on the terminal.
func flattened(text string) string {
	return strings.ReplaceAll(Printable(text), "\t", padded("", spacesPerTab))
}

func padLeft(text string, to int) string { return padded("", to-cells(text)) + text }

func head(text string, n int) string {
	for i := range text {
		if n--; n < 0 {
			return text[:i] + "…"
		}
	}
	return text
}

func tail(text string, n int) string {
	start := len(text)
	for ; n > 0 && start > 0; n-- {
		_, size := utf8.DecodeLastRuneInString(text[:start])
		start -= size
	}
	if start == 0 {
		return text
	}
	return "…" + text[start:]
}

// quoted returns the text of a span, short enough for a sentence.
func quoted(source *lang.Source, span lang.Span) string {
	return excerptWithin(source, span, shownInside)
}

// excerptWithin abridges a span's text without reading all of a long one, which
// would be quadratic over the operators of one expression.
func excerptWithin(source *lang.Source, span lang.Span, limit int) string {
	if enough := 8 * limit; span.End-span.Start > 2*enough {
		start, end := source.Excerpt(lang.Span{Start: span.Start, End: span.Start + enough}), source.Excerpt(lang.Span{Start: span.End - enough, End: span.End})
		return abridged(strings.ToValidUTF8(start+" … "+end, ""), limit)
	}
	return abridged(source.Excerpt(span), limit)
}
