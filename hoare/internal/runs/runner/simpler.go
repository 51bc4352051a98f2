package runner

import (
	"iter"
	"slices"

	"github.com/impexc/impexc/internal/value"
)

// Simpler yields the cases that are one step simpler than c, the simplest first.
func (c Case) Simpler() iter.Seq[Case] {
	// As one array, the parts of a case shrink like any other value.
	parts := [][]value.Value{c.Inputs, {value.Array(c.Stdin...)}, {value.Array(c.Choices...)}}
	whole := value.Array(slices.Concat(parts...)...)
	return func(yield func(Case) bool) {
		for v := range simplerElements(whole) {
			all, n := Elements(v), len(c.Inputs)
			if !yield(Case{Inputs: all[:n:n], Stdin: Elements(all[n]), Choices: Elements(all[n+1])}) {
				return
			}
		}
	}
}

// Elements returns the elements of an array.
func Elements(array value.Value) []value.Value {
	all := make([]value.Value, array.Len())
	for i := range all {
		all[i] = array.At(i)
	}
	return all
}

// simpler yields values simpler than v, the simplest first.
func simpler(v value.Value) iter.Seq[value.Value] {
	return func(yield func(value.Value) bool) {
		switch v.Kind() {
		case value.BoolKind:
			_ = v.Bool() && yield(value.Bool(false))
		case value.IntKind:
			if value.Sign(v) == 0 || !yield(value.Int(0)) || value.Sign(v) < 0 && !yield(value.Neg(v)) {
				return
			}
			for _, nearer := range towardsZero(v) {
				if !yield(nearer) {
					return
				}
			}
		default:
			for i := range v.Len() {
				if !yield(dropped(v, i)) {
					return
				}
			}
			simplerElements(v)(yield)
		}
	}
}

// towardsZero returns a few small integers, then ever smaller steps from v.
func towardsZero(v value.Value) []value.Value {
	var sizes []value.Value
	size := value.Abs(v)
	for n := int64(1); n <= 3 && value.Cmp(value.Int(n), size) < 0; n++ {
		sizes = append(sizes, value.Int(n))
	}
	for step := value.Div(size, value.Int(2)); value.Sign(step) > 0 && len(sizes) < 24; step = value.Div(step, value.Int(2)) {
		sizes = append(sizes, value.Sub(size, step))
	}
	for i := range sizes {
		sizes[i] = value.Mul(sizes[i], value.Int(int64(value.Sign(v))))
	}
	return sizes
}

// simplerElements keeps the array's length. It first drops one place from all
// of its rows at once, since preconditions often tie their lengths.
func simplerElements(array value.Value) iter.Seq[value.Value] {
	return func(yield func(value.Value) bool) {
		for column := 0; ; column++ {
			rows, changed := Elements(array), false
			for i, row := range rows {
				if row.Kind() == value.ArrayKind && column < row.Len() {
					rows[i], changed = dropped(row, column), true
				}
			}
			if !changed {
				break
			}
			if !yield(value.Array(rows...)) {
				return
			}
		}
		for i := range array.Len() {
			for elem := range simpler(array.At(i)) {
				if !yield(value.With(array, i, elem)) {
					return
				}
			}
		}
	}
}

func dropped(array value.Value, i int) value.Value {
	return value.Array(slices.Delete(Elements(array), i, i+1)...)
}
