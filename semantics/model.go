package semantics

// This file gives each constructor its meaning in the model: a map from an
// ordinary or exceptional argument, and a state, to the same.

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/term"
)

// A datum is an element of a Type, or an exception. Data and Booleans are in
// value; a pair has left and right; a member of any other sum has one of them.
type datum struct {
	value       Value
	left, right *datum
	// raised is set if this is an exception, whose payload is the rest.
	raised *Exception
	site   lang.Span // where it was raised; kept by untag, for a finally
}

func scalar(v Value) datum { return datum{value: v} }

func inject(s *Type, onLeft bool, x datum) datum {
	switch {
	case s.IsBool():
		return datum{value: value.Bool(onLeft), site: x.site}
	case onLeft:
		return datum{left: &x}
	}
	return datum{right: &x}
}

func cases(s *Type, x datum) (onLeft bool, inner datum) {
	switch {
	case s.IsBool():
		return x.value.Bool(), datum{site: x.site}
	case x.left != nil:
		return true, *x.left
	}
	return false, *x.right
}

// flatten returns the values of a tuple of type t.
func flatten(t *Type, x datum) []Value {
	var values []Value
	for ; t.Kind == ProductType; t, x = t.Right, *x.right {
		values = append(values, x.left.value)
	}
	if t.Kind != UnitType {
		values = append(values, x.value)
	}
	return values
}

func pack(values []Value) datum {
	switch len(values) {
	case 0:
		return datum{}
	case 1:
		return scalar(values[0])
	}
	head, rest := scalar(values[0]), pack(values[1:])
	return datum{left: &head, right: &rest}
}

type state map[*Location]Value

func (s state) get(l *Location) Value {
	if v, ok := s[l]; ok {
		return v
	}
	return value.Zero(l.Type)
}

// A machine is the state of one evaluation.
type machine struct {
	ctx     context.Context
	program *Program
	options EvalOptions
	result  *Evaluation
	state   state
	frame   *frame
	output  strings.Builder
	steps   int64
	depth   int

	unchecked bool                         // claims and contracts are passed over
	unknown   func(t *Term, x datum) datum // the meaning of Unknown terms, if any

	// observe, if set, sees each term begin. What it returns sees the term end.
	observe func(t *Term, argument datum) func(result datum)
}

const maxEvalDepth = 200_000

func (m *machine) spend(steps int) {
	before := m.steps
	m.steps += int64(steps)
	if m.steps > m.options.MaxSteps || m.depth > maxEvalDepth || before>>12 != m.steps>>12 && m.ctx.Err() != nil {
		panic(stop{outcome: Limit})
	}
}

func (m *machine) eval(t *Term, x datum) datum {
	if x.raised != nil && t.Effects.Exceptions < 2 {
		return x
	}
	m.spend(1)
	m.depth++
	var ended func(datum)
	if m.observe != nil {
		ended = m.observe(t, x)
	}
	y := m.meaning(t, x)
	if ended != nil {
		ended(y)
	}
	m.depth--
	return y
}

func (m *machine) meaning(t *Term, x datum) datum {
	switch t.Kind {
	case Identity:
		return x
	case Derived, Located:
		return m.eval(t.Body, x)
	case Down:
		return m.eval(t.Parts[0], x)
	case Compose:
		for _, part := range t.Parts {
			x = m.eval(part, x)
		}
		return x
	case Pair:
		return m.pair(t, x)
	case Copair:
		if x.raised != nil {
			return m.eval(t.Parts[1], x)
		}
		onLeft, inner := cases(t.From, x)
		if onLeft {
			return m.eval(t.Parts[0], inner)
		}
		return m.eval(t.Parts[1], inner)
	case First:
		return *x.left
	case Second:
		return *x.right
	case Left, Right:
		return inject(t.To, t.Kind == Left, x)
	case Forget:
		return datum{}
	case Constant:
		return scalar(t.Value)
	case Operator, Attempt:
		return m.operate(t, flatten(t.From, x))
	case Lookup:
		return scalar(m.state.get(t.Location))
	case Initial:
		return scalar(m.frame.entry.get(t.Location))
	case Update:
		m.state[t.Location] = x.value
		return datum{}
	case Tag:
		if x.raised = t.Exception; t.Span != (lang.Span{}) {
			x.site = t.Span
		}
		return x
	case Untag:
		if x.raised == t.Exception {
			x.raised = nil
		}
		return x
	case Loop:
		return m.loop(t)
	case Choose:
		return scalar(m.choose(t.To))
	case Input:
		return m.read(t)
	case Output:
		return m.print(t.Node.(*lang.Print), flatten(t.From, x))
	case Call, Apply:
		return m.call(t, flatten(t.From, x))
	case Forall, Exists:
		return m.quantify(t, flatten(t.From, x))
	case Unknown:
		return m.unknown(t, x)
	case Assert:
		m.check(lang.Assertion, t.Parts)
		return x
	case Assume:
		if m.firstFalse(t.Parts) != nil {
			panic(stop{outcome: Blocked})
		}
		return x
	}
	panic(fmt.Sprintf("semantics: no meaning for %v on this argument", t.Kind))
}

func (m *machine) pair(t *Term, x datum) datum {
	a := m.eval(t.Parts[0], x)
	if a.raised != nil {
		return a
	}
	b := m.eval(t.Parts[1], x)
	if b.raised != nil {
		return b
	}
	return datum{left: &a, right: &b}
}

func (m *machine) operate(t *Term, args []Value) datum {
	v, defined := term.Operate(t.Name, t.Kind == Attempt, args, m.spend)
	if t.Kind == Attempt {
		return inject(t.To, defined, scalar(v))
	}
	if !defined {
		violate(lang.Obligation{Kind: lang.WellDefined, At: t.Span})
	}
	return scalar(v)
}

func (m *machine) loop(t *Term) datum {
	m.check(lang.InvariantOnEntry, t.Loop.Invariants)
	for {
		guard := m.eval(t.Parts[0], datum{})
		if guard.raised != nil {
			return guard
		}
		if !guard.value.Bool() {
			return datum{}
		}
		before := m.measure(t.Loop.Measure)
		if y := m.eval(t.Parts[1], datum{}); y.raised != nil {
			return y
		}
		m.check(lang.InvariantPreserved, t.Loop.Invariants)
		if t.Loop.Measure != nil {
			m.checkDecrease(before, m.measure(t.Loop.Measure), t.Loop.Measure.Span)
		}
	}
}

func (m *machine) quantify(t *Term, bounds []Value) datum {
	decisive := t.Kind == Exists
	defer delete(m.state, t.Location)
	for instance := range instances(t.Location.Type, bounds) {
		m.state[t.Location] = instance
		if y := m.eval(t.Parts[0], datum{}); y.raised != nil || y.value.Bool() == decisive {
			return y
		}
	}
	return scalar(value.Bool(!decisive))
}

// instances lists the values of a quantifier's variable, if they are finitely many.
func instances(of lang.Type, bounds []Value) iter.Seq[Value] {
	switch {
	case of == lang.Type{Base: lang.BoolType}:
		return slices.Values([]Value{value.Bool(false), value.Bool(true)})
	case len(bounds) == 0:
		panic(stop{outcome: Unevaluable})
	}
	return func(yield func(Value) bool) {
		for i := bounds[0]; value.Cmp(i, bounds[1]) < 0 && yield(i); {
			i = value.Add(i, value.Int(1))
		}
	}
}

func (m *machine) choose(t *Type) Value {
	v := value.Int(0)
	if len(m.options.Choices) > 0 {
		v, m.options.Choices = m.options.Choices[0], m.options.Choices[1:]
	}
	truth := v.Kind() == value.BoolKind && v.Bool() || v.Kind() == value.IntKind && value.Sign(v) != 0
	switch {
	case t.IsBool():
		return value.Bool(truth)
	case v.Kind() == value.IntKind:
		return v
	case truth:
		return value.Int(1)
	}
	return value.Int(0)
}

func (m *machine) read(t *Term) datum {
	input := m.state.get(m.program.Inputs)
	consumed, _ := m.state.get(m.program.Consumed).Int64()
	if int(consumed) == input.Len() {
		return inject(t.To, false, datum{})
	}
	m.state[m.program.Consumed] = value.Int(consumed + 1)
	return inject(t.To, true, scalar(input.At(int(consumed))))
}

func (m *machine) print(c *lang.Print, values []Value) datum {
	words := make([]string, len(c.Args))
	for i, arg := range c.Args {
		if text, ok := arg.(*lang.Text); ok {
			words[i] = text.Value
			continue
		}
		if values[0].Kind() == value.IntKind {
			printed := m.state.get(m.program.Outputs)
			m.spend(printed.Len() / term.CopiesPerStep)
			m.state[m.program.Outputs] = value.Append(printed, values[0])
		}
		words[i], values = values[0].String(), values[1:]
		m.spend(len(words[i]) / term.CopiesPerStep)
	}
	m.output.WriteString(strings.Join(words, " ") + "\n")
	return datum{}
}
