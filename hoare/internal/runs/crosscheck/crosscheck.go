// Package crosscheck holds one run of the interpreter against the model of
// terms, against the formulas that Z3 is given, or against the other side of an
// equiv, and says where the two differ.
//
// They must agree on the outcome, the state, the exception, the broken
// obligation, the output and the input consumed. A limit, or an annotation that
// only one of them can evaluate, is never a difference.
package crosscheck

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A Run is the interpreter's half of a check.
type Run struct {
	*interp.Result
	Case   runner.Case // with all the choices that it took
	Output string
	inputs map[string]value.Value
	source *lang.Source
}

const (
	// constructorsPerStep is generous, since a long expression is one step of the interpreter.
	constructorsPerStep = 500
	// recordedChoices is how many choices an interp.Result keeps.
	recordedChoices = 1 << 16
)

// Interpret makes a checked run. One that cannot be repeated, because it took
// too many choices, has the outcome Limit.
func Interpret(ctx context.Context, subject *runner.Subject, c runner.Case, maxSteps int64) (*Run, error) {
	return Trace(ctx, subject, c, maxSteps, nil)
}

// Trace is Interpret, with trace told of each event.
func Trace(ctx context.Context, subject *runner.Subject, c runner.Case, maxSteps int64, trace func(interp.Event)) (*Run, error) {
	var output strings.Builder
	options := subject.Options(c, maxSteps)
	options.Stdout, options.Trace = &output, trace
	result, err := subject.Machine.Run(ctx, options)
	if err != nil {
		return nil, err
	}
	if len(result.Choices) >= recordedChoices {
		result.Outcome, result.Violation, result.Exception = interp.Limit, nil, nil
	}
	c.Choices, c.Seed = result.Choices, 0
	return &Run{Result: result, Case: c, Output: output.String(), inputs: options.Inputs, source: subject.Program.Source}, nil
}

// EvalOptions returns the options that repeat r in the model.
func (r *Run) EvalOptions() semantics.EvalOptions {
	return semantics.EvalOptions{
		Inputs: r.inputs, Stdin: r.Case.Stdin, Choices: r.Case.Choices, MaxSteps: constructorsPerStep * (r.Steps + 1000),
	}
}

// Comparable reports whether both got far enough to be held to each other.
func (r *Run) Comparable(e *semantics.Evaluation) bool {
	stoppedByAnnotation := r.Outcome == interp.Violated || r.Outcome == interp.Blocked
	switch {
	case r.Outcome == interp.Limit, e.Outcome == semantics.Limit, e.Outcome == semantics.Unevaluable:
		return false
	case e.Skipped && stoppedByAnnotation: // perhaps by the one that the model skipped
		return string(r.Outcome) == string(e.Outcome) && r.Violation != nil && r.Violation.Obligation == e.Violation
	}
	return true
}

// Difference describes the first difference from a Comparable evaluation, or
// is empty if there is none.
func (r *Run) Difference(e *semantics.Evaluation) string {
	differ := func(what string, interpreted, evaluated any) string {
		return fmt.Sprintf("%s is %v for the interpreter, but %v for the term", what, interpreted, evaluated)
	}
	switch {
	case string(r.Outcome) != string(e.Outcome):
		return differ("the outcome", r.Outcome, e.Outcome)
	case r.Violation != nil && r.Violation.Obligation != e.Violation:
		return differ("the broken annotation", r.describe(r.Violation.Obligation), r.describe(e.Violation))
	case r.Exception != nil && (r.Exception.Name != e.Exception || !slices.EqualFunc(r.Exception.Values, e.Payload, value.Equal)):
		return differ("the exception", r.Exception, &interp.Exception{Name: e.Exception, Values: e.Payload})
	case r.Output != e.Output:
		return differ("the output", fmt.Sprintf("%.80q", r.Output), fmt.Sprintf("%.80q", e.Output))
	case r.Consumed != e.Consumed:
		return differ("the count of integers read", r.Consumed, e.Consumed)
	}
	if r.Violation != nil && r.Violation.Kind == lang.WellDefined {
		return "" // it may have stopped halfway through an assignment, where the state means nothing
	}
	seen := map[string]bool{}
	for _, b := range slices.Backward(r.State) { // a later binding hides an earlier one
		v, present := e.State[b.Name]
		switch {
		case seen[b.Name]:
		case !present:
			return differ(b.Name, value.Abridge(b.Value), "missing")
		case !value.Equal(b.Value, v):
			return differ(b.Name, value.Abridge(b.Value), value.Abridge(v))
		}
		seen[b.Name] = true
	}
	return ""
}

func (r *Run) describe(o lang.Obligation) string {
	line, column := r.source.Position(o.At.Start)
	return fmt.Sprintf("the %s at %d:%d", o.Kind, line, column)
}
