// Package runner runs one routine of a program on whole sets of inputs, with
// every annotation checked. The search for counterexamples, the comparison of
// runs with proofs, and inference all judge programs through it.
package runner

import (
	"context"
	"strings"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// maxDepth spares trials the seconds that endless recursion takes to reach the
// interpreter's own limit.
const maxDepth = 30_000

// A Case is everything that determines a run.
type Case struct {
	Inputs  []value.Value // one for each of the Subject's Inputs
	Stdin   []value.Value // integers
	Choices []value.Value // integers; further ones are drawn from Seed
	Seed    int64
}

// A Subject is a routine that can be started on its own.
type Subject struct {
	Program *lang.Program
	Machine *interp.Machine
	Name    string // empty for the main program
	Inputs  []*lang.Var
}

// NewSubject returns the Subject for a *lang.Proc or a *lang.Function.
func NewSubject(program *lang.Program, machine *interp.Machine, routine lang.Decl) *Subject {
	s := &Subject{Program: program, Machine: machine}
	switch r := routine.(type) {
	case *lang.Function:
		s.Name, s.Inputs = r.Name, r.Params
	case *lang.Proc:
		if s.Inputs = r.Inputs; r.Kind != lang.MainProgram {
			s.Name = r.Name
		}
	}
	return s
}

// Options returns the interpreter's options for a checked run of c.
func (s *Subject) Options(c Case, maxSteps int64) interp.Options {
	inputs := make(map[string]value.Value, len(s.Inputs))
	for i, v := range s.Inputs {
		inputs[v.Name] = c.Inputs[i]
	}
	return interp.Options{
		Inputs: inputs, Proc: s.Name, Check: true, Choices: c.Choices, Seed: c.Seed,
		MaxSteps: maxSteps, MaxDepth: maxDepth, Stdin: strings.NewReader(c.StdinText()),
	}
}

// Run makes a checked run of c.
func (s *Subject) Run(ctx context.Context, c Case, maxSteps int64) (*interp.Result, error) {
	return s.Machine.Run(ctx, s.Options(c, maxSteps))
}

// Fault returns the violation of a run that is the program's fault: one that
// is known to have met the precondition and every assumption. Otherwise nil.
func Fault(r *interp.Result) *interp.Violation {
	if r.Violation == nil || r.Violation.AtStart || r.Unconfirmed {
		return nil
	}
	return r.Violation
}

// Bindings names the inputs of c.
func (s *Subject) Bindings(c Case) []interp.Binding {
	bindings := make([]interp.Binding, len(s.Inputs))
	for i, v := range s.Inputs {
		bindings[i] = interp.Binding{Name: v.Name, Value: c.Inputs[i], Var: v}
	}
	return bindings
}

// Replay returns the arguments after "impexc run FILE" that repeat c, whose
// Choices must be all that the run takes.
func (s *Subject) Replay(c Case) []string {
	args := []string{"--check"}
	if s.Name != "" {
		args = append(args, "--proc", s.Name)
	}
	if len(c.Choices) > 0 {
		args = append(args, "--choices="+joined(c.Choices, ","))
	}
	for i, v := range s.Inputs {
		args = append(args, v.Name+"="+strings.ReplaceAll(c.Inputs[i].String(), " ", ""))
	}
	return args
}

// StdinText returns the standard input of c.
func (c Case) StdinText() string { return joined(c.Stdin, " ") }

// Integers is the reverse of StdinText.
func Integers(stdin string) (integers []value.Value) {
	for word := range strings.FieldsSeq(stdin) {
		if n, err := interp.ParseValue(word); err == nil {
			integers = append(integers, n)
		}
	}
	return integers
}

func joined(values []value.Value, separator string) string {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = v.String()
	}
	return strings.Join(words, separator)
}

// Encloses reports whether inner lies within outer, as a violation does in the text that it breaks.
func Encloses(outer, inner lang.Span) bool {
	return outer.Start <= inner.Start && inner.End <= outer.End
}
