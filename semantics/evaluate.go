package semantics

// This file runs whole routines in the model, and checks their annotations.

import (
	"context"
	"maps"
	"slices"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/term"
)

// EvalOptions say where an evaluation starts.
type EvalOptions struct {
	Inputs   map[string]Value // by name; a variable left out is zero, false or []
	Stdin    []Value          // the integers of the input
	Choices  []Value          // for each *, in order; zero after the last
	MaxSteps int64            // constructors to evaluate; zero means 10,000,000
}

// An Outcome is the way in which an evaluation ended.
type Outcome string

// The outcomes. All but the last are named as in package interp.
const (
	Normal      Outcome = "normal"
	Raised      Outcome = "exception"
	Violated    Outcome = "violation"
	Limit       Outcome = "limit"
	Blocked     Outcome = "blocked"
	Unevaluable Outcome = "unevaluable" // ghost code met a quantifier with no range
)

// An Evaluation is what a routine's term did.
type Evaluation struct {
	Outcome   Outcome
	State     map[string]Value // by name, without bound names; a function's value is "result"
	Exception string
	Payload   []Value
	Violation lang.Obligation
	Output    string
	Consumed  int
	Skipped   bool // some annotation had a quantifier with no range
}

// stop is the panic that ends an evaluation early.
type stop struct {
	outcome   Outcome
	violation lang.Obligation
}

func violate(o lang.Obligation) { panic(stop{outcome: Violated, violation: o}) }

// A frame is a running routine.
type frame struct {
	routine *Routine
	entry   state
	measure []Value
}

// Evaluate runs the term of r, a routine of p, with all ghost code, and checks
// every annotation on the way.
func Evaluate(ctx context.Context, p *Program, r *Routine, options EvalOptions) *Evaluation {
	return newMachine(ctx, p, options).run(r)
}

func newMachine(ctx context.Context, p *Program, options EvalOptions) *machine {
	if options.MaxSteps == 0 {
		options.MaxSteps = 10_000_000
	}
	return &machine{ctx: ctx, program: p, options: options, result: &Evaluation{Outcome: Normal}, state: state{}}
}

func (m *machine) run(r *Routine) (result *Evaluation) {
	result = m.result
	named := m.setInputs(r)
	var answer Value
	m.state[m.program.Inputs] = value.Array(m.options.Stdin...)
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case stop:
			result.Outcome, result.Violation = failure.outcome, failure.violation
		case value.LimitError:
			result.Outcome = Limit
		default:
			panic(failure)
		}
		result.State = map[string]Value{}
		for name, l := range named {
			result.State[name] = m.state.get(l)
		}
		if r.Function != nil && result.Outcome == Normal {
			result.State["result"] = answer
		}
		consumed, _ := m.state.get(m.program.Consumed).Int64()
		result.Output, result.Consumed = m.output.String(), int(consumed)
	}()
	m.frame = &frame{routine: r, entry: m.snapshot()}
	if failed := m.firstFalse(r.Requires); failed != nil {
		violate(lang.Obligation{Kind: lang.Precondition, At: failed.Span, Clause: failed.Span})
	}
	m.frame.measure = m.measure(r.Measure)
	y := m.checkedBody(r)
	if answer = y.value; y.raised != nil {
		result.Outcome, result.Exception, result.Payload = Raised, y.raised.Name, flatten(y.raised.Payload, y)
	}
	return result
}

// setInputs stores the inputs, and returns the variables of r by name.
func (m *machine) setInputs(r *Routine) map[string]*Location {
	named, settable := map[string]*Location{}, map[string]*Location{}
	for _, l := range slices.Concat(m.program.Globals, r.Locals) {
		if l.Var == nil || l.Var.Kind == lang.BoundVar {
			continue
		}
		if named[l.Name] = l; l.Var.Kind != lang.ResultVar && l.Var.Kind != lang.LocalVar {
			settable[l.Name] = l
		}
	}
	for name, v := range m.options.Inputs {
		if l := settable[name]; l != nil {
			m.state[l] = v
		}
	}
	return named
}

func (m *machine) snapshot() state { return maps.Clone(m.state) }

// call gives the callee locals of its own, and shares the rest of the state.
func (m *machine) call(t *Term, args []Value) datum {
	r, caller := t.Routine, m.frame
	saved := state{}
	for _, l := range r.Locals {
		if v, ok := m.state[l]; ok {
			saved[l] = v
			delete(m.state, l)
		}
	}
	defer func() {
		for _, l := range r.Locals {
			delete(m.state, l)
		}
		maps.Copy(m.state, saved)
		m.frame = caller
	}()
	for i, param := range r.Params {
		m.state[param] = args[i]
	}
	m.frame = &frame{routine: r}
	if r.Function == nil { // a function cannot use old
		m.spend(len(m.state) / term.CopiesPerStep)
		m.frame.entry = m.snapshot()
	}
	if failed := m.firstBroken(r.Requires); failed != nil {
		violate(lang.Obligation{Kind: lang.Precondition, At: t.Span, Clause: failed.Span})
	}
	m.frame.measure = m.measure(r.Measure)
	if caller.routine.SameCycle(r) {
		m.checkDecrease(caller.measure, m.frame.measure, t.Span)
	}

	var y datum
	if r.Function != nil || r.Proc.Transparent() || m.unchecked {
		y = m.eval(r.Body, datum{})
	} else {
		y = m.checkedBody(r)
		y.site = t.Span
	}
	if y.raised != nil || r.Function != nil {
		return y
	}
	results := make([]Value, len(r.Results))
	for i, l := range r.Results {
		results[i] = m.state.get(l)
	}
	return pack(results)
}

// checkedBody runs a routine's body and holds its exit to the contract.
func (m *machine) checkedBody(r *Routine) datum {
	y := m.eval(r.Body, datum{})
	if y.raised == nil {
		m.check(lang.Postcondition, r.Ensures)
		return y
	}
	allowed := false
	for _, clause := range r.Throws {
		if clause.Exception == y.raised {
			allowed = true
			for i, l := range clause.Binds {
				m.state[l] = flatten(y.raised.Payload, y)[i]
			}
			m.check(lang.ExceptionalPostcondition, clause.Conditions)
		}
	}
	if !allowed {
		violate(lang.Obligation{Kind: lang.NoEscape, At: y.site})
	}
	return y
}

func (m *machine) check(kind lang.ObligationKind, conjuncts []*Term) {
	if failed := m.firstBroken(conjuncts); failed != nil {
		violate(lang.Obligation{Kind: kind, At: failed.Span})
	}
}

func (m *machine) firstBroken(claims []*Term) *Term {
	if m.unchecked {
		return nil
	}
	return m.firstFalse(claims)
}

func (m *machine) firstFalse(conjuncts []*Term) *Term {
	skipped := false
	for _, conjunct := range conjuncts {
		v, known := m.annotation(conjunct, skipped)
		if known && !v.Bool() {
			return conjunct
		}
		skipped = skipped || !known
	}
	return nil
}

// annotation evaluates t if it can. After a skipped conjunct, which may be what
// rules out the case, t may be undefined without blame.
func (m *machine) annotation(t *Term, afterSkipped bool) (v Value, known bool) {
	defer func(depth int) {
		failure := recover()
		if end, _ := failure.(stop); end.outcome == Unevaluable || end.outcome == Violated && afterSkipped {
			m.result.Skipped, m.depth = true, depth
		} else if failure != nil {
			panic(failure)
		}
	}(m.depth)
	return m.eval(t, datum{}).value, true
}

// measure returns nil if there is none, or if it cannot be evaluated.
func (m *machine) measure(measure *Measure) []Value {
	if measure == nil || m.unchecked {
		return nil
	}
	values := make([]Value, len(measure.Parts))
	for i, part := range measure.Parts {
		var known bool
		if values[i], known = m.annotation(part, false); !known {
			return nil
		}
	}
	return values
}

func (m *machine) checkDecrease(before, after []Value, at lang.Span) {
	if before == nil || after == nil {
		return
	}
	for i := range min(len(before), len(after)) {
		if order := value.Cmp(after[i], before[i]); order < 0 && value.Sign(before[i]) >= 0 {
			return
		} else if order != 0 {
			break
		}
	}
	violate(lang.Obligation{Kind: lang.Termination, At: at})
}
