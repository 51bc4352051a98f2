package crosscheck

// This file runs the sides of an equiv. It shares nothing with the search that
// refutes equivs: commands go in as text, and the file is parsed again.

import (
	"context"
	"slices"
	"strings"

	"github.com/impexc/impexc/internal/trial"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Sides are the two commands of an equiv, each as a main program.
type Sides struct {
	// Both is one side after the other, for a sampler to look through.
	Both     *trial.Subject
	sides    [2]*trial.Subject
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
	subject := func(body []lang.Cmd) *trial.Subject {
		alone := *program
		alone.Main = &lang.Proc{Span: decl.Span, Name: program.Main.Name, Requires: decl.Requires, Body: body, Vars: decl.Vars, Inputs: inputs}
		return trial.NewSubject(&alone, interp.Compile(&alone), alone.Main)
	}
	s := &Sides{subject(slices.Concat(decl.Left, decl.Right)), [2]*trial.Subject{subject(decl.Left), subject(decl.Right)}, map[*lang.Var]bool{}}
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

// Run runs each side from c, with its ghost code and no checks. A State has only
// the variables that the equiv compares.
func (s *Sides) Run(ctx context.Context, c trial.Case, maxSteps int64) (runs [2]*Run, err error) {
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
