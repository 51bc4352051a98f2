package crosscheck

// This file runs the sides of an equiv. It shares nothing with the search that
// refutes equivs: commands go in as text, and the file is parsed again.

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

// Sides are the two commands of an equiv, each as a main program.
type Sides struct {
	// Both is one side after the other, for a sampler to look through.
	Both     *runner.Subject
	sides    [2]*runner.Subject
	compared map[*lang.Var]bool
}

// NewSides returns the sides of the equiv at an index, with the text in commands
// for each cmd parameter. The error is for a command that does not fit.
func NewSides(program *lang.Program, index int, commands map[string]string) (_ *Sides, err error) {
	if len(commands) > 0 {
		if program, err = lang.Parse(program.Source.Path, []byte(written(program, program.Equivs[index], commands))); err != nil {
			return nil, err
		}
	}
	decl := program.Equivs[index]
	inputs := slices.DeleteFunc(slices.Concat(decl.Vars, program.Globals), func(v *lang.Var) bool {
		return v.Type.Base == lang.CmdType || v.Kind == lang.BoundVar
	})
	subject := func(body []lang.Cmd) *runner.Subject {
		alone := *program
		alone.Main = &lang.Proc{Span: decl.Span, Name: program.Main.Name, Requires: decl.Requires, Body: body, Vars: decl.Vars, Inputs: inputs}
		return runner.NewSubject(&alone, interp.Compile(&alone), alone.Main)
	}
	s := &Sides{subject(slices.Concat(decl.Left, decl.Right)), [2]*runner.Subject{subject(decl.Left), subject(decl.Right)}, map[*lang.Var]bool{}}
	for _, l := range semantics.TranslateEquiv(program, decl).Compared {
		s.compared[l.Var] = true
	}
	return s, nil
}

func written(program *lang.Program, decl *lang.Equiv, commands map[string]string) string {
	var text strings.Builder
	source, done := program.Source.Text, 0
	lang.Inspect(decl, func(n lang.Node) bool {
		if run, isRun := n.(*lang.RunParam); isRun {
			text.WriteString(source[done:run.Start] + "if true then " + commands[run.Param.Name] + " end")
			done = run.End
		}
		return true
	})
	return text.String() + source[done:]
}

// SomeCommand returns a command for a cmd parameter of decl, which writes, prints
// or throws. draw gives a random number below its argument.
func SomeCommand(program *lang.Program, decl *lang.Equiv, draw func(int) int) string {
	n := draw(3)
	all, guards := []string{"skip", fmt.Sprint("print ", n)}, []string{"true"}
	for _, v := range slices.Concat(decl.Vars, program.Globals) {
		if v.Type == (lang.Type{}) && v.Kind != lang.BoundVar && !v.Ghost {
			all = append(all, fmt.Sprintf("%s := %d", v.Name, n), fmt.Sprintf("%[1]s := %[1]s + 1", v.Name), "print "+v.Name)
			guards = append(guards, fmt.Sprintf("%s > %d", v.Name, n))
		}
	}
	for _, e := range program.Exceptions {
		if len(e.Payload) == 0 {
			all = append(all, "throw "+e.Name)
		} else if slices.Equal(e.Payload, []lang.Type{{}}) {
			all = append(all, fmt.Sprintf("throw %s(%d)", e.Name, n))
		}
	}
	pick := func(from []string) string { return from[draw(len(from))] }
	return fmt.Sprintf("if %s then %s end; %s", pick(guards), pick(all), pick(all))
}

// Start returns the case with the given inputs, and zero for the others.
func (s *Sides) Start(inputs []interp.Binding, stdin string) runner.Case {
	c := runner.Case{Stdin: runner.Integers(stdin)}
	for _, v := range s.Both.Inputs {
		given := value.Zero(v.Type)
		if i := slices.IndexFunc(inputs, func(b interp.Binding) bool { return b.Name == v.Name && value.HasType(b.Value, v.Type) }); i >= 0 {
			given = inputs[i].Value
		}
		c.Inputs = append(c.Inputs, given)
	}
	return c
}

// Run runs each side from c, with its ghost code and no checks. A State has only
// the variables that the equiv compares.
func (s *Sides) Run(ctx context.Context, c runner.Case, maxSteps int64) (runs [2]*Run, err error) {
	for i, side := range s.sides {
		var output strings.Builder
		options := side.Options(c, maxSteps)
		options.Check, options.Ghosts, options.Stdout = false, true, &output
		result, err := side.Machine.Run(ctx, options)
		if err != nil {
			return runs, err
		}
		result.State = slices.DeleteFunc(result.State, func(b interp.Binding) bool { return !s.compared[b.Var] })
		runs[i] = &Run{Result: result, Case: c, Output: output.String()}
	}
	return runs, nil
}

// Apart says in what the ends of two sides differ.
type Apart struct {
	Exception, Consumed, Output bool
	Variables                   []string
}

// Any reports whether they differ at all.
func (a Apart) Any() bool { return a.Exception || a.Consumed || a.Output || len(a.Variables) > 0 }

// Compare takes two runs of Sides that ended, normally or with an exception.
func Compare(left, right *Run) Apart {
	a := Apart{Exception: fmt.Sprint(left.thrown()) != fmt.Sprint(right.thrown()), Consumed: left.Consumed != right.Consumed, Output: left.Output != right.Output}
	for _, b := range left.State {
		if other, known := right.Lookup(b.Name); known && !value.Equal(b.Value, other) {
			a.Variables = append(a.Variables, b.Name)
		}
	}
	return a
}

func (r *Run) thrown() (name string, values []interp.Value) {
	if r.Exception == nil {
		return "", nil
	}
	return r.Exception.Name, r.Exception.Values
}
