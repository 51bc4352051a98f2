// Package interp is the reference interpreter for IMP_EXC.
//
// It runs a checked [lang.Program], or one of its procedures, lemmas or
// functions, and checks annotations on the way. A run is determined by its
// [Options]. However the program behaves, the run ends in a [Result]: limits on
// steps, call depth, sizes and memory give the outcome [Limit], never a panic.
//
// A [Violation] never rests on a guess. What cannot be evaluated, such as a
// logical variable that was not given or a quantifier with no bounds, is
// skipped, and the result says so.
package interp

import (
	"context"
	"io"
	"math/big"
	"sync"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A Value is an integer, a Boolean or an array. It is immutable, and its zero
// is the integer 0. Its methods are Kind, Int64, Big, Bool, Len, At, String and
// MarshalJSON.
type Value = value.Value

// The results of a Value's Kind method.
const (
	IntKind   = value.IntKind
	BoolKind  = value.BoolKind
	ArrayKind = value.ArrayKind
)

// Int returns an integer.
func Int(n int64) Value { return value.Int(n) }

// Big returns an integer. It panics if n has more than 2^24 bits.
func Big(n *big.Int) Value { return value.Big(n) }

// Bool returns a Boolean.
func Bool(b bool) Value { return value.Bool(b) }

// Array returns an array. It panics if given more than 2^24 elements.
func Array(elems ...Value) Value { return value.Array(elems...) }

// ParseValue reads a value written as in the language, such as -3, true or [[1, 2], []].
// Its error is a *SyntaxError.
func ParseValue(text string) (Value, error) { return value.Parse(text) }

// ParseInputs reads Options.Inputs from a JSON object that maps names to
// integers, Booleans and arrays. The data is decoded as by [lang.Decode], and
// any error other than that function's is a *SyntaxError.
func ParseInputs(data []byte) (map[string]Value, error) { return value.FromJSON(data) }

// A SyntaxError says where and why a text is not a value. Its fields are Line
// and Column, which start at 1, and Message.
type SyntaxError = value.SyntaxError

// Abridge is v.String() if that has at most about limit bytes, and otherwise
// fits it on about a line. It is quick however long the whole text would be.
func Abridge(v Value, limit int) string {
	if value.TextSize(v, limit) > limit {
		return value.Abridge(v)
	}
	return v.String()
}

// Options say what to run and how. With none set, the main program runs with
// no input and no step limit, and its output is dropped.
type Options struct {
	// Inputs are initial values by name: of the main program's variables or,
	// with Proc, of its parameters; and of global variables.
	Inputs map[string]Value
	// Proc names a procedure, lemma or function to run instead of the main program.
	Proc string
	// Check runs ghost code and checks every annotation. Without it only
	// assertions, assumptions and the precondition of what is started are
	// checked. A lemma is always run with Check.
	Check bool
	// Ghosts runs ghost code even without Check.
	Ghosts bool
	// Choices are the values of *, in order. For a Boolean, non-zero is true.
	// When they run out, further ones are drawn from Seed.
	Choices []Value
	Seed    int64
	// MaxSteps bounds the run if it is positive. A simple command, a test of a
	// guard, a function call and an instance of a quantifier are a step each.
	// Work on long arrays and integers costs steps in proportion.
	MaxSteps int64
	// MaxDepth, if positive, ends a run soon after its calls nest that deeply.
	// It cannot raise the built-in limit.
	MaxDepth int
	Stdin    io.Reader // in any encoding that a program may have
	Stdout   io.Writer
	// Trace is told of each event, one at a time.
	Trace func(Event)
}

// An Outcome is the way that a run ended, named as in JSON reports.
type Outcome string

// The outcomes.
const (
	Normal   Outcome = "normal"
	Uncaught Outcome = "exception"
	Violated Outcome = "violation"
	Limit    Outcome = "limit"   // also when the context is done
	Blocked  Outcome = "blocked" // by a false assumption
)

// A Result describes a finished run.
type Result struct {
	Outcome Outcome
	// State holds the variables at the end: the globals and those of the main
	// program or, with Options.Proc, its parameters and results. A function's
	// value is named "result". Ghosts whose value is unknown are left out.
	State     []Binding
	Exception *Exception // for Uncaught
	Violation *Violation // for Violated
	// Span and Message say where and why the run ended, unless it was Normal.
	Span    lang.Span
	Message string
	// Unconfirmed is set if an assumption, or a precondition of what was
	// started, was skipped. The run may then be one that they rule out, so its
	// violation is not known to be a counterexample.
	Unconfirmed bool
	Choices     []Value // the first 65,536 taken, as integers; a Boolean is 0 or 1
	Consumed    int     // how many integers were read
	Steps       int64
	// Diagnostics are warnings, with the codes "unset-input" and "skipped-check".
	Diagnostics []lang.Diagnostic
}

// Lookup returns the final value of a variable, if State has it.
func (r *Result) Lookup(name string) (Value, bool) {
	for _, binding := range r.State {
		if binding.Name == name {
			return binding.Value, true
		}
	}
	return Value{}, false
}

// A Binding is a value with the name, or the source text, that stands for it.
type Binding struct {
	Name  string
	Value Value
	Var   *lang.Var // nil unless Name is a variable
}

// An Exception is a thrown exception with the values that it carries.
type Exception struct {
	Name   string
	Values []Value
}

// String writes the exception as a throw does, with long values abridged.
func (e *Exception) String() string {
	if len(e.Values) == 0 {
		return e.Name
	}
	return e.Name + "(" + abridgeAll(e.Values) + ")"
}

// A Violation is an obligation that a run did not meet.
type Violation struct {
	lang.Obligation
	Message string
	// AtStart is set for a false precondition of what was started: the fault
	// is then in the inputs, not in the program.
	AtStart bool
	// CallUnchecked is set if a part of the precondition was skipped when the
	// routine that breaks the obligation was called: the fault may then be its
	// caller's.
	CallUnchecked bool
	// Parts are the values of the failing conjunct's variables and main
	// subexpressions, with the witness of a false forall.
	Parts []Binding
}

// A Machine runs one program any number of times, from any number of goroutines.
type Machine struct {
	prog     *lang.Program
	compiled *sync.Map // from a mode to a func() *code
}

// Compile prepares a program for running.
func Compile(prog *lang.Program) *Machine { return &Machine{prog: prog, compiled: new(sync.Map)} }

// code compiles the program in a mode when that is first asked for.
func (m *Machine) code(how mode) *code {
	how.ghosts = how.ghosts || how.check
	compiled, known := m.compiled.Load(how)
	if !known {
		compiled, _ = m.compiled.LoadOrStore(how, sync.OnceValue(func() *code { return compile(m.prog, how) }))
	}
	return compiled.(func() *code)()
}

// Run compiles a program and runs it once.
func Run(ctx context.Context, prog *lang.Program, opts Options) (*Result, error) {
	return Compile(prog).Run(ctx, opts)
}
