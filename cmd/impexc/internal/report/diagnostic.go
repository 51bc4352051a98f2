package report

import (
	"errors"
	"fmt"
	"strings"

	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// A Position is a line and a column. Both start at 1, or are 0 for no place.
type Position struct {
	Line   int `json:"line"`
	Column int `json:"column"`
}

func positionOf(source *lang.Source, span lang.Span) Position {
	line, column := source.Position(span.Start)
	return Position{line, column}
}

func (p Position) String() string { return fmt.Sprintf("%d:%d", p.Line, p.Column) }

// A Diagnostic is an error or a warning, which may have a file and a place in it.
type Diagnostic struct {
	Severity lang.Severity `json:"severity"`
	Code     string        `json:"code"`
	Path     string        `json:"path"`
	Position
	Message string `json:"message"`

	source *lang.Source // nil if there is no line to show
	span   lang.Span
	parts  []interp.Binding // the values that explain it
}

// Located converts a diagnostic about a program.
func Located(d lang.Diagnostic) Diagnostic {
	return Diagnostic{
		Severity: d.Severity, Code: d.Code, Path: d.Source.Path, Position: positionOf(d.Source, d.Span),
		Message: d.Message, source: d.Source, span: d.Span,
	}
}

// An Error ends a command, or its work on one file, with a status.
type Error struct {
	Status Status
	Code   string // of its diagnostic
	Path   string // the file that it is about, if any
	Position
	Err error
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// Usagef returns the error for a wrong command line.
func Usagef(format string, args ...any) error {
	return &Error{Status: BadInput, Code: "usage", Err: fmt.Errorf(format, args...)}
}

// RecoverInto is deferred, and turns a panic into an error.
func RecoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal fault: %v\nThis is a bug in impexc, not in your program", cause)
	}
}

// InFile returns err as an *Error. If it is not one yet, it becomes a fault of
// impexc while it worked on the file at path.
func InFile(path string, err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	return &Error{Status: Fault, Code: "internal", Path: path, Err: err}
}

// Diagnose returns the diagnostics and the status for an error. One that is
// neither a lang.Errors nor an *Error is taken for a fault of impexc.
func Diagnose(err error) ([]Diagnostic, Status) {
	if refused, ok := errors.AsType[lang.Errors](err); ok {
		diagnostics := make([]Diagnostic, len(refused))
		for i, d := range refused {
			diagnostics[i] = Located(d)
		}
		return diagnostics, BadInput
	}
	e := InFile("", err)
	return []Diagnostic{{
		Severity: lang.SeverityError, Code: e.Code, Path: e.Path, Position: e.Position, Message: e.Error(),
	}}, e.Status
}

// longestMessage bounds each line of a message, which may quote the program.
const longestMessage = 300

// Diagnostic writes d, with its source line and a caret if it has them.
func (p *Printer) Diagnostic(d Diagnostic) {
	label := styled{red, string(d.Severity)}
	if d.Severity == lang.SeverityWarning {
		label.style = yellow
	}
	place := "impexc"
	if d.Path != "" {
		place = d.Path
	}
	if d.Line > 0 {
		place += fmt.Sprintf(":%d:%d", d.Line, d.Column)
	}
	p.headline(place, label, d.Message)
	if d.source != nil {
		p.excerpt(d.source, d.span, label.style)
	}
	p.bindings("values", d.parts)
}

func (p *Printer) headline(place string, label styled, message string) {
	lines := strings.Split(message, "\n")
	p.Linef("%s: %s: %s", styled{bold, place}, label, abridged(lines[0], longestMessage))
	for _, line := range lines[1:] {
		p.Linef("  %s", abridged(line, longestMessage))
	}
}

// message writes a headline about a span, and its source line.
func (p *Printer) message(source *lang.Source, span lang.Span, label styled, text string) {
	p.headline(placeOf(source, span), label, text)
	p.excerpt(source, span, label.style)
}

func placeOf(source *lang.Source, span lang.Span) string {
	return source.Path + ":" + positionOf(source, span).String()
}

// The layout of the labelled lines under a message.
const (
	labelWidth = 8
	fieldWidth = 88
)

// field writes labelled lines under a message.
func (p *Printer) field(label string, lines ...string) {
	for label += ":"; len(lines) > 0; label, lines = "", lines[1:] {
		p.Linef("  %s %s", styled{faint, padded(label, labelWidth)}, lines[0])
	}
}

// filled breaks words into lines of about fieldWidth.
func filled(words []string) []string {
	var lines []string
	for _, word := range words {
		if last := len(lines) - 1; last >= 0 && cells(lines[last])+1+cells(word) <= fieldWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// brief fits a value on about a line.
func brief(v interp.Value) string { return interp.Abridge(v, 0) }

// bindings writes names with their abridged values, if there are any.
func (p *Printer) bindings(label string, bindings []interp.Binding) {
	words := make([]string, len(bindings))
	for i, b := range bindings {
		name := abridged(b.Name, shownInside)
		if strings.ContainsAny(name, "=<>") {
			name = "(" + name + ")"
		}
		if words[i] = name + " = " + brief(b.Value); i < len(bindings)-1 {
			words[i] += ","
		}
	}
	p.field(label, filled(words)...)
}
