package report

import (
	"strconv"
	"strings"

	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// A Run is the JSON body of the run command.
type Run struct {
	Outcome   interp.Outcome `json:"outcome"`
	State     Values         `json:"state"`
	Output    string         `json:"output"`
	Exception *Exception     `json:"exception,omitempty"`
	Violation *Violation     `json:"violation,omitempty"`
	Choices   []interp.Value `json:"choices,omitempty"`
	Steps     int64          `json:"steps"`
	Trace     []Event        `json:"trace,omitempty"`
}

// An Exception is one that left the program.
type Exception struct {
	Name   string         `json:"name"`
	Values []interp.Value `json:"values"`
}

// A Violation is an annotation that a run broke.
type Violation struct {
	Kind lang.ObligationKind `json:"kind"`
	Position
	Message string `json:"message"`
	Values  Values `json:"values"`
}

// NewRun describes a run that printed output. The result is nil if the run
// ended in an error.
func NewRun(source *lang.Source, result *interp.Result, output string, trace []Event) Run {
	run := Run{Outcome: errorWord, Output: output, Trace: trace}
	if result == nil {
		return run
	}
	run.Outcome, run.State, run.Choices, run.Steps = result.Outcome, result.State, result.Choices, result.Steps
	run.Violation = newViolation(source, result.Violation)
	if e := result.Exception; e != nil {
		run.Exception = &Exception{e.Name, append([]interp.Value{}, e.Values...)}
	}
	return run
}

func newViolation(source *lang.Source, v *interp.Violation) *Violation {
	if v == nil {
		return nil
	}
	return &Violation{v.Kind, positionOf(source, v.At), v.Message, v.Parts}
}

// Ending returns the diagnostic for a run that did not end normally. Its code
// is the outcome.
func Ending(source *lang.Source, result *interp.Result) Diagnostic {
	d := Located(lang.Diagnostic{
		Severity: lang.SeverityError, Code: string(result.Outcome), Source: source, Span: result.Span, Message: result.Message,
	})
	if result.Violation != nil {
		d.parts = result.Violation.Parts
	}
	return d
}

// longestAfterLimit keeps the values that reached a limit from burying its message.
const longestAfterLimit = 2000

// State writes the variables at the end of a run, a line each. A
// heading parts them from what the program printed or the error that stopped it.
func (p *Printer) State(result *interp.Result, afterOutput bool) {
	switch {
	case len(result.State) == 0:
	case result.Outcome != interp.Normal:
		p.Linef("%s", styled{faint, "--- state when the run stopped ---"})
	case afterOutput:
		p.Linef("%s", styled{faint, "--- final state ---"})
	}
	for _, b := range result.State {
		if result.Outcome == interp.Limit {
			p.Linef("%s = %s", b.Name, interp.Abridge(b.Value, longestAfterLimit))
		} else {
			_, _ = p.out.WriteString(Printable(b.Name) + " = ")
			p.writeValue(b.Value)
			_ = p.out.WriteByte('\n')
		}
	}
}

// writeValue goes element by element, since a value may be huge. It holds nothing
// that needs escaping, and the Printer remembers any error.
func (p *Printer) writeValue(v interp.Value) {
	if n, fits := v.Int64(); fits { // the common element, written with no allocation
		_, _ = p.out.Write(strconv.AppendInt(p.out.AvailableBuffer(), n, 10))
		return
	}
	if v.Kind() != interp.ArrayKind {
		_, _ = p.out.WriteString(v.String())
		return
	}
	_ = p.out.WriteByte('[')
	for i, separator := 0, ""; i < v.Len(); i, separator = i+1, ", " {
		_, _ = p.out.WriteString(separator)
		p.writeValue(v.At(i))
	}
	_ = p.out.WriteByte(']')
}

// An Event is a line of a trace.
type Event struct {
	Kind interp.EventKind `json:"kind"`
	Position
	Depth int    `json:"depth"`
	Text  string `json:"text"`
}

// NewEvent records an event of a run that is under way.
func NewEvent(source *lang.Source, e interp.Event) Event {
	return Event{e.Kind, positionOf(source, e.Span), e.Depth, e.Text()}
}

// Event writes a line of a trace, indented by the calls under way.
func (p *Printer) Event(e Event) {
	p.Linef("%s %s%s", styled{faint, padLeft(strconv.Itoa(e.Line), 4) + " |"}, indentation(e.Depth), abridged(e.Text, longestMessage))
}

// indentation stops growing at some depth, so that output stays linear.
func indentation(depth int) string {
	const deepest = 20
	return strings.Repeat("  ", min(depth, deepest))
}
