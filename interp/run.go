package interp

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/impexc/impexc/internal/textfile"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A run is the state of one execution.
type run struct {
	value.Editor // its Fuel is the steps until the next poll
	failed       bool
	frame        []Value
	globals      []Value
	frames       [][]Value // those from top on are kept for reuse
	top          int
	spare        []Value // room for more frames
	depth        int     // calls under way
	fault        fault
	thrown       thrown
	waiting      *Exception // for a finally to end; kept only for the trace

	code   *code
	opts   Options
	ctx    context.Context
	result *Result
	at     lang.Span // the operation that a limit would interrupt
	budget
	streams
	random *rand.Rand
	chosen int
	noted  map[lang.Span]bool
	warned map[string]int // by code
	muted  bool           // evaluating on trial: neither explain nor warn
	// callUnchecked says that the precondition of the innermost call with a
	// contract was not checked in full.
	callUnchecked bool
}

// A stop is the panic that ends a run at once, past every finally.
type stop struct {
	outcome   Outcome
	at        lang.Span
	message   string
	violation *Violation
	err       error
}

// Run runs the program once. An error is a bad option, a failure of Stdin or
// Stdout, or text on Stdin that is not an integer; the last is a [lang.Errors].
// What the program printed before an error has been written.
func (m *Machine) Run(ctx context.Context, opts Options) (*Result, error) {
	program, start, err := m.find(opts)
	if err != nil {
		return nil, err
	}
	r := &run{
		code: program, opts: opts, ctx: ctx, result: &Result{Outcome: Normal},
		frame: slices.Clone(start.initial), globals: slices.Clone(program.globals),
	}
	r.Refuel, r.maxSteps = r.poll, opts.MaxSteps
	if err := r.setInputs(start); err != nil {
		return nil, err
	}
	var answer []Binding
	end := r.protect(func() { answer = r.start(start) })
	r.result.Steps = r.steps()
	flushErr := r.flush()
	switch {
	case end != nil && end.err != nil:
		return nil, end.err
	case flushErr != nil:
		return nil, flushErr
	}
	r.report(start, end, answer)
	return r.result, nil
}

// find returns what the options ask to be started.
func (m *Machine) find(opts Options) (*code, *routine, error) {
	how := mode{check: opts.Check, ghosts: opts.Ghosts, trace: opts.Trace != nil, whole: opts.Proc != ""}
	opts.Proc = textfile.Plain(opts.Proc)
	if opts.Proc == "" {
		program := m.code(how)
		return program, program.procs[m.prog.Main], nil
	}
	var names []string
	for _, p := range m.prog.Procs {
		if names = append(names, p.Name); p.Name == opts.Proc {
			how.check = how.check || p.Kind == lang.Lemma
			program := m.code(how)
			return program, program.procs[p], nil
		}
	}
	program := m.code(how)
	for _, f := range m.prog.Functions {
		if names = append(names, f.Name); f.Name == opts.Proc {
			return program, program.functions[functionKey{f, how.check}], nil
		}
	}
	if opts.Proc != m.prog.Main.Name {
		return nil, nil, fmt.Errorf("the program has no procedure, lemma or function %q%s", opts.Proc, hint(opts.Proc, names))
	}
	return program, program.procs[m.prog.Main], nil
}

// protect calls f, and returns the stop that ended it, if any.
func (r *run) protect(f func()) (end *stop) {
	frame, top, depth, callUnchecked := r.frame, r.top, r.depth, r.callUnchecked
	defer func() {
		switch cause := recover().(type) {
		case nil:
			return
		case *stop:
			end = cause
		case value.LimitError:
			end = &stop{outcome: Limit, at: r.at, message: cause.Error()}
		default:
			panic(cause)
		}
		r.frame, r.top, r.depth, r.callUnchecked, r.failed = frame, top, depth, callUnchecked, false
	}()
	f()
	return nil
}

// start runs a routine in the current frame, and returns a function's value.
func (r *run) start(rt *routine) []Binding {
	r.at = rt.span
	r.poll()
	broken, skipped := rt.requires.firstFalse(r)
	r.result.Unconfirmed = skipped
	if broken != nil {
		at := broken.expr.Where()
		v := broken.violation(r, lang.Obligation{Kind: lang.Precondition, At: at, Clause: at}, "the precondition is false")
		v.AtStart = true
		r.violate(v)
	}
	if rt.measure != nil {
		rt.measure.take(r, rt.measure.latest)
	}
	if rt.function != nil {
		answer := rt.result(r)
		if r.failed {
			r.limit(r.fault.at, "this cannot be evaluated: "+r.whyUnknown())
		}
		return []Binding{{Name: "result", Value: answer}}
	}
	s := rt.body(r)
	if r.code.check {
		rt.checkExit(r, s)
	}
	if s == threw {
		panic(&stop{outcome: Uncaught, at: r.thrown.at, message: "uncaught exception " + r.thrown.String()})
	}
	return nil
}

func (r *run) report(start *routine, end *stop, answer []Binding) {
	result := r.result
	visible := start.variables
	if p := start.proc; p != nil && p.Kind != lang.MainProgram {
		visible = slices.Concat(p.Params, p.Results)
	}
	out := newExporter()
	if end != nil {
		result.Outcome, result.Span, result.Message, result.Violation = end.outcome, end.at, end.message, end.violation
	}
	if result.Outcome == Uncaught {
		result.Exception = r.exception(out)
	}
	result.State = r.bindings(out, r.code.prog.Globals, visible)
	for i := range answer {
		result.State = out.add(result.State, answer[i].Name, nil, &answer[i].Value)
	}
	if out.tooLarge != "" && (result.Outcome == Normal || result.Outcome == Uncaught) {
		result.Outcome, result.Exception, result.Span = Limit, nil, start.span
		result.Message = fmt.Sprintf("the final value of %s is too large to show (over %d MB of text)", out.tooLarge, maxText>>20)
	}
}

// An exporter seals the values that leave a run, up to a total size as text.
type exporter struct {
	room     int
	tooLarge string // the first that was left out
}

func newExporter() *exporter { return &exporter{room: maxText} }

func (out *exporter) add(list []Binding, name string, v *lang.Var, held *Value) []Binding {
	if value.IsUnknown(*held) {
		return list
	}
	size := value.TextSize(*held, out.room)
	if size > out.room {
		if out.tooLarge == "" {
			out.tooLarge = name
		}
		out.room = min(out.room, 1<<16) // enough for the small ones that follow
		return list
	}
	out.room -= size
	return append(list, Binding{name, (*value.Editor)(nil).Seal(held), v})
}

func (r *run) bindings(out *exporter, groups ...[]*lang.Var) []Binding {
	var list []Binding
	for _, group := range groups {
		list = slices.Grow(list, len(group))
		for _, v := range group {
			p := placeOf(v)
			list = out.add(list, v.Name, v, p.in(r))
		}
	}
	return list
}

// exception returns the exception in flight.
func (r *run) exception(out *exporter) *Exception {
	e := &Exception{Name: r.thrown.exception.Name}
	for i := range r.thrown.payload {
		for _, exported := range out.add(nil, e.Name, nil, &r.thrown.payload[i]) {
			e.Values = append(e.Values, exported.Value)
		}
	}
	return e
}

// warn gives up to maxWarnings of a kind, and then says once that there are more.
func (r *run) warn(code string, at lang.Span, message string) {
	if r.warned == nil {
		r.warned = map[string]int{}
	}
	switch r.warned[code]++; {
	case r.warned[code] == maxWarnings:
		message += "; further warnings of this kind are left out"
	case r.warned[code] > maxWarnings:
		return
	}
	r.result.Diagnostics = append(r.result.Diagnostics, lang.Diagnostic{
		Severity: lang.SeverityWarning, Code: code, Source: r.code.prog.Source, Span: at, Message: message,
	})
}

// setInputs stores the given inputs, and warns of those that are missing.
func (r *run) setInputs(start *routine) error {
	if slices.ContainsFunc(r.opts.Choices, func(v Value) bool { return v.Kind() == ArrayKind }) {
		return errors.New("a choice must be an integer or a Boolean, not an array")
	}
	settable := slices.DeleteFunc(slices.Concat(start.variables, r.code.prog.Globals), func(v *lang.Var) bool {
		return v.Kind == lang.ResultVar || v.Kind == lang.LocalVar
	})
	given := make(map[string]*lang.Var, len(r.opts.Inputs))
	for _, v := range settable {
		input, ok := r.opts.Inputs[v.Name]
		if !ok || given[v.Name] != nil { // a parameter hides a global
			continue
		}
		if !value.HasType(input, v.Type) {
			return fmt.Errorf("%s has type %s, so it cannot be %s", v.Name, v.Type, value.Abridge(input))
		}
		given[v.Name] = v
		if p := placeOf(v); !r.code.neverKnown(v) {
			*p.in(r) = input
		}
	}
	if len(given) < len(r.opts.Inputs) {
		return unknownInput(start, r.opts.Inputs, given, settable)
	}
	wanted := start.variables
	if start.proc != nil {
		wanted = start.proc.Inputs
	}
	for _, v := range wanted {
		if p := placeOf(v); given[v.Name] != v && !value.IsUnknown(*p.in(r)) {
			r.warn("unset-input", v.Span, fmt.Sprintf("the input %s was not given, so it starts as %s", v.Name, *p.in(r)))
		}
	}
	return nil
}

func unknownInput(start *routine, inputs map[string]Value, given map[string]*lang.Var, settable []*lang.Var) error {
	strays := slices.DeleteFunc(slices.Sorted(maps.Keys(inputs)), func(name string) bool { return given[name] != nil })
	var names []string
	for _, v := range settable {
		names = append(names, v.Name)
	}
	lacks := start.name + " has no parameter or global variable"
	if start.proc != nil && start.proc.Kind == lang.MainProgram {
		lacks = "the program has no variable"
	}
	return fmt.Errorf("%s %q%s", lacks, strays[0], hint(strays[0], names))
}
