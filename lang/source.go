package lang

import (
	"fmt"
	"sort"
	"strings"
	"unicode/utf8"
)

// A Source is a file's text in UTF-8, with each line ended by "\n" alone.
type Source struct {
	Path       string
	Text       string
	lineStarts []int
}

func newSource(path, text string) *Source {
	starts := []int{0}
	for i := range len(text) {
		if text[i] == '\n' {
			starts = append(starts, i+1)
		}
	}
	return &Source{Path: path, Text: text, lineStarts: starts}
}

// A Span is a range of bytes of Source.Text, without End.
type Span struct{ Start, End int }

// Where returns s, so that whatever embeds a Span is a Node.
func (s Span) Where() Span { return s }

// Position returns the line and the column, in characters, of a byte offset.
// Both start at 1.
func (s *Source) Position(offset int) (line, column int) {
	offset = min(max(offset, 0), len(s.Text))
	line = sort.SearchInts(s.lineStarts, offset+1)
	return line, utf8.RuneCountInString(s.Text[s.lineStarts[line-1]:offset]) + 1
}

// Line returns the text of a line, counted from 1, without its end.
func (s *Source) Line(line int) string {
	text, _, _ := strings.Cut(s.Text[s.lineStarts[line-1]:], "\n")
	return text
}

// Excerpt returns the text of a span on one line.
func (s *Source) Excerpt(span Span) string {
	return strings.Join(strings.Fields(s.Text[span.Start:span.End]), " ")
}

// A Severity says whether a Diagnostic stops the work.
type Severity string

// The severities.
const (
	SeverityError   Severity = "error"
	SeverityWarning Severity = "warning"
)

// A Diagnostic is a message about a place in a file.
type Diagnostic struct {
	Severity Severity
	Code     string // a stable name for the kind of message
	Source   *Source
	Span     Span
	Message  string
}

func (d Diagnostic) String() string {
	line, column := d.Source.Position(d.Span.Start)
	return fmt.Sprintf("%s:%d:%d: %s: %s", d.Source.Path, line, column, d.Severity, d.Message)
}

// Errors is the error for a file that is refused: its diagnostics, in order.
type Errors []Diagnostic

func (e Errors) Error() string {
	lines := make([]string, len(e))
	for i, d := range e {
		lines[i] = d.String()
	}
	return strings.Join(lines, "\n")
}
