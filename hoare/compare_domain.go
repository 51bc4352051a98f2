package hoare

// This file has the inputs that the user fixed or bounded.

import (
	"maps"
	"math/big"
	"math/rand"
	"slices"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A domain is a set of values for some inputs: a product of axes.
type domain []axis

// An axis is count consecutive values of one input, or one value of any type.
type axis struct {
	variable *lang.Var
	first    value.Value
	count    *big.Int
}

type assignment = map[*lang.Var]value.Value

// restrict gives t the domain that options describe.
func (t *routineTrial) restrict(options CompareOptions) error { return eachAxis(options, t.addAxis) }

func eachAxis(options CompareOptions, add func(name string, first value.Value, count *big.Int) error) error {
	for _, name := range slices.Sorted(maps.Keys(options.Inputs)) {
		if err := add(name, options.Inputs[name], big.NewInt(1)); err != nil {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(options.Ranges)) {
		r := options.Ranges[name]
		switch _, fixed := options.Inputs[name]; {
		case fixed:
			return badInput("%s has both a value and a range", name)
		case r.Lo.Kind() != value.IntKind || r.Hi.Kind() != value.IntKind:
			return badInput("the ends of the range of %s must be integers", name)
		case value.Cmp(r.Lo, r.Hi) >= 0:
			return badInput("the range %s..%s of %s is empty, since its upper end is excluded", value.Abridge(r.Lo), value.Abridge(r.Hi), name)
		}
		if err := add(name, r.Lo, new(big.Int).Sub(r.Hi.Big(), r.Lo.Big())); err != nil {
			return err
		}
	}
	return nil
}

// addAxis accepts every variable that a run can be given, read or not.
func (t *routineTrial) addAxis(name string, first value.Value, count *big.Int) error {
	program := t.theory.Program
	for _, l := range slices.Concat(t.routine.Locals, program.Globals) {
		v := l.Var
		if v == nil || v.Name != name || !slices.Contains([]lang.VarKind{lang.GlobalVar, lang.StateVar, lang.ParamVar}, v.Kind) {
			continue
		}
		if !slices.Contains(t.subject.Inputs, v) {
			t.subject.Inputs = append(slices.Clone(t.subject.Inputs), v)
		}
		return t.domain.add(axis{v, first, count})
	}
	if t.routine == program.Main {
		return badInput("the program has no variable %q", name)
	}
	return badInput("%s has no parameter or global variable %q", t.Name, name)
}

func (d *domain) add(a axis) error {
	if v := a.variable; !value.HasType(a.first, v.Type) {
		return badInput("%s has type %s, so it cannot be %s", v.Name, v.Type, value.Abridge(a.first))
	}
	*d = append(*d, a)
	return nil
}

// admits reports whether the values of inputs lie in the domain.
func (d domain) admits(inputs []*lang.Var, values []value.Value) bool {
	return !slices.ContainsFunc(d, func(a axis) bool { return !a.contains(values[slices.Index(inputs, a.variable)]) })
}

func (a axis) at(offset *big.Int) value.Value {
	if offset.Sign() == 0 {
		return a.first
	}
	return value.Add(a.first, value.Big(offset))
}

func (a axis) last() value.Value { return a.at(new(big.Int).Sub(a.count, big.NewInt(1))) }

func (a axis) contains(v value.Value) bool {
	if v.Kind() != value.IntKind {
		return value.Equal(v, a.first)
	}
	return value.Cmp(a.first, v) <= 0 && value.Cmp(v, a.last()) <= 0
}

func (d domain) size() *big.Int {
	size := big.NewInt(1)
	for _, a := range d {
		size.Mul(size, a.count)
	}
	return size
}

// combination counts through the domain, and starts again at its end.
func (d domain) combination(n int) assignment {
	values, rest, offset := assignment{}, big.NewInt(int64(n)), new(big.Int)
	for _, a := range slices.Backward(d) {
		rest.DivMod(rest, a.count, offset)
		values[a.variable] = a.at(offset)
	}
	return values
}

// random favours the ends of each axis.
func (d domain) random(rng *rand.Rand) assignment {
	values := assignment{}
	for _, a := range d {
		switch rng.Intn(10) {
		case 0:
			values[a.variable] = a.first
		case 1:
			values[a.variable] = a.last()
		default:
			values[a.variable] = a.at(new(big.Int).Rand(rng, a.count))
		}
	}
	return values
}
