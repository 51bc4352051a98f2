package lsp

// This file converts between byte offsets and the protocol's positions.

import (
	"sort"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/impexc/impexc/lang"
)

const byteOrderMark = "\uFEFF"

// A layout is a text with the starts of its lines, which end with LF, CRLF or CR.
type layout struct {
	text   string
	starts []int
	// hidden counts the UTF-16 units that the client has before the text: one,
	// if decoding took a byte order mark away.
	hidden int
}

func newLayout(text string) *layout {
	l := &layout{text: text, starts: []int{0}}
	for i := range len(text) {
		if text[i] == '\n' || text[i] == '\r' && !strings.HasPrefix(text[i+1:], "\n") {
			l.starts = append(l.starts, i+1)
		}
	}
	return l
}

// offset takes a position past the end of a line, or of the text, for that
// end, and one between two surrogates for the start of their character.
func (l *layout) offset(p protocol.Position) int {
	if int64(p.Line) >= int64(len(l.starts)) {
		return len(l.text)
	}
	start, units := l.starts[p.Line], int64(p.Character)
	if p.Line == 0 {
		units -= int64(l.hidden)
	}
	for i, r := range l.text[start:] {
		if units -= int64(utf16.RuneLen(r)); units < 0 || r == '\n' || r == '\r' {
			return start + i
		}
	}
	return len(l.text)
}

func (l *layout) position(offset int) protocol.Position {
	offset = min(max(offset, 0), len(l.text))
	line, units := sort.SearchInts(l.starts, offset+1)-1, 0
	if line == 0 {
		units = l.hidden
	}
	for _, r := range l.text[l.starts[line]:offset] {
		units += utf16.RuneLen(r)
	}
	return protocol.Position{Line: protocol.UInteger(line), Character: protocol.UInteger(units)}
}

func (l *layout) span(r protocol.Range) lang.Span {
	start, end := l.offset(r.Start), l.offset(r.End)
	return lang.Span{Start: min(start, end), End: max(start, end)}
}

func (l *layout) rangeOf(s lang.Span) protocol.Range {
	return protocol.Range{Start: l.position(s.Start), End: l.position(s.End)}
}

// firstLine cuts a span short, so that a whole loop is never underlined.
func (l *layout) firstLine(s lang.Span) protocol.Range {
	r := l.rangeOf(s)
	if r.End.Line > r.Start.Line {
		r.End = l.position(l.starts[r.Start.Line+1] - 1)
	}
	return r
}

// lineEnd returns the first line end of a text.
func lineEnd(text string) string {
	switch at := strings.IndexAny(text, "\r\n"); {
	case at < 0:
		return "\n"
	case strings.HasPrefix(text[at:], "\r\n"):
		return "\r\n"
	default:
		return text[at : at+1]
	}
}

// A splice turns one text into another: the bytes from start to oldEnd become
// those from start to newEnd.
type splice struct{ start, oldEnd, newEnd int }

// difference returns the smallest splice that splits no character.
func difference(before, after string) splice {
	s := splice{0, len(before), len(after)}
	for s.start < min(s.oldEnd, s.newEnd) {
		_, size := utf8.DecodeRuneInString(before[s.start:])
		if !strings.HasPrefix(after[s.start:], before[s.start:s.start+size]) {
			break
		}
		s.start += size
	}
	for s.start < min(s.oldEnd, s.newEnd) {
		_, size := utf8.DecodeLastRuneInString(before[s.start:s.oldEnd])
		if !strings.HasSuffix(after[s.start:s.newEnd], before[s.oldEnd-size:s.oldEnd]) {
			break
		}
		s.oldEnd, s.newEnd = s.oldEnd-size, s.newEnd-size
	}
	return s
}

// forward moves a span of the old text into the new one.
func (s splice) forward(span lang.Span) lang.Span {
	if span.Start >= s.oldEnd {
		span.Start += s.newEnd - s.oldEnd
	} else {
		span.Start = min(span.Start, s.start)
	}
	if span.End > s.start {
		span.End = max(span.End, s.oldEnd) + s.newEnd - s.oldEnd
	}
	return lang.Span{Start: span.Start, End: max(span.Start, span.End)}
}

// back returns where a byte of the new text stood, unless it is new.
func (s splice) back(offset int) (int, bool) {
	if offset >= s.newEnd {
		return offset - s.newEnd + s.oldEnd, true
	}
	return offset, offset < s.start
}
