package interp

import (
	"context"
	"errors"

	"github.com/impexc/impexc/lang"
)

type mode struct{ check, trace bool }
type code struct{ prog *lang.Program }
type routine struct {
	proc      *lang.Proc
	variables []*lang.Var
}
type run struct {
	code    *code
	thrown  struct{ exception *lang.Exception }
	waiting *Exception
}

func (*run) exception() *Exception             { return nil }
func (*run) bindings(...[]*lang.Var) []Binding { return nil }
func compile(*lang.Program, mode) *code        { return nil }

// Run runs the program once. An error is a bad option, or text on Stdin that is not an integer.
func (m *Machine) Run(context.Context, Options) (*Result, error) {
	return nil, errors.New("the interpreter is not written yet")
}
