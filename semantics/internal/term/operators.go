package term

// This file gives the operators their meaning, for the model and for the rule eval.

import "github.com/impexc/impexc/internal/value"

// CopiesPerStep prices the copying of arrays, so that steps bound time.
const CopiesPerStep = 16

// Operate applies an operator, and tells spend the steps that large values take.
// If that is not defined, it gives what the exception would carry. An attempted
// comparison gives its right operand, and counts as defined if it holds. Like an
// operation on values, it may panic with a value.LimitError.
func Operate(name string, attempted bool, args []value.Value, spend func(steps int)) (v value.Value, defined bool) {
	for _, arg := range args {
		spend(weight(name, arg))
	}
	result, fault, defined := compute(name, args, spend)
	if _, isComparison := comparisons[name]; isComparison && attempted {
		result, defined = args[1], result.Bool()
	}
	if defined {
		return result, true
	}
	return fault, false
}

// weight is the extra steps that an operator spends on a large argument.
func weight(name string, arg value.Value) int {
	switch {
	case arg.Kind() == value.ArrayKind && name != "len" && name != "index":
		return arg.Len() / CopiesPerStep
	case arg.Kind() == value.IntKind:
		if _, small := arg.Int64(); !small {
			return len(arg.Big().Bits())
		}
	}
	return 0
}

var comparisons = map[string]func(x, y value.Value) bool{
	"eq": value.Equal,
	"ne": func(x, y value.Value) bool { return !value.Equal(x, y) },
	"lt": func(x, y value.Value) bool { return value.Cmp(x, y) < 0 },
	"le": func(x, y value.Value) bool { return value.Cmp(x, y) <= 0 },
	"gt": func(x, y value.Value) bool { return value.Cmp(x, y) > 0 },
	"ge": func(x, y value.Value) bool { return value.Cmp(x, y) >= 0 },
}

// compute applies an operator. Where that is not defined, fault is what the
// exception would carry.
func compute(name string, args []value.Value, spend func(int)) (result, fault value.Value, defined bool) {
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
			panic(value.LimitError("an array would be too long"))
		}
		spend(int(n / CopiesPerStep))
		return value.Fill(int(n), args[1]), fault, true
	case "store":
		return store(args[0], args[1:len(args)-1], args[len(args)-1])
	}
	return total(name, args), fault, true
}

func place(array, index value.Value) (int, bool) {
	i, fits := index.Int64()
	return int(i), fits && 0 <= i && i < int64(array.Len())
}

func store(array value.Value, indices []value.Value, elem value.Value) (result, fault value.Value, defined bool) {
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

func total(name string, args []value.Value) value.Value {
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
