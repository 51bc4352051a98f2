// Package value holds what IMP_EXC programs compute with: unbounded integers,
// Booleans and arrays.
//
// A Value is immutable, and goroutines may share it. The one exception is a
// draft, an array that an [Editor] made: it belongs to one goroutine until
// [Editor.Seal] makes it an ordinary value.
//
// Operations trust their callers for types, indices and non-zero divisors. One
// whose result would pass a size limit panics with a [LimitError].
package value

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/impexc/impexc/lang"
)

// A Value is an integer, a Boolean or an array. The zero Value is the integer 0.
type Value struct {
	_ [0]func() // forbids ==, which would compare addresses
	// n is an integer that fits, a Boolean as 0 or 1, or the claim on a draft.
	n int64
	p *object // nil for an integer that fits
}

type object struct {
	elems []Value // nil in a superseded draft
	draft
	big  *big.Int // never fits in an int64
	kind Kind
}

// A Kind is the outermost shape of a Value.
type Kind uint8

// The kinds of value.
const (
	IntKind Kind = iota
	BoolKind
	ArrayKind
	unknownKind
)

// The size limits.
const (
	MaxBits = 1 << 24 // of an integer
	MaxLen  = 1 << 24 // of an array
)

// A LimitError is the panic of an operation that would pass a size limit.
type LimitError string

func (e LimitError) Error() string { return string(e) }

var (
	boolTag    = object{kind: BoolKind}
	unknownTag = object{kind: unknownKind}
	emptyArray = object{kind: ArrayKind}
)

// Int returns an integer.
func Int(n int64) Value { return Value{n: n} }

// SetInt stores n in a place that holds an integer that fits, or else reports
// false. It is quicker than an assignment, as it writes no pointer.
func SetInt(place *Value, n int64) bool {
	if place.p != nil {
		return false
	}
	place.n = n
	return true
}

// Big returns an integer. It keeps no reference to n.
func Big(n *big.Int) Value {
	if n.IsInt64() {
		return Int(n.Int64())
	}
	return adopt(new(big.Int).Set(n))
}

// Bool returns a Boolean.
func Bool(b bool) Value {
	v := Value{p: &boolTag}
	if b {
		v.n = 1
	}
	return v
}

// Array returns an array. It keeps no reference to the slice.
func Array(elems ...Value) Value {
	checkLen(len(elems))
	return arrayOf(slices.Clone(elems))
}

func arrayOf(elems []Value) Value { return Value{p: &object{kind: ArrayKind, elems: elems}} }

// Zero returns what a variable of a type starts as: 0, false or [].
func Zero(t lang.Type) Value {
	switch {
	case t.Depth > 0:
		return Value{p: &emptyArray}
	case t.Base == lang.BoolType:
		return Bool(false)
	}
	return Int(0)
}

// Unknown returns the placeholder for a variable whose value is not known. No
// operation accepts it.
func Unknown() Value { return Value{p: &unknownTag} }

// IsUnknown reports whether v is the result of Unknown.
func IsUnknown(v Value) bool { return v.p == &unknownTag }

// Kind says whether v is an integer, a Boolean or an array.
func (v Value) Kind() Kind {
	if v.p == nil {
		return IntKind
	}
	return v.p.kind
}

// Int64 returns v and true if v is an integer that fits in an int64.
func (v Value) Int64() (int64, bool) { return v.n, v.p == nil }

// Big returns a copy of an integer, or nil if v is not one.
func (v Value) Big() *big.Int {
	if v.Kind() != IntKind {
		return nil
	}
	return new(big.Int).Set(v.wide())
}

// Bool reports whether v is the Boolean true.
func (v Value) Bool() bool { return v.n != 0 && v.p == &boolTag }

// Len returns the length of an array, or 0 if v is not one.
func (v Value) Len() int {
	if v.p == nil {
		return 0
	}
	return len(v.p.elems) + int(v.p.formerLen)
}

// At returns an element of an array. It panics unless 0 <= i < v.Len().
func (v Value) At(i int) Value { return v.p.contents(nil)[i] }

// HasType reports whether a variable of type t can hold v.
func HasType(v Value, t lang.Type) bool {
	if t.Depth == 0 {
		return t.Base != lang.CmdType && v.Kind() == Zero(t).Kind()
	}
	if v.Kind() != ArrayKind {
		return false
	}
	for _, elem := range v.p.contents(nil) {
		if !HasType(elem, t.Elem()) {
			return false
		}
	}
	return true
}

// Equal reports whether a and b are the same integer, Boolean or array.
func Equal(a, b Value) bool { return (*Editor)(nil).Equal(a, b) }

// With returns a copy of the array a that has v at index i.
func With(a Value, i int, v Value) Value {
	elems := slices.Clone(a.p.elems)
	elems[i] = v
	return arrayOf(elems)
}

// Append returns a copy of the array a with v at its end.
func Append(a, v Value) Value {
	checkLen(a.Len() + 1)
	return arrayOf(slices.Concat(a.p.elems, []Value{v}))
}

// Fill returns an array that holds v n times.
func Fill(n int, v Value) Value {
	checkLen(n)
	elems := make([]Value, n)
	for i := range elems {
		elems[i].n = v.n // spares the collector's barrier on pointers
	}
	// The barrier reads what it overwrites, which on a page never written is a
	// second fault, so pointers come last.
	for i := 0; v.p != nil && i < n; i++ {
		elems[i].p = v.p
	}
	return arrayOf(elems)
}

func checkLen(n int) {
	if n > MaxLen {
		panic(LimitError(fmt.Sprintf("an array would have more than %d elements", MaxLen)))
	}
}
