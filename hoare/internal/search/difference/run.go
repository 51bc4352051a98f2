package difference

// This file runs both sides of an equiv, each as the main program of its file.

import (
	"context"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// A Difference is a start that meets the precondition, from which both sides
// were run to their ends, and ended differently.
type Difference struct {
	Inputs   []interp.Binding
	Stdin    string
	Commands []Command
	Outcomes [2]Outcome
	// What differs: the exception, these variables, and the streams.
	Exception, Consumed, Output bool
	Variables                   []string
}

// A Command is the source text that stood for a cmd parameter.
type Command struct{ Name, Text string }

// An Outcome is how one side ended.
type Outcome struct {
	Exception *interp.Exception // nil for a normal end
	State     []interp.Binding  // the variables that are compared
	Consumed  int
	Output    string
}

// An instance is an equiv with a command for each parameter.
type instance struct {
	commands []command
	sides    [2]*runner.Subject
}

// A witness is a Difference with what it takes to vary it.
type witness struct {
	*Difference
	instance *instance
	start    runner.Case
	steps    int64
}

// subject returns the file with body as its main program.
func (s *Search) subject(body []lang.Cmd) *runner.Subject {
	program := *s.equiv.Program.Syntax
	decl := s.equiv.Decl
	program.Exceptions, program.Procs, program.Functions = s.family.exceptions, nil, nil
	for _, r := range s.equiv.Program.Routines { // only these are worth compiling
		if r.Proc != nil {
			program.Procs = append(program.Procs, r.Proc)
		} else {
			program.Functions = append(program.Functions, r.Function)
		}
	}
	program.Main = &lang.Proc{Span: decl.Span, Name: program.Main.Name, Requires: decl.Requires, Body: body, Vars: s.vars, Inputs: s.inputs}
	return runner.NewSubject(&program, interp.Compile(&program), program.Main)
}

func (s *Search) instance(commands []command) *instance {
	bodies := map[*lang.Var][]lang.Cmd{}
	for i, param := range s.params {
		bodies[param] = commands[i].body
	}
	decl := s.equiv.Decl
	return &instance{commands, [2]*runner.Subject{s.subject(instantiate(decl.Left, bodies)), s.subject(instantiate(decl.Right, bodies))}}
}

// Sides returns both as programs, with the nth choice of commands, counted round.
func (s *Search) Sides(n int) [2]*runner.Subject {
	return s.instance(s.instances[n%len(s.instances)].commands).sides
}

// run returns the witness that start is, if any, and the steps that it took to
// find out. A run that meets a limit, a false assertion or an assumption that is
// not known to hold shows nothing.
func (s *Search) run(ctx context.Context, in *instance, start runner.Case, maxSteps int64) (_ *witness, steps int64) {
	d := &Difference{}
	for i, side := range in.sides {
		var output strings.Builder
		options := side.Options(start, maxSteps)
		options.Check, options.Ghosts, options.Stdout = false, true, &output
		result, err := side.Machine.Run(ctx, options)
		if err != nil {
			return nil, steps + 1
		}
		if steps += result.Steps; result.Outcome == interp.Limit {
			return nil, max(steps, maxSteps)
		}
		if result.Outcome != interp.Normal && result.Outcome != interp.Uncaught || result.Unconfirmed {
			return nil, steps
		}
		state := slices.DeleteFunc(result.State, func(b interp.Binding) bool { return !s.compared[b.Var] })
		d.Outcomes[i] = Outcome{result.Exception, state, result.Consumed, output.String()}
	}
	if !d.mark() {
		return nil, steps
	}
	d.Inputs, d.Stdin = in.sides[0].Bindings(start), start.StdinText()
	for i, param := range s.params {
		d.Commands = append(d.Commands, Command{param.Name, in.commands[i].text})
	}
	return &witness{d, in, start, steps}, steps
}

// mark notes what differs, and reports whether anything does.
func (d *Difference) mark() bool {
	a, b := d.Outcomes[0], d.Outcomes[1]
	if d.Exception = a.Exception != b.Exception; a.Exception != nil && b.Exception != nil {
		d.Exception = a.Exception.Name != b.Exception.Name || !slices.EqualFunc(a.Exception.Values, b.Exception.Values, value.Equal)
	}
	for i, binding := range a.State {
		if !value.Equal(binding.Value, b.State[i].Value) {
			d.Variables = append(d.Variables, binding.Name)
		}
	}
	d.Consumed, d.Output = a.Consumed != b.Consumed, a.Output != b.Output
	return d.Exception || len(d.Variables) > 0 || d.Consumed || d.Output
}
