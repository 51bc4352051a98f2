package semantics

import (
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// copiesPerStep prices the copying of arrays, so that steps bound time.
const copiesPerStep = 16

func (m *machine) operate(t *Term, args []Value) datum {
	for _, arg := range args {
		m.spend(weight(t.Name, arg))
	}
	result, fault, defined := m.compute(t.Name, args)
	_, isComparison := comparisons[t.Name]
	switch {
	case t.Kind == Operator && !defined:
		violate(lang.Obligation{Kind: lang.WellDefined, At: t.Span})
	case t.Kind == Operator:
		return scalar(result)
	case isComparison:
		result, defined = args[1], result.Bool()
	}
	if defined {
		return inject(t.To, true, scalar(result))
	}
	return inject(t.To, false, scalar(fault))
}

// weight is the extra steps that an operator spends on a large argument.
func weight(name string, arg Value) int {
	switch {
	case arg.Kind() == value.ArrayKind && name != "len" && name != "index":
		return arg.Len() / copiesPerStep
	case arg.Kind() == value.IntKind:
		if _, small := arg.Int64(); !small {
			return len(arg.Big().Bits())
		}
	}
	return 0
}

var comparisons = map[string]func(x, y Value) bool{
	"eq": value.Equal,
	"ne": func(x, y Value) bool { return !value.Equal(x, y) },
	"lt": func(x, y Value) bool { return value.Cmp(x, y) < 0 },
	"le": func(x, y Value) bool { return value.Cmp(x, y) <= 0 },
	"gt": func(x, y Value) bool { return value.Cmp(x, y) > 0 },
	"ge": func(x, y Value) bool { return value.Cmp(x, y) >= 0 },
}

// compute applies an operator. Where that is not defined, fault is what the
// exception would carry.
func (m *machine) compute(name string, args []Value) (result, fault Value, defined bool) {
	switch name {
	case "div", "mod":
		if value.Sign(args[1]) == 0 {
			return result, fault, false
		}
		if name == "div" {
			return value.Div(args[0], args[1]), fault, true
		}
		return value.Mod(args[0], args[1]), fault, true
	case "index":
		i, ok := place(args[0], args[1])
		if !ok {
			return result, args[1], false
		}
		return args[0].At(i), fault, true
	case "array":
		if value.Sign(args[0]) < 0 {
			return result, args[0], false
		}
		n, fits := args[0].Int64()
		if !fits {
			panic(stop{outcome: Limit})
		}
		m.spend(int(n / copiesPerStep))
		return value.Fill(int(n), args[1]), fault, true
	case "store":
		return store(args[0], args[1:len(args)-1], args[len(args)-1])
	}
	return total(name, args), fault, true
}

func place(array, index Value) (int, bool) {
	i, fits := index.Int64()
	return int(i), fits && 0 <= i && i < int64(array.Len())
}

func store(array Value, indices []Value, elem Value) (result, fault Value, defined bool) {
	if len(indices) == 0 {
		return elem, fault, true
	}
	i, ok := place(array, indices[0])
	if !ok {
		return result, indices[0], false
	}
	if elem, fault, defined = store(array.At(i), indices[1:], elem); !defined {
		return result, fault, false
	}
	return value.With(array, i, elem), fault, true
}

func total(name string, args []Value) Value {
	switch name {
	case "list":
		return value.Array(args...)
	case "neg":
		return value.Neg(args[0])
	case "not":
		return value.Bool(!args[0].Bool())
	case "abs":
		return value.Abs(args[0])
	case "len":
		return value.Int(int64(args[0].Len()))
	case "add":
		return value.Add(args[0], args[1])
	case "sub":
		return value.Sub(args[0], args[1])
	case "mul":
		return value.Mul(args[0], args[1])
	case "pow":
		exponent, _ := args[1].Int64()
		return value.Pow(args[0], int(exponent))
	case "gcd":
		return value.Gcd(args[0], args[1])
	case "append":
		return value.Append(args[0], args[1])
	case "divides":
		return value.Bool(value.Divides(args[0], args[1]))
	case "congruent":
		return value.Bool(value.Divides(args[2], value.Sub(args[0], args[1])))
	case "min", "max":
		if (value.Cmp(args[0], args[1]) <= 0) == (name == "min") {
			return args[0]
		}
		return args[1]
	}
	return value.Bool(comparisons[name](args[0], args[1]))
}
