package playground

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/interp"
)

const (
	maxOutput = 256 << 10
	maxSteps  = 2000 // of a trace: the last ones, since a fault shows at the end
	// The longest values that are shown whole, at the end of a run and on its way.
	longestResult = 10_000
	longestTraced = 200
)

func (j *job) run() error {
	result, err := j.interpret(nil)
	if err != nil {
		return err
	}
	j.reply.note(result.Diagnostics)
	j.reply.Verdict, j.reply.Steps = string(result.Outcome), []step{j.ending(result, longestResult)}
	return nil
}

// trace runs the program twice: to count its events, then to record the last ones.
func (j *job) trace() error {
	events := 0
	if _, err := j.interpret(func(interp.Event) { events++ }); err != nil {
		return err
	}
	given, err := parseInputs(j.start.Inputs)
	if err != nil {
		return err
	}
	first := step{Kind: "start", Text: "the run starts", Routine: j.started()}
	for _, input := range given {
		first.State = append(first.State, binding{input.name, input.text})
	}
	steps, omitted, seen := []step{first}, max(0, events-maxSteps), 0
	result, err := j.interpret(func(e interp.Event) {
		if seen++; seen > omitted && seen <= events {
			steps = append(steps, j.moment(e))
		}
	})
	if err != nil {
		return err
	}
	last := j.ending(result, longestTraced)
	if inner := steps[len(steps)-1]; inner.Depth > 0 && inner.Kind != string(interp.ReturnEvent) { // it ended inside a call
		last.Routine, last.Depth, last.State = inner.Routine, inner.Depth, inner.State
	}
	j.reply.Steps, j.reply.Omitted = append(steps, last), omitted
	return nil
}

func (j *job) started() string { return cmp.Or(j.start.Proc, "main") }

func (j *job) interpret(trace func(interp.Event)) (*interp.Result, error) {
	options, err := j.start.runOptions()
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(j.ctx)
	defer stop()
	output := &cappedOutput{stop: stop}
	options.Stdout, options.Trace = output, trace
	result, err := interp.Run(ctx, j.program, options)
	j.reply.Output = report.Printable(output.text.String())
	switch {
	case err != nil:
	case output.full:
		result.Outcome, result.Message = interp.Limit, fmt.Sprintf("the run printed more than the playground's %d KiB", maxOutput>>10)
	case j.ctx.Err() != nil && result.Outcome == interp.Limit: // if it was stopped instead, nobody reads this
		result.Message = "the run reached the playground's time limit"
	}
	return result, err
}

func (j *job) moment(e interp.Event) step {
	s := step{
		Kind: string(e.Kind), Text: e.Text(), At: report.PlaceOf(e.Span), Routine: j.started(), Depth: e.Depth,
		State: shown(e.Variables(), longestTraced),
	}
	if proc := e.Proc(); proc != nil {
		s.Routine = proc.Name
	}
	if thrown := e.Exception(); thrown != nil {
		s.Exception = thrown.String()
	}
	return s
}

func (j *job) ending(result *interp.Result, longest int) step {
	s := step{
		Kind: string(result.Outcome), Text: cmp.Or(result.Message, "the run ends normally"), At: report.PlaceOf(result.Span),
		Routine: j.started(), State: shown(result.State, longest),
	}
	if result.Exception != nil {
		s.Exception = result.Exception.String()
	}
	if result.Violation != nil {
		s.Parts = shown(result.Violation.Parts, longestTraced)
	}
	return s
}

func shown(bindings []interp.Binding, longest int) []binding {
	texts := make([]binding, len(bindings))
	for i, b := range bindings {
		texts[i] = binding{b.Name, interp.Abridge(b.Value, longest)}
	}
	return texts
}

// A cappedOutput keeps what is printed, and stops the run once that is too much.
type cappedOutput struct {
	text strings.Builder
	full bool
	stop func()
}

func (o *cappedOutput) Write(lines []byte) (int, error) {
	room := maxOutput - o.text.Len()
	o.text.Write(lines[:min(room, len(lines))])
	if len(lines) > room {
		o.full = true
		o.stop()
	}
	return len(lines), nil
}
