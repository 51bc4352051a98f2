package kernel

// This file has the rule eval, which runs pure terms.

import (
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/semantics/internal/term"
)

func ruleEval(l, r term.Term, _ []term.Equation) ([]Premise, error) {
	arguments := []value.Value{value.Bool(true), value.Bool(false)}
	if l.From() == term.Unit() {
		arguments = arguments[:1]
	} else if l.From() != term.Bool() {
		return nil, ErrNoMatch
	}
	for _, x := range arguments {
		a, ok := ValueOf(l, x)
		b, alsoOK := ValueOf(r, x)
		if !ok || !alsoOK {
			return nil, ErrNoMatch
		}
		if !value.Equal(a, b) {
			return nil, term.Errorf("%v is %v, but %v is %v", l, a, r, b)
		}
	}
	return nil, nil
}

// ValueOf runs a term that is made of pure built-in atoms, takes data or unit, and
// gives data. It fails where an operator is undefined, or takes too long.
func ValueOf(t term.Term, argument value.Value) (result value.Value, ok bool) {
	_, foreign := t.Find(func(atom term.Term) bool {
		switch atom.Kind() {
		case term.Pair, term.Copair, term.First, term.Second, term.Left, term.Right, term.Forget, term.Empty,
			term.Constant, term.Operator, term.Attempt:
			return false
		}
		return true
	})
	if foreign || t.To().Kind() != term.DataType && t.To() != term.Bool() {
		return result, false
	}
	defer func() {
		switch failure := recover().(type) {
		case nil, noValue, value.LimitError:
		default:
			panic(failure)
		}
	}()
	steps := fuel(100_000)
	return steps.run(t, &datum{value: argument}).value, true
}

// A datum is a value; or a pair; or a member of a sum, whose value tells if it is
// the left case, and whose first is the content. One of unit is never looked at.
type datum struct {
	value         value.Value
	first, second *datum
}

type (
	fuel    int
	noValue struct{}
)

func (f *fuel) spend(steps int) {
	if *f -= fuel(steps); *f < 0 {
		panic(noValue{})
	}
}

func (f *fuel) run(t term.Term, x *datum) *datum {
	switch f.spend(1); t.Kind() {
	case term.Compose:
		for _, atom := range t.Atoms() {
			x = f.run(atom, x)
		}
	case term.Pair:
		return &datum{first: f.run(t.Part(0), x), second: f.run(t.Part(1), x)}
	case term.Copair:
		if x.value.Bool() {
			return f.run(t.Part(0), x.first)
		}
		return f.run(t.Part(1), x.first)
	case term.First:
		return x.first
	case term.Second:
		return x.second
	case term.Left, term.Right:
		return &datum{value: value.Bool(t.Kind() == term.Left), first: x}
	case term.Constant:
		return &datum{value: t.Value()}
	case term.Operator, term.Attempt:
		v, defined := term.Operate(t.Name(), t.Kind() == term.Attempt, x.values(t.From()), f.spend)
		if t.Kind() == term.Attempt {
			return &datum{value: value.Bool(defined), first: &datum{value: v}}
		}
		if !defined {
			panic(noValue{})
		}
		return &datum{value: v}
	}
	return x
}

// values lists a tuple of type t, which nests to the right.
func (x *datum) values(t term.Type) (values []value.Value) {
	for ; t.Kind() == term.ProductType; t, x = t.Right(), x.second {
		values = append(values, x.first.value)
	}
	if t != term.Unit() {
		values = append(values, x.value)
	}
	return values
}
