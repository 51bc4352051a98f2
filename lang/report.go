package lang

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"unicode/utf8"
)

// The codes of diagnostics.
const (
	codeEncoding       = "encoding"
	codeLimit          = "limit"
	codeSyntax         = "syntax"
	codeName           = "name"
	codeType           = "type"
	codeGhost          = "ghost"
	codeNondeterminism = "nondeterminism"

	codeCommentAsDivision = "comment-as-division"
	codeMisspelt          = "misspelt"
	codeNotation          = "notation"
	codeUnmentioned       = "unmentioned"
	codeUnreachable       = "unreachable"
)

// A reporter gathers the diagnostics of one file.
type reporter struct {
	source   *Source
	errors   Errors
	warnings []Diagnostic
}

// errorf keeps one error for a place, as a second is likely to follow from the first.
func (r *reporter) errorf(code string, at Node, format string, args ...any) {
	span := at.Where()
	if r.full() || slices.ContainsFunc(r.errors, func(d Diagnostic) bool { return d.Span.Start == span.Start }) {
		return
	}
	r.errors = append(r.errors, Diagnostic{SeverityError, code, r.source, span, fmt.Sprintf(format, args...)})
}

func (r *reporter) warn(code string, at Span, message string) {
	if len(r.warnings) < maxErrors {
		r.warnings = append(r.warnings, Diagnostic{SeverityWarning, code, r.source, at, message})
	}
}

func (r *reporter) full() bool { return len(r.errors) >= maxErrors }

func (r *reporter) line(n Node) int { return sort.SearchInts(r.source.lineStarts, n.Where().Start+1) }

// quote returns the text of n for a message, abridged if it is long.
func (r *reporter) quote(n Node) string {
	span := n.Where()
	span.End = min(span.End, span.Start+1000)
	return quoted(r.source.Excerpt(span))
}

func quoted(text string) string {
	const most = 40
	if runes := []rune(text[:min(len(text), (most+1)*utf8.UTFMax)]); len(runes) > most {
		text = string(runes[:most]) + "…"
	}
	return "`" + text + "`"
}

func inSourceOrder(diagnostics []Diagnostic) []Diagnostic {
	slices.SortStableFunc(diagnostics, func(a, b Diagnostic) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return diagnostics
}

// count returns, for example, "no values", "1 value" or "2 values".
func count(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
