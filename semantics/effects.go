package semantics

import (
	"fmt"
	"slices"

	"github.com/impexc/impexc/lang"
)

// A Location is a part of the state.
type Location struct {
	Name   string
	Type   lang.Type
	Var    *lang.Var // nil for a stream, and for one that the translation made
	index  int
	stream bool
}

// An Exception is an exception's name. What it carries has type Payload.
type Exception struct {
	Name    string
	Payload *Type
	Decl    *lang.Exception // nil for one that the translation made
	index   int
}

// Index numbers a program's locations from zero.
func (l *Location) Index() int { return l.index }

// Index numbers a program's exceptions from zero.
func (e *Exception) Index() int { return e.index }

// Marks is a set of further effects.
type Marks uint8

// The further effects.
const (
	MayNotEnd Marks = 1 << iota
	NonDeterministic
	InputOutput
)

// Effects is a term's decoration: an upper bound on what it does. It is a
// product of small lattices, joined field by field.
type Effects struct {
	State      int // 0 pure, 1 accessor, 2 modifier
	Exceptions int // 0 pure, 1 thrower, 2 catcher
	Marks      Marks
	Reads      []*Location
	Writes     []*Location
	Throws     []*Exception // those that the term itself may raise
	// Open says that an unknown term is inside, which may use locations and
	// exceptions beyond those listed, as far as State and Exceptions allow.
	Open bool

	catches []*Exception // those that it never passes on when they come in
}

var pure = &Effects{}

// String returns the pair (s,e), then the marks.
func (e *Effects) String() string {
	text := fmt.Sprintf("(%d,%d)", e.State, e.Exceptions)
	for i, name := range [...]string{" partial", " nondet", " io"} {
		if e.Marks&(1<<i) != 0 {
			text += name
		}
	}
	return text
}

// join is the least upper bound of all. It returns one of them when the
// others are pure, so that most terms share their Effects.
func join(all ...*Effects) *Effects {
	if len(all) > 2 { // by halves, so that a long block is not quadratic
		return join(join(all[:len(all)/2]...), join(all[len(all)/2:]...))
	}
	switch {
	case len(all) == 0:
		return pure
	case len(all) == 1 || all[1] == pure || all[1] == all[0]:
		return all[0]
	case all[0] == pure:
		return all[1]
	}
	a, b := all[0], all[1]
	return &Effects{
		State: max(a.State, b.State), Exceptions: max(a.Exceptions, b.Exceptions), Marks: a.Marks | b.Marks, Open: a.Open || b.Open,
		Reads: union(a.Reads, b.Reads), Writes: union(a.Writes, b.Writes), Throws: union(a.Throws, b.Throws), catches: union(a.catches, b.catches),
	}
}

// A set is a slice in the order of Index. Sets are shared, and never changed.
type member interface {
	comparable
	Index() int
}

func asSet[T member](members []T) []T {
	slices.SortFunc(members, func(a, b T) int { return a.Index() - b.Index() })
	return slices.Clone(slices.Compact(members))
}

// find returns the place of x, or where it belongs. Names that a rule makes up
// may share an index, so that alone does not decide.
func find[T member](set []T, x T) (at int, found bool) {
	at, _ = slices.BinarySearchFunc(set, x, func(a, b T) int { return a.Index() - b.Index() })
	for i := at; i < len(set) && set[i].Index() == x.Index(); i++ {
		if set[i] == x {
			return i, true
		}
	}
	return at, false
}

// union returns one of the sets itself, if that holds the other.
func union[T member](a, b []T) []T {
	if len(a) < len(b) {
		a, b = b, a
	}
	if len(b) == 0 || &a[0] == &b[0] || !slices.ContainsFunc(b, func(x T) bool { _, found := find(a, x); return !found }) {
		return a
	}
	all := make([]T, 0, len(a)+len(b))
	for _, x := range b {
		at, found := find(a, x)
		if all, a = append(all, a[:at]...), a[at:]; !found {
			all = append(all, x)
		}
	}
	return slices.Clip(append(all, a...))
}

func difference[T member](a, b []T) []T {
	for _, x := range b {
		if at, found := find(a, x); found {
			a = slices.Clip(slices.Concat(a[:at], a[at+1:]))
		}
	}
	return a
}

func without[T comparable](set []T, drop func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(set), drop)
}

// inSequence is the join, less the exceptions that a later term catches.
func inSequence(all []*Effects) *Effects {
	joined := join(all...)
	if len(joined.catches) == 0 {
		return joined
	}
	result := *joined
	result.Throws = nil
	for _, e := range all {
		result.Throws = union(difference(result.Throws, e.catches), e.Throws)
	}
	return &result
}

// lowered is the decoration of down(f): a thrower at most, and pure if
// nothing can escape.
func (e *Effects) lowered() *Effects {
	result := *e
	result.catches = nil
	result.Exceptions = min(e.Exceptions, 1)
	if len(e.Throws) == 0 && !e.Open {
		result.Exceptions = 0
	}
	return &result
}

// hiding is the decoration seen from outside the scope of some locations.
func (e *Effects) hiding(local func(*Location) bool) *Effects {
	result := *e
	result.Reads, result.Writes = without(e.Reads, local), without(e.Writes, local)
	if !e.Open && len(result.Writes) == 0 {
		result.State = min(len(result.Reads), 1)
	}
	return &result
}

func (e *Effects) equal(other *Effects) bool {
	return e.State == other.State && e.Exceptions == other.Exceptions && e.Marks == other.Marks &&
		slices.Equal(e.Reads, other.Reads) && slices.Equal(e.Writes, other.Writes) && slices.Equal(e.Throws, other.Throws)
}
